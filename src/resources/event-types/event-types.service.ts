import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { eventTypeFault, isOperational } from '../../core/filters/event-type.js';
import { RawJson } from '../../core/json/raw-json.js';
import { invalidField, invalidFields, notFound, type Problem } from '../../core/problems/problem.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import type { Actor } from '../../infrastructure/http/access.js';
import { type Page, toPage } from '../../infrastructure/http/page.js';
import { JournalService } from '../journal/journal.service.js';
import { createdAtCursor, type CreatedAtQuery, pageByCreatedAt } from '../tenants/created-at-cursor.js';
import { DataSchema } from './data-schema.js';
import { EventType } from './event-type.entity.js';
import type { EventTypeDefinition, EventTypeView } from './event-types.schemas.js';

type Timestamps = 'createdAt' | 'updatedAt';
type Content = Omit<EventType, 'type' | Timestamps>;

/** Changes and lists the catalog. Publishing and delivery read it through `CatalogCache`. */
@Injectable()
export class EventTypesService {
  constructor(
    private readonly database: Database,
    private readonly journal: JournalService,
    private readonly clock: Clock,
  ) {}

  async get(type: string): Promise<EventTypeView> {
    const entry = await this.database.manager.findOneBy(EventType, { type });
    if (!entry) throw notCatalogued(type);
    return present(entry);
  }

  async list(query: CreatedAtQuery): Promise<Page<EventTypeView>> {
    const entries = await pageByCreatedAt(this.database.manager.createQueryBuilder(EventType, 'entry'), 'type', query);
    return toPage(entries, query, ({ createdAt, type }) => createdAtCursor(createdAt, type), present);
  }

  async put(
    type: string,
    input: EventTypeDefinition,
    actor: Actor,
  ): Promise<{ eventType: EventTypeView; created: boolean }> {
    const content = checked(type, input);
    return this.database.transaction(async (transaction) => {
      const old = await lock(transaction, type);
      if (old && isDeepStrictEqual(shown(old), shown(content))) return { eventType: present(old), created: false };
      const now = this.clock.date();
      const times = { createdAt: old?.createdAt ?? now, updatedAt: now };
      const entry = transaction.manager.create(EventType, { type, ...content, ...times });
      await transaction.manager.upsert(EventType, entry, ['type']);
      await this.journal.audit(transaction, {
        tenantId: null,
        actor,
        action: old ? 'event-type.updated' : 'event-type.created',
        resourceId: type,
        before: old ? shown(old) : undefined,
        after: shown(content),
      });
      await transaction.broadcast('catalog');
      return { eventType: present(entry), created: !old };
    });
  }

  delete(type: string, actor: Actor): Promise<void> {
    return this.database.transaction(async (transaction) => {
      const old = await lock(transaction, type);
      if (!old) throw notCatalogued(type);
      await transaction.manager.delete(EventType, { type });
      const action = 'event-type.deleted';
      await this.journal.audit(transaction, { tenantId: null, actor, action, resourceId: type, before: shown(old) });
      await transaction.broadcast('catalog');
    });
  }
}

function checked(type: string, input: EventTypeDefinition): Content {
  const { description, version = null, schema = null, example = null, enforce } = input;
  const fault = eventTypeFault(type);
  if (fault) throw invalidField('type', fault);
  if ((input.type ?? type) !== type) throw invalidField('type', 'must equal the type in the path, or be left out');
  if (enforce && schema === null) throw invalidField('enforce', 'needs a schema to enforce');
  if (enforce && isOperational(type)) throw invalidField('enforce', "must be false for Hooklane's own events");

  const compiled = schema === null ? undefined : new DataSchema(schema);
  const faults = compiled && example !== null ? compiled.faults(example, 'example') : [];
  if (faults.length > 0) throw invalidFields(faults);
  return { description, version, schema, example, enforce };
}

// A row that does not exist yet cannot be locked, and changes are rare, so writers take turns at the table.
async function lock(transaction: EntityTransaction, type: string): Promise<EventType | null> {
  await transaction.run('LOCK TABLE hooklane.event_types IN SHARE ROW EXCLUSIVE MODE');
  return transaction.manager.findOneBy(EventType, { type });
}

function notCatalogued(type: string): Problem {
  return notFound('event type', type, 'GET /v1/event-types lists the catalog.');
}

function shown({ description, version, schema, example, enforce }: Content): Omit<EventTypeView, 'type' | Timestamps> {
  const raw = (text: string | null): RawJson | null => (text === null ? null : new RawJson(text));
  return { description, version, schema: raw(schema), example: raw(example), enforce };
}

function present(entry: EventType): EventTypeView {
  const { type, createdAt, updatedAt } = entry;
  return { type, ...shown(entry), createdAt: createdAt.toISOString(), updatedAt: updatedAt.toISOString() };
}
