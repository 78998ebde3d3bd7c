import { fromMs, SNAPSHOT, type Sql, type Statement, toMs } from '../../infrastructure/database/sql.js';
import type { QueuedEvent } from '../lanes/new-delivery-dispatcher.service.js';
import { keyValues, usedKeyRows } from './idempotency-keys.js';
import { type NewEvent, prepareEvents } from './prepare-events.js';
import type { PublishResult, RoutedPublish } from './routed-publish.js';

export interface StoredEvents {
  /** One for each publication. */
  results: PublishResult[];
  queued: QueuedEvent[];
  /** Their results are `stale`, because a key that was assumed to be new was not. */
  tenantsWithUsedKeys: Set<string>;
}

const RECEIVED_AT = `coalesce(${fromMs('$5::float8')}, hooklane.now())`;

// What only a set with an event that has options must do.
const WITH_OPTIONS = {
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
    ),`,
};
const WITHOUT_OPTIONS = { fields: '', names: '', columns: '', values: '', inserts: '' };

// Data is minified, so it holds no line break and travels as lines, which neither side escapes or parses. Due times are
// the database's, so that they order events across processes. Keys go in sorted, so that two commits cannot deadlock.
const storeStatement = (name: string, more: typeof WITH_OPTIONS): Statement => ({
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

const STORE_EVENTS = storeStatement('store-events', WITHOUT_OPTIONS);
const STORE_EVENTS_WITH_OPTIONS = storeStatement('store-events-with-options', WITH_OPTIONS);

const usesOptions = ({ options }: NewEvent): boolean => options !== undefined;
const statementFor = (events: NewEvent[]): Statement =>
  events.some(usesOptions) ? STORE_EVENTS_WITH_OPTIONS : STORE_EVENTS;

const INSERT_DELIVERIES: Statement = {
  name: 'insert-deliveries',
  text: `
    INSERT INTO hooklane.pending (due_at, bytes, subscription_id, event_id, type)
    SELECT ${fromMs('greatest("deliverAt", $2::float8)')}, bytes, string_to_table(lanes, ','), id, type
    FROM json_to_recordset($1) AS event(id text, type text, bytes int, "deliverAt" float8, lanes text)`,
};

// The time is rounded up, so that it is after that of every event which has been committed.
const READ_TENANT_STATE: Statement = {
  name: 'read-tenant-state',
  text: `
    SELECT routes_version AS version, ${toMs('created_at')} AS "createdAt", ${toMs('hooklane.now()')} + 1 AS now
    FROM hooklane.tenants WHERE id = $1 AND deleted_at IS NULL`,
};

interface TenantState {
  version: string;
  createdAt: number;
  now: number;
}

/**
 * Stores events and their pending deliveries in one statement. It fails with a unique violation if another process
 * takes one of their keys or external ids meanwhile, and then gives the right answer when run again. `assumesNewKeys`
 * saves reading the keys first: the statement then looks for them itself, and stores nothing of a tenant that has used one.
 */
export async function storeEvents(
  sql: Sql,
  publishes: RoutedPublish[],
  now: number,
  assumesNewKeys = false,
): Promise<StoredEvents> {
  const { results, accepted, versions } = await prepareEvents(sql, publishes, now, assumesNewKeys);
  const rows = await sql.run<{ id: string; hasUsedKey: boolean }>(statementFor(accepted), [
    JSON.stringify([...versions].map(([id, version]) => ({ id, version }))),
    ...eventValues(accepted),
    [...lanesOf(accepted)].join(),
    null,
    ...keyValues(assumesNewKeys ? publishes : []),
  ]);
  const stale = new Set(rows.map(({ id }) => id));
  return {
    results: publishes.map(({ routes }, index) => (stale.has(routes.tenantId) ? 'stale' : (results[index] ?? []))),
    queued: accepted.filter(({ tenantId }) => !stale.has(tenantId)),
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
  await sql.run(statementFor(events), ['[]', ...values, [...wokenLanes].join(), receivedAt, ...keyValues([])]);
}

export async function insertDeliveries(sql: Sql, events: NewEvent[], receivedAt: number): Promise<void> {
  const rows = events.map(({ event: { id, type }, bytes, deliverAt, laneIds }) => ({
    id,
    type,
    bytes,
    deliverAt,
    lanes: laneIds.join(),
  }));
  await sql.run(INSERT_DELIVERIES, [JSON.stringify(rows), receivedAt]);
}

/** Undefined if there is no such tenant. */
export async function readTenantState(sql: Sql, tenantId: string): Promise<TenantState | undefined> {
  return (await sql.run<TenantState>(READ_TENANT_STATE, [tenantId]))[0];
}

export function lanesOf(events: NewEvent[]): Set<string> {
  const lanes = new Set<string>();
  for (const { laneIds } of events) for (const id of laneIds) lanes.add(id);
  return lanes;
}

function eventValues(events: NewEvent[]): string[] {
  return [JSON.stringify(events.map(rowOf)), events.map(({ event }) => event.data).join('\n')];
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
