import { Controller, Get, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { prometheusContentType } from 'prom-client';
import { z } from 'zod';
import { Problem } from '../../core/problems/problem.js';
import { Clock } from '../database/clock.service.js';
import { Operation } from '../http/operation.decorator.js';
import { Metrics } from './metrics.service.js';
import { ReadinessService } from './readiness.service.js';

const healthSchema = z.object({ status: z.literal('ok') }).meta({ id: 'Health', examples: [{ status: 'ok' }] });
const readinessSchema = healthSchema
  .extend({ time: z.iso.datetime().describe("The database's clock, as this process follows it.") })
  .meta({ id: 'Readiness', examples: [{ status: 'ok', time: '2030-01-31T09:30:00.000Z' }] });

@ApiTags('Process')
@Controller()
export class HealthController {
  constructor(
    private readonly readinessService: ReadinessService,
    private readonly clock: Clock,
    private readonly metrics: Metrics,
  ) {}

  @Get('healthz')
  @Operation({ id: 'getHealth', summary: 'Check that the process is alive', access: 'public', returns: healthSchema })
  health(): z.infer<typeof healthSchema> {
    return { status: 'ok' };
  }

  @Get('readyz')
  @Operation({
    id: 'getReadiness',
    summary: 'Check that the process can do its work',
    access: 'public',
    returns: readinessSchema,
  })
  async readiness(): Promise<z.infer<typeof readinessSchema>> {
    const fault = await this.readinessService.fault();
    if (fault !== undefined) throw new Problem(503, 'database_unavailable', fault, { retryAfterSeconds: 1 });
    return { status: 'ok', time: this.clock.date().toISOString() };
  }

  @Get('metrics')
  @Operation({ id: 'getMetrics', summary: 'Read Prometheus metrics', access: 'metrics', produces: 'text/plain' })
  async scrape(@Res({ passthrough: true }) reply: FastifyReply): Promise<string> {
    const text = await this.metrics.text();
    reply.type(prometheusContentType);
    return text;
  }
}
