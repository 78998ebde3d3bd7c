import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import type { SelectQueryBuilder } from 'typeorm';
import { eventTypeFault, isOperational } from '../../core/filters/event-type.js';
import { RawJson } from '../../core/json/raw-json.js';
import { invalidField, invalidFields, notFound, type Problem } from '../../core/problems/problem.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import type { Actor, Principal } from '../../infrastructure/http/access.js';
import { type Page, toPage } from '../../infrastructure/http/page.js';
import { BrandingService } from '../branding/branding.service.js';
import { JournalService } from '../journal/journal.service.js';
import { createdAtCursor, pageByCreatedAt } from '../tenants/created-at-cursor.js';
import { DataSchema } from './data-schema.js';
import type { EventTypeQuery } from './event-type-list.schemas.js';
import { EventType } from './event-type.entity.js';
import type { EventTypeChange, EventTypeDefinition, EventTypeView } from './event-types.schemas.js';
import { pageByType, typeCursor } from './type-cursor.js';

type Timestamps = 'createdAt' | 'updatedAt';
type Content = Omit<EventType, 'type' | Timestamps>;

export interface SavedEventType {
  eventType: EventTypeView;
  created: boolean;
}

/** Changes and lists the catalog. Publishing and delivery read it through `CatalogCache`. */
@Injectable()
export class EventTypesService {
  constructor(
    private readonly database: Database,
    private readonly journal: JournalService,
    private readonly clock: Clock,
    private readonly branding: BrandingService,
  ) {}

  async get(type: string, caller: Principal): Promise<EventTypeView> {
    const entry = await this.visibleTo(caller).andWhere({ type }).getOne();
    if (!entry) throw notCatalogued(type);
    return present(entry);
  }

  async list(query: EventTypeQuery, caller: Principal): Promise<Page<EventTypeView>> {
    const visible = this.visibleTo(caller);
    if (query.includeArchived !== 'true') visible.andWhere({ archived: false });
    if (query.sort === 'type') return toPage(await pageByType(visible, query), query, typeCursor, present);
    const entries = await pageByCreatedAt(visible, 'type', query);
    return toPage(entries, query, ({ createdAt, type }) => createdAtCursor(createdAt, type), present);
  }

  /** Those that are in the catalog and not archived. Unlike the cache, it never lags behind another process. */
  async activeAmong(types: string[]): Promise<string[]> {
    if (types.length === 0) return [];
    const text = 'SELECT type FROM hooklane.event_types WHERE type = ANY($1) AND NOT archived';
    return (await this.database.run<{ type: string }>(text, [types])).map(({ type }) => type);
  }

  async put(type: string, input: EventTypeDefinition, actor: Actor): Promise<SavedEventType> {
    const content = checked(type, input);
    return this.save(type, () => content, actor);
  }

  async update(type: string, change: EventTypeChange, actor: Actor): Promise<EventTypeView> {
    const given = Object.fromEntries(Object.entries<unknown>(change).filter(([, value]) => value !== undefined));
    const apply = (old: EventTypeDefinition | undefined): EventTypeDefinition => {
      if (!old) throw notCatalogued(type);
      return { ...old, ...given };
    };
    return (await this.change(type, apply, actor)).eventType;
  }

  /** Saves what `apply` makes of the present definition, while no other change can come between. It may throw. */
  change(
    type: string,
    apply: (old: EventTypeDefinition | undefined) => EventTypeDefinition,
    actor: Actor,
  ): Promise<SavedEventType> {
    return this.save(type, (old) => checked(type, apply(old ?? undefined)), actor);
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

  private save(type: string, contentOf: (old: EventType | null) => Content, actor: Actor): Promise<SavedEventType> {
    return this.database.transaction(async (transaction) => {
      const old = await lock(transaction, type);
      const content = contentOf(old);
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

  private visibleTo({ role, featureFlags = [] }: Principal): SelectQueryBuilder<EventType> {
    const entries = this.database.manager.createQueryBuilder(EventType, 'entry');
    if (role !== 'manager' && role !== 'viewer') return entries;
    if (this.branding.isSet) entries.where(`entry.type NOT LIKE 'hooklane.%'`);
    return entries.andWhere(`(entry.featureFlags = '{}' OR entry.featureFlags && :featureFlags)`, { featureFlags });
  }
}

function checked(type: string, input: EventTypeDefinition): Content {
  const { description, version = null, schema = null, example = null, enforce = false } = input;
  const { schemas = null, group = null, deprecated = false, archived = false } = input;
  const fault = eventTypeFault(type);
  if (fault) throw invalidField('type', fault);
  if ((input.type ?? type) !== type) throw invalidField('type', 'must equal the type in the path, or be left out');
  if (enforce && schema === null) throw invalidField('enforce', 'needs a schema to enforce');
  if (enforce && isOperational(type)) throw invalidField('enforce', "must be false for Hooklane's own events");

  const compiled = schema === null ? undefined : new DataSchema(schema);
  const faults = compiled && example !== null ? compiled.faults(example, 'example') : [];
  if (faults.length > 0) throw invalidFields(faults);
  const featureFlags = [...new Set(input.featureFlags)];
  return { description, version, schema, example, enforce, schemas, group, deprecated, archived, featureFlags };
}

// A row that does not exist yet cannot be locked, and changes are rare, so writers take turns at the table.
async function lock(transaction: EntityTransaction, type: string): Promise<EventType | null> {
  await transaction.run('LOCK TABLE hooklane.event_types IN SHARE ROW EXCLUSIVE MODE');
  return transaction.manager.findOneBy(EventType, { type });
}

function notCatalogued(type: string): Problem {
  return notFound('event type', type, 'GET /v1/event-types lists the catalog.');
}

function shown(content: Content): Omit<EventTypeView, 'type' | Timestamps> {
  const { description, version, enforce, group, deprecated, archived, featureFlags } = content;
  const raw = (text: string | null): RawJson | null => (text === null ? null : new RawJson(text));
  const [schema, example, schemas] = [raw(content.schema), raw(content.example), raw(content.schemas)];
  return { description, version, schema, example, enforce, schemas, group, deprecated, archived, featureFlags };
}

function present(entry: EventType): EventTypeView {
  const { type, createdAt, updatedAt } = entry;
  return { type, ...shown(entry), createdAt: createdAt.toISOString(), updatedAt: updatedAt.toISOString() };
}
