import { Controller, Delete, Get, Param, Patch, Put, Res } from '@nestjs/common';
import { ApiCreatedResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody, QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import type { Page } from '../../infrastructure/http/page.js';
import { eventTypePageSchema, type EventTypeQuery, eventTypeQuerySchema } from './event-type-list.schemas.js';
import {
  type EventTypeChange,
  eventTypeChangeSchema,
  type EventTypeDefinition,
  eventTypeDefinitionSchema,
  eventTypeSchema,
  type EventTypeView,
  RAW_KEYS,
} from './event-types.schemas.js';
import { EventTypesService } from './event-types.service.js';

@ApiTags('Event types')
@Controller('v1/event-types')
export class EventTypesController {
  constructor(private readonly eventTypes: EventTypesService) {}

  @Get()
  @Operation({ id: 'listEventTypes', summary: 'List the catalog', access: 'read-events', returns: eventTypePageSchema })
  list(
    @QueryString(eventTypeQuerySchema) query: EventTypeQuery,
    @Caller() caller: Principal,
  ): Promise<Page<EventTypeView>> {
    return this.eventTypes.list(query, caller);
  }

  @Put(':type')
  @Operation({ id: 'putEventType', summary: 'Add or replace an event type', access: 'admin', returns: eventTypeSchema })
  @ApiCreatedResponse({ description: 'Created', standardSchema: eventTypeSchema })
  async put(
    @Param('type') type: string,
    @JsonBody(eventTypeDefinitionSchema, RAW_KEYS) input: EventTypeDefinition,
    @Caller() caller: Principal,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<EventTypeView> {
    const { eventType, created } = await this.eventTypes.put(type, input, caller.actor);
    if (created) reply.status(201);
    return eventType;
  }

  @Patch(':type')
  @Operation({ id: 'updateEventType', summary: 'Change an event type', access: 'admin', returns: eventTypeSchema })
  update(
    @Param('type') type: string,
    @JsonBody(eventTypeChangeSchema, RAW_KEYS) change: EventTypeChange,
    @Caller() caller: Principal,
  ): Promise<EventTypeView> {
    return this.eventTypes.update(type, change, caller.actor);
  }

  @Get(':type')
  @Operation({ id: 'getEventType', summary: 'Get an event type', access: 'read-events', returns: eventTypeSchema })
  get(@Param('type') type: string, @Caller() caller: Principal): Promise<EventTypeView> {
    return this.eventTypes.get(type, caller);
  }

  @Delete(':type')
  @Operation({
    id: 'deleteEventType',
    summary: 'Take an event type out of the catalog',
    description: 'Events of the type can still be published, and subscriptions to it stay as they are.',
    access: 'admin',
    status: 204,
  })
  delete(@Param('type') type: string, @Caller() caller: Principal): Promise<void> {
    return this.eventTypes.delete(type, caller.actor);
  }
}
