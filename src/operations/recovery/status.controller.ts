import { Controller, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import { subscriptionSchema, type SubscriptionView } from '../../resources/subscriptions/subscription-view.js';
import { type BacklogInput, backlogSchema } from './recovery.schemas.js';
import { StatusChangesService } from './status-changes.service.js';

const CHANGE = { access: 'manage', returns: subscriptionSchema } as const;

@ApiTags('Subscriptions')
@Controller('v1/tenants/:tenant/subscriptions/:id')
export class StatusController {
  constructor(private readonly changes: StatusChangesService) {}

  @Post('pause')
  @Operation({
    ...CHANGE,
    id: 'pauseSubscription',
    summary: 'Pause a subscription',
    description: 'Nothing is sent, and events go on collecting.',
  })
  pause(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @Caller() caller: Principal,
  ): Promise<SubscriptionView> {
    return this.changes.apply({ tenant, id, caller, action: 'pause' });
  }

  @Post('resume')
  @Operation({
    ...CHANGE,
    id: 'resumeSubscription',
    summary: 'Resume a paused subscription',
    description: 'Delivers the events that collected, or skips them.',
  })
  resume(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @Caller() caller: Principal,
    @JsonBody(backlogSchema) { backlog }: BacklogInput,
  ): Promise<SubscriptionView> {
    return this.changes.apply({ tenant, id, caller, action: 'resume', backlog });
  }

  @Post('reactivate')
  @Operation({
    ...CHANGE,
    id: 'reactivateSubscription',
    summary: 'Reactivate a failed or failing subscription',
    description: 'The backlog includes the deliveries that ran out of retries, or got a 410, during the outage.',
  })
  reactivate(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @Caller() caller: Principal,
    @JsonBody(backlogSchema) { backlog }: BacklogInput,
  ): Promise<SubscriptionView> {
    return this.changes.apply({ tenant, id, caller, action: 'reactivate', backlog });
  }

  @Post('archive')
  @Operation({
    ...CHANGE,
    id: 'archiveSubscription',
    summary: 'Archive a subscription',
    description: 'It collects no more events, and keeps its history and its pending deliveries.',
  })
  archive(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @Caller() caller: Principal,
  ): Promise<SubscriptionView> {
    return this.changes.apply({ tenant, id, caller, action: 'archive' });
  }

  @Post('unarchive')
  @Operation({
    ...CHANGE,
    id: 'unarchiveSubscription',
    summary: 'Make an archived subscription active',
    description: 'Delivers what was pending when it was archived, or skips it.',
  })
  unarchive(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @Caller() caller: Principal,
    @JsonBody(backlogSchema) { backlog }: BacklogInput,
  ): Promise<SubscriptionView> {
    return this.changes.apply({ tenant, id, caller, action: 'unarchive', backlog });
  }
}
