import { fromMs, SNAPSHOT, type Sql, type Statement } from '../../infrastructure/database/sql.js';
import type { FullBatch, QueuedEvent } from '../lanes/full-batches.js';
import type { Committed } from '../lanes/new-delivery-dispatcher.service.js';
import { trackInBatch } from '../sending/delivery-batches.sql.js';
import { keyValues, usedKeyRows } from './idempotency-keys.js';
import { type NewEvent, prepareEvents } from './prepare-events.js';
import type { PublishResult, RoutedPublish } from './routed-publish.js';

export interface StoredEvents extends Committed {
  /** One for each publish. */
  results: PublishResult[];
  /** Their results are `stale`, because a key that was assumed to be new was not. */
  tenantsWithUsedKeys: Set<string>;
}

export interface StoreOptions {
  now: number;
  /** Saves reading the keys first. The statement then looks for them itself, and stores nothing of a tenant that has used one. */
  assumesNewKeys?: boolean;
  takeFullBatches?: (events: QueuedEvent[]) => FullBatch[];
}

const RECEIVED_AT = `coalesce(${fromMs('$5::float8')}, hooklane.now())`;

// What only a set with full batches, or with an event that has options, must do.
const EXTRAS = {
  fields: ', "externalId" text, "rawContentType" text, "subscriptionId" text, "eraseAfter" float8',
  names: ', "externalId", "rawContentType", "subscriptionId", "eraseAfter"',
  columns: ', external_id, raw_content_type, only_subscription_id, erase_after',
  values: `, "externalId", "rawContentType", "subscriptionId", ${fromMs('"eraseAfter"')}`,
  inserts: `
    named AS (
      INSERT INTO hooklane.external_ids (tenant_id, external_id, event_id)
      SELECT tenant, "externalId", id FROM event WHERE "externalId" IS NOT NULL
      ORDER BY tenant COLLATE "C", "externalId" COLLATE "C"
    ),
    scheduled AS (
      INSERT INTO hooklane.scheduled_erasures (due_at, tenant_id, event_id)
      SELECT ${fromMs('"eraseAfter"')}, tenant, id FROM event WHERE "eraseAfter" IS NOT NULL
    ),
    batch AS (
      SELECT * FROM json_to_recordset($8) AS batch(id text, tenant text, lane text, encoding text, bytes int,
        "eventIds" text[], types text[], sizes int[])
      WHERE tenant NOT IN (SELECT id FROM stale)
    ),
    formed AS (
      INSERT INTO hooklane.batches (subscription_id, id, encoding, bytes, event_ids)
      SELECT lane, id, encoding, bytes, "eventIds" FROM batch
    ),
    joined AS (
      INSERT INTO hooklane.pending (due_at, bytes, subscription_id, event_id, type, batch_id, track)
      SELECT hooklane.now(), size, lane, event_id, type, id, ${trackInBatch('position')}
      FROM batch, unnest("eventIds", types, sizes) WITH ORDINALITY AS member(event_id, type, size, position)
    ),`,
};
const NO_EXTRAS = { fields: '', names: '', columns: '', values: '', inserts: '' };

// Data is minified, so it holds no line break and travels as lines, which neither side escapes or parses. Due times are
// the database's, so that they order events across processes. Keys go in sorted, so that two commits cannot deadlock.
const storeStatement = (name: string, more: typeof EXTRAS): Statement => ({
  name,
  text: `
    WITH stale AS (
      SELECT id, false AS "hasUsedKey" FROM json_to_recordset($1) AS cached(id text, version bigint)
      WHERE version IS DISTINCT FROM (SELECT routes_version FROM hooklane.tenants WHERE id = cached.id)
      UNION ALL SELECT tenant, true FROM ${usedKeyRows(6)}
    ),
    event AS (
      SELECT * FROM ROWS FROM (
        json_to_recordset($2) AS (id text, tenant text, type text, labels jsonb, timestamp float8, "deliverAt" float8,
          key text, fingerprint text, traceparent text, lanes text${more.fields}),
        string_to_table($3, E'\\n')
      ) AS event(id, tenant, type, labels, timestamp, "deliverAt", key, fingerprint, traceparent, lanes${more.names}, data)
      WHERE tenant NOT IN (SELECT id FROM stale)
    ),
    keyed AS (
      INSERT INTO hooklane.idempotency_keys (timestamp, tenant_id, key, fingerprint, event_id)
      SELECT ${fromMs('timestamp')}, tenant, key, fingerprint, id FROM event WHERE key IS NOT NULL
      ORDER BY tenant COLLATE "C", key COLLATE "C"
    ),
    ${more.inserts}
    stored AS (
      INSERT INTO hooklane.events
        (received_at, timestamp, deliver_at, tenant_id, id, type, labels, idempotency_key, traceparent, data,
         written_after${more.columns})
      SELECT ${RECEIVED_AT}, ${fromMs('timestamp')}, ${fromMs('"deliverAt"')}, tenant, id, type, labels, key,
             traceparent, data, ${SNAPSHOT}${more.values}
      FROM event
    ),
    queued AS (
      INSERT INTO hooklane.pending (due_at, bytes, subscription_id, event_id, type)
      SELECT greatest(${fromMs('"deliverAt"')}, hooklane.now()), octet_length(data), string_to_table(lanes, ','), id, type
      FROM event
    ),
    woken AS (
      INSERT INTO hooklane.wakeups (lane_ids, due_from) SELECT string_to_array($4, ','), ${RECEIVED_AT} WHERE $4 <> ''
    )
    TABLE stale`,
});

