import { Controller, Get, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import type { Page } from '../../infrastructure/http/page.js';
import { attemptPageSchema, attemptSchema, type AttemptView } from './attempt-view.js';
import { EventAttemptsService } from './event-attempts.service.js';
import { type EventAttemptQuery, eventAttemptQuerySchema } from './history.schemas.js';

@ApiTags('Events')
@Controller('v1/tenants/:tenant/events/:id/attempts')
export class EventAttemptsController {
  constructor(private readonly attempts: EventAttemptsService) {}

  @Get()
  @Operation({
    id: 'listEventAttempts',
    summary: "List an event's attempts, to every subscription",
    description: 'The one that ended last comes first. The attempts of a batch are listed for each of its events.',
    access: 'read',
    returns: attemptPageSchema,
  })
  list(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @QueryString(eventAttemptQuerySchema) query: EventAttemptQuery,
    @Caller() caller: Principal,
  ): Promise<Page<AttemptView>> {
    return this.attempts.list(tenant, id, query, caller);
  }

  @Get(':attemptId')
  @Operation({
    id: 'getEventAttempt',
    summary: "Read one of an event's attempts",
    access: 'read',
    returns: attemptSchema,
  })
  find(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @Param('attemptId') attemptId: string,
    @Caller() caller: Principal,
  ): Promise<AttemptView> {
    return this.attempts.find(tenant, id, attemptId, caller);
  }
}
