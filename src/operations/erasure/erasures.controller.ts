import { Controller, Delete, Get, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody, QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import type { Page } from '../../infrastructure/http/page.js';
import { EventIdParam } from '../../pipeline/intake/event-id.decorator.js';
import {
  erasurePageSchema,
  type ErasureQuery,
  erasureQuerySchema,
  erasureSchema,
  type ErasureView,
  type NewErasure,
  newErasureSchema,
} from './erasures.schemas.js';
import { ErasuresService } from './erasures.service.js';

@ApiTags('Erasure')
@Controller('v1/tenants/:tenant')
export class ErasuresController {
  constructor(private readonly erasures: ErasuresService) {}

  @Delete('events/:id/data')
  @Operation({
    id: 'eraseEventData',
    summary: "Erase an event's data",
    description: 'From the event, its attempts and its batches. Its pending deliveries end as `skipped`.',
    access: 'app',
    status: 204,
  })
  eraseEvent(
    @InTenant() tenant: TenantScope,
    @EventIdParam('id') id: string,
    @Caller() caller: Principal,
  ): Promise<void> {
    return this.erasures.eraseEvent(tenant, id, caller);
  }

  @Delete('subscriptions/:id/attempts/:attemptId/response')
  @Operation({
    id: 'eraseAttemptResponse',
    summary: "Erase the headers and body of an attempt's response",
    access: 'manage',
    status: 204,
  })
  eraseResponse(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @Param('attemptId') attemptId: string,
    @Caller() caller: Principal,
  ): Promise<void> {
    return this.erasures.eraseResponse(tenant, id, attemptId, caller);
  }

  @Post('erasures')
  @Operation({
    id: 'createErasure',
    summary: 'Erase the data of many events',
    description: 'In the background, by label or by range of time. Events that are published later are spared.',
    access: 'app',
    status: 202,
    returns: erasureSchema,
  })
  create(
    @InTenant() tenant: TenantScope,
    @JsonBody(newErasureSchema) input: NewErasure,
    @Caller() caller: Principal,
  ): Promise<ErasureView> {
    return this.erasures.start(tenant, input, caller);
  }

  @Get('erasures')
  @Operation({ id: 'listErasures', summary: "List a tenant's erasures", access: 'app', returns: erasurePageSchema })
  list(
    @InTenant() tenant: TenantScope,
    @QueryString(erasureQuerySchema) query: ErasureQuery,
  ): Promise<Page<ErasureView>> {
    return this.erasures.list(tenant, query);
  }

  @Get('erasures/:erasureId')
  @Operation({ id: 'getErasure', summary: "Get an erasure's progress", access: 'app', returns: erasureSchema })
  get(@InTenant() tenant: TenantScope, @Param('erasureId') id: string): Promise<ErasureView> {
    return this.erasures.get(tenant, id);
  }
}
