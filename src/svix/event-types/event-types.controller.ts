import { Delete, Get, Param, Patch, Post, Put, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Problem } from '../../core/problems/problem.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller } from '../../infrastructure/http/caller.decorator.js';
import { JsonBody } from '../../infrastructure/http/input.decorator.js';
import type { EventTypeDefinition } from '../../resources/event-types/event-types.schemas.js';
import { EventTypesService } from '../../resources/event-types/event-types.service.js';
import { typeCursor } from '../../resources/event-types/type-cursor.js';
import { queryFlag, SvixQuery } from '../http/input.js';
import { type List, listOfPage, listQuerySchema, pageQueryOf } from '../http/list.js';
import { SvixController, SvixRoute } from '../http/route.decorator.js';
import {
  changeOf,
  CLEARED,
  type EventType,
  type EventTypeIn,
  eventTypeInSchema,
  type EventTypePatch,
  eventTypePatchSchema,
  type EventTypePut,
  eventTypePutSchema,
  RAW_KEYS,
  showEventType,
} from './event-type.js';

const querySchema = listQuerySchema.extend({ include_archived: queryFlag(false), with_content: queryFlag(false) });
const deleteQuerySchema = z.object({ expunge: queryFlag(false) });

/** What only Hooklane's API can set, such as an enforced schema, stays as it is. */
function replaced(old: EventTypeDefinition | undefined, input: EventTypePut): EventTypeDefinition {
  return { ...old, ...changeOf({ ...CLEARED, ...input }), description: input.description };
}

@SvixController('event-type')
export class EventTypesController {
  constructor(private readonly eventTypes: EventTypesService) {}

  @Get()
  @SvixRoute('read-events')
  async list(
    @SvixQuery(querySchema) query: z.output<typeof querySchema>,
    @Caller() caller: Principal,
  ): Promise<List<EventType>> {
    const includeArchived = query.include_archived ? 'true' : 'false';
    const page = await this.eventTypes.list({ ...pageQueryOf(query, 'asc'), sort: 'type', includeArchived }, caller);
    return listOfPage(page, query, typeCursor, (entry) => showEventType(entry, query.with_content));
  }

  @Post()
  @SvixRoute('admin', { status: 201 })
  async create(
    @JsonBody(eventTypeInSchema, RAW_KEYS) input: EventTypeIn,
    @Caller() { actor }: Principal,
  ): Promise<EventType> {
    const create = (old: EventTypeDefinition | undefined): EventTypeDefinition => {
      // An archived type comes back.
      if (!old || old.archived) return replaced(old, input);
      throw new Problem(409, 'event_type_exists', `The event type ${JSON.stringify(input.name)} exists already.`);
    };
    return showEventType((await this.eventTypes.change(input.name, create, actor)).eventType);
  }

  @Get(':name')
  @SvixRoute('read-events')
  async get(@Param('name') name: string, @Caller() caller: Principal): Promise<EventType> {
    return showEventType(await this.eventTypes.get(name, caller));
  }

  @Put(':name')
  @SvixRoute('admin')
  async put(
    @Param('name') name: string,
    @JsonBody(eventTypePutSchema, RAW_KEYS) input: EventTypePut,
    @Caller() { actor }: Principal,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<EventType> {
    const { eventType, created } = await this.eventTypes.change(name, (old) => replaced(old, input), actor);
    if (created) reply.status(201);
    return showEventType(eventType);
  }

  @Patch(':name')
  @SvixRoute('admin')
  async patch(
    @Param('name') name: string,
    @JsonBody(eventTypePatchSchema, RAW_KEYS) patch: EventTypePatch,
    @Caller() { actor }: Principal,
  ): Promise<EventType> {
    return showEventType(await this.eventTypes.update(name, changeOf(patch), actor));
  }

  @Delete(':name')
  @SvixRoute('admin', { status: 204 })
  async delete(
    @Param('name') name: string,
    @SvixQuery(deleteQuerySchema) { expunge }: z.output<typeof deleteQuerySchema>,
    @Caller() { actor }: Principal,
  ): Promise<void> {
    if (expunge) await this.eventTypes.delete(name, actor);
    else await this.eventTypes.update(name, { archived: true }, actor);
  }
}
