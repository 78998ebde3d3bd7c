import { Controller, Get, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { InTenant } from '../../infrastructure/http/caller.decorator.js';
import { QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import { type Page, pageSchema } from '../../infrastructure/http/page.js';
import { EventHistoryService } from './event-history.service.js';
import { type EventSummary, eventSummarySchema } from './event-summary.js';
import { eventSchema, type EventView, type EventWithDeliveries, eventWithDeliveriesSchema } from './event-view.js';
import { type EventQuery, eventQuerySchema, eventSummaryQuerySchema } from './history.schemas.js';

@ApiTags('Events')
@Controller('v1/tenants/:tenant')
export class EventHistoryController {
  constructor(private readonly events: EventHistoryService) {}

  @Get('events')
  @Operation({
    id: 'listEvents',
    summary: 'List events',
    description:
      'Newest first. A page ends early once it holds 4 MiB of data. `hooklane.*` events are listed only when `type` names them.',
    access: 'read-events',
    returns: pageSchema('EventPage', eventSchema),
  })
  list(@InTenant() tenant: TenantScope, @QueryString(eventQuerySchema) query: EventQuery): Promise<Page<EventView>> {
    return this.events.list(tenant, query);
  }

  @Get('event-summaries')
  @Operation({
    id: 'listEventSummaries',
    summary: 'List events with a preview of their data, and the states of their deliveries',
    description: 'It takes the filters of the list of events, and costs the same however large the events are.',
    access: 'read-events',
    returns: pageSchema('EventSummaryPage', eventSummarySchema),
  })
  listSummaries(
    @InTenant() tenant: TenantScope,
    @QueryString(eventSummaryQuerySchema) query: EventQuery,
  ): Promise<Page<EventSummary>> {
    return this.events.listSummaries(tenant, query);
  }

  @Get('events/:id')
  @Operation({
    id: 'getEvent',
    summary: 'Read an event, and see where it went',
    access: 'read-events',
    returns: eventWithDeliveriesSchema,
  })
  find(@InTenant() tenant: TenantScope, @Param('id') id: string): Promise<EventWithDeliveries> {
    return this.events.find(tenant, id);
  }
}
