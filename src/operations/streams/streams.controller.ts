import { Controller, Get, Param, Res } from '@nestjs/common';
import { ApiHeader, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { rewordAnswer } from '../../core/branding/customer-wording.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { CustomerWording } from '../../infrastructure/http/customer-wording.js';
import { QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import { AttemptHistoryService } from '../history/attempt-history.service.js';
import { EventHistoryService } from '../history/event-history.service.js';
import { type EventStreamQuery, eventStreamQuerySchema } from '../history/history.schemas.js';
import type { Feed } from './feed.js';
import { StreamsService } from './streams.service.js';

@ApiTags('Streams')
@ApiHeader({ name: 'Last-Event-ID', required: false, description: 'Resume after this id. Without it, start from now.' })
@Controller('v1/tenants/:tenant')
export class StreamsController {
  constructor(
    private readonly streams: StreamsService,
    private readonly events: EventHistoryService,
    private readonly attempts: AttemptHistoryService,
    private readonly wording: CustomerWording,
  ) {}

  @Get('events/stream')
  @Operation({
    id: 'streamEvents',
    summary: 'Follow events as they are published',
    description: 'Server-sent events. The `data` of each is an `Event`.',
    access: 'read-events',
    produces: 'text/event-stream',
  })
  streamEvents(
    @InTenant() tenant: TenantScope,
    @QueryString(eventStreamQuerySchema) query: EventStreamQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.streams.serve(tenant, this.events.feed(tenant, query.type), reply);
  }

  @Get('subscriptions/:id/attempts/stream')
  @Operation({
    id: 'streamAttempts',
    summary: "Follow a subscription's attempts as they are made",
    description: 'Server-sent events. The `data` of each is an `Attempt`.',
    access: 'read',
    produces: 'text/event-stream',
  })
  async streamAttempts(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @Caller() caller: Principal,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const feed = await this.attempts.feed(tenant, id, caller);
    const reworded: Feed = { ...feed, load: async (ids) => rewordAnswer(await feed.load(ids)) };
    return this.streams.serve(tenant, this.wording.appliesTo(caller) ? reworded : feed, reply);
  }
}
