import { Controller, Get, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../../infrastructure/database/tenant-scope.js';
import { InTenant } from '../../../infrastructure/http/caller.decorator.js';
import { QueryString } from '../../../infrastructure/http/input.decorator.js';
import { Operation } from '../../../infrastructure/http/operation.decorator.js';
import type { Page } from '../../../infrastructure/http/page.js';
import { EventRoutingService } from './event-routing.service.js';
import { routingPageSchema, type RoutingQuery, routingQuerySchema, type RoutingView } from './routing.schemas.js';

@ApiTags('Events')
@Controller('v1/tenants/:tenant/events/:id/routing')
export class EventRoutingController {
  constructor(private readonly routing: EventRoutingService) {}

  @Get()
  @Operation({
    id: 'listEventRouting',
    summary: 'See why each subscription did or did not get an event',
    description: 'The newest subscription first. A page ends early after ten costly filters.',
    access: 'read',
    returns: routingPageSchema,
  })
  list(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @QueryString(routingQuerySchema) query: RoutingQuery,
  ): Promise<Page<RoutingView>> {
    return this.routing.list(tenant, id, query);
  }
}
