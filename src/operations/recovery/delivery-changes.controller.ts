import { Controller, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import { EventIdParam } from '../../pipeline/intake/event-id.decorator.js';
import { DeliveryChangesService } from './delivery-changes.service.js';
import { type DeliveryChange, deliveryChangeSchema } from './recovery.schemas.js';

const CHANGE = { access: 'manage', status: 202, returns: deliveryChangeSchema } as const;

@ApiTags('Recovery')
@Controller('v1/tenants/:tenant/subscriptions/:id/deliveries/:eventId')
export class DeliveryChangesController {
  constructor(private readonly changes: DeliveryChangesService) {}

  @Post('retry')
  @Operation({
    ...CHANGE,
    id: 'retryDelivery',
    summary: 'Retry a delivery now',
    description: 'A finished delivery gets a fresh ladder. It waits while the subscription is paused or failed.',
  })
  retry(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @EventIdParam('eventId') eventId: string,
    @Caller() caller: Principal,
  ): Promise<DeliveryChange> {
    return this.changes.retry({ tenant, id, eventId, caller });
  }

  @Post('resend')
  @Operation({
    ...CHANGE,
    id: 'resendEvent',
    summary: 'Send an event once more',
    description:
      'One attempt, which starts no retries. The filters are ignored, and the subscription need not have had the event. It waits while the subscription is paused or failed.',
  })
  resend(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @EventIdParam('eventId') eventId: string,
    @Caller() caller: Principal,
  ): Promise<DeliveryChange> {
    return this.changes.resend({ tenant, id, eventId, caller });
  }

  @Post('skip')
  @Operation({
    ...CHANGE,
    id: 'skipDelivery',
    summary: 'Skip a pending delivery',
    description: 'The other deliveries in its batch are skipped with it.',
  })
  skip(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @EventIdParam('eventId') eventId: string,
    @Caller() caller: Principal,
  ): Promise<DeliveryChange> {
    return this.changes.skip({ tenant, id, eventId, caller });
  }
}