const STORE_EVENTS = storeStatement('store-events', NO_EXTRAS);
const STORE_EVENTS_WITH_EXTRAS = storeStatement('store-events-with-extras', EXTRAS);

interface StaleTenant {
  id: string;
  hasUsedKey: boolean;
}

function runStore(sql: Sql, events: NewEvent[], batches: FullBatch[], values: unknown[]): Promise<StaleTenant[]> {
  if (batches.length === 0 && events.every(({ options }) => options === undefined))
    return sql.run(STORE_EVENTS, values);
  return sql.run(STORE_EVENTS_WITH_EXTRAS, [...values, JSON.stringify(batches.map(batchRowOf))]);
}

/**
 * Stores events and their pending deliveries in one statement. It fails with a unique violation if another process
 * takes one of their keys or external ids meanwhile, and then gives the right answer when run again.
 */
export async function storeEvents(
  sql: Sql,
  publishes: RoutedPublish[],
  { now, assumesNewKeys = false, takeFullBatches }: StoreOptions,
): Promise<StoredEvents> {
  const { results, accepted, versions } = await prepareEvents(sql, publishes, now, assumesNewKeys);
  const wokenLanes = lanesOf(accepted);
  const batches = takeFullBatches?.(accepted) ?? [];
  const rows = await runStore(sql, accepted, batches, [
    JSON.stringify([...versions].map(([id, version]) => ({ id, version }))),
    ...eventValues(accepted),
    [...wokenLanes].join(),
    null,
    ...keyValues(assumesNewKeys ? publishes : []),
  ]);
  const stale = new Set(rows.map(({ id }) => id));
  return {
    results: publishes.map(({ routes }, index) => (stale.has(routes.tenantId) ? 'stale' : (results[index] ?? []))),
    queued: accepted.filter(({ tenantId }) => !stale.has(tenantId)),
    batches: batches.filter(({ tenantId }) => !stale.has(tenantId)),
    tenantsWithUsedKeys: new Set(rows.filter(({ hasUsedKey }) => hasUsedKey).map(({ id }) => id)),
  };
}

/** For a large publish, whose deliveries go in statements of their own. */
export async function insertEventsAlone(
  sql: Sql,
  events: NewEvent[],
  wokenLanes: Set<string>,
  receivedAt: number,
): Promise<void> {
  const values = eventValues(events.map((event) => ({ ...event, laneIds: [] })));
  await runStore(sql, events, [], ['[]', ...values, [...wokenLanes].join(), receivedAt, ...keyValues([])]);
}

export function lanesOf(events: NewEvent[]): Set<string> {
  const lanes = new Set<string>();
  for (const { laneIds } of events) for (const id of laneIds) lanes.add(id);
  return lanes;
}

function eventValues(events: NewEvent[]): string[] {
  return [JSON.stringify(events.map(rowOf)), events.map(({ event }) => event.data).join('\n')];
}

function batchRowOf({ id, tenantId, laneId, encoding, bytes, members }: FullBatch): object {
  return {
    id,
    tenant: tenantId,
    lane: laneId,
    encoding,
    bytes,
    eventIds: members.map(({ event }) => event.id),
    types: members.map(({ event }) => event.type),
    sizes: members.map((member) => member.bytes),
  };
}

function rowOf({ event, tenantId, laneIds, deliverAt, key, fingerprint, options }: NewEvent): object {
  const { id, type, timestamp, traceparent } = event;
  const labels = Object.keys(event.labels).length > 0 ? event.labels : undefined;
  const row = {
    id,
    tenant: tenantId,
    type,
    labels,
    timestamp,
    deliverAt,
    key,
    fingerprint,
    traceparent,
    lanes: laneIds.join(),
  };
  return options ? Object.assign(row, options) : row;
}
