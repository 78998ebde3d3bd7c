import { Controller, Get, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import { type Page, pageSchema } from '../../infrastructure/http/page.js';
import { EventIdParam } from '../../pipeline/intake/event-id.decorator.js';
import { type AttemptBody, attemptBodySchema, AttemptBodyService } from './attempt-body.service.js';
import { AttemptHistoryService } from './attempt-history.service.js';
import { attemptPageSchema, attemptSchema, type AttemptView } from './attempt-view.js';
import { DeliveryHistoryService } from './delivery-history.service.js';
import { deliverySchema, type DeliveryView } from './delivery-view.js';
import { type AttemptQuery, attemptQuerySchema, type DeliveryQuery, deliveryQuerySchema } from './history.schemas.js';

@ApiTags('Deliveries')
@Controller('v1/tenants/:tenant/subscriptions/:id')
export class DeliveryHistoryController {
  constructor(
    private readonly deliveries: DeliveryHistoryService,
    private readonly attempts: AttemptHistoryService,
    private readonly bodies: AttemptBodyService,
  ) {}

  @Get('deliveries')
  @Operation({
    id: 'listDeliveries',
    summary: "List a subscription's deliveries",
    description: 'Pending and finished together, the newest event first.',
    access: 'read',
    returns: pageSchema('DeliveryPage', deliverySchema),
  })
  listDeliveries(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @QueryString(deliveryQuerySchema) query: DeliveryQuery,
  ): Promise<Page<DeliveryView>> {
    return this.deliveries.list(tenant, id, query);
  }

  @Get('deliveries/:eventId')
  @Operation({ id: 'getDelivery', summary: 'Read a delivery', access: 'read', returns: deliverySchema })
  findDelivery(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @EventIdParam('eventId') eventId: string,
  ): Promise<DeliveryView> {
    return this.deliveries.find(tenant, id, eventId);
  }

  @Get('attempts')
  @Operation({
    id: 'listAttempts',
    summary: "List a subscription's attempts",
    description: 'The one that ended last comes first.',
    access: 'read',
    returns: attemptPageSchema,
  })
  listAttempts(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @QueryString(attemptQuerySchema) query: AttemptQuery,
    @Caller() caller: Principal,
  ): Promise<Page<AttemptView>> {
    return this.attempts.list(tenant, id, query, caller);
  }

  @Get('attempts/:attemptId')
  @Operation({ id: 'getAttempt', summary: 'Read an attempt', access: 'read', returns: attemptSchema })
  findAttempt(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @Param('attemptId') attemptId: string,
    @Caller() caller: Principal,
  ): Promise<AttemptView> {
    return this.attempts.find(tenant, id, attemptId, caller);
  }

  @Get('attempts/:attemptId/body')
  @Operation({
    id: 'getAttemptBody',
    summary: "Read the body of an attempt's request",
    description: 'The body of a success is not stored, so it is rendered again from its events.',
    access: 'read',
    returns: attemptBodySchema,
  })
  findBody(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @Param('attemptId') attemptId: string,
    @Caller() caller: Principal,
  ): Promise<AttemptBody> {
    return this.bodies.of(tenant, id, attemptId, caller);
  }
}
