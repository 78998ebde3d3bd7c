import { Get } from '@nestjs/common';
import { ReadinessService } from '../infrastructure/observability/readiness.service.js';
import { Problem } from '../core/problems/problem.js';
import { SvixController, SvixRoute } from './http/route.decorator.js';

@SvixController('health')
export class HealthController {
  constructor(private readonly readiness: ReadinessService) {}

  /** As `/readyz`. */
  @Get()
  @SvixRoute('public', { status: 204 })
  async health(): Promise<void> {
    const fault = await this.readiness.fault();
    if (fault !== undefined) throw new Problem(503, 'database_unavailable', fault, { retryAfterSeconds: 1 });
  }

  /** As `/healthz`. */
  @Get('ping')
  @SvixRoute('public', { status: 204 })
  ping(): void {
    // That the process answers is all that is asked.
  }
}
