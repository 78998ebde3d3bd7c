import { newId } from '../../core/ids/id.js';
import type { Problem } from '../../core/problems/problem.js';
import { fromMs, type Sql, type Statement, toMs } from '../../infrastructure/database/sql.js';
import type { QueuedEvent } from '../lanes/new-delivery-dispatcher.service.js';
import { fingerprintOf, keyConflict, keyName, readUsedKeys, type UsedIdempotencyKey } from './idempotency-keys.js';
import type { PublishReceipt, PublishResult, RoutedPublish } from './routed-publish.js';

export interface NewEvent extends QueuedEvent {
  tenantId: string;
  key: string | undefined;
  fingerprint: string | undefined;
}

export interface StoredEvents {
  /** One for each publication. */
  results: PublishResult[];
  queued: QueuedEvent[];
}

const RECEIVED_AT = `coalesce(${fromMs('$5::float8')}, hooklane.now())`;

// Data is minified, so it holds no line break and travels as lines, which neither side escapes or parses. Due times are
// the database's, so that they order events across processes. Keys go in sorted, so that two commits cannot deadlock.
const STORE_EVENTS: Statement = {
  name: 'store-events',
  text: `
    WITH stale AS (
      SELECT id FROM json_to_recordset($1) AS cached(id text, version bigint)
      WHERE version IS DISTINCT FROM (SELECT routes_version FROM hooklane.tenants WHERE id = cached.id)
    ),
    event AS (
      SELECT * FROM ROWS FROM (
        json_to_recordset($2) AS (id text, tenant text, type text, labels jsonb, timestamp float8, "deliverAt" float8,
          key text, fingerprint text, traceparent text, lanes text),
        string_to_table($3, E'\\n')
      ) AS event(id, tenant, type, labels, timestamp, "deliverAt", key, fingerprint, traceparent, lanes, data)
      WHERE tenant NOT IN (SELECT id FROM stale)
    ),
    keyed AS (
      INSERT INTO hooklane.idempotency_keys (timestamp, tenant_id, key, fingerprint, event_id)
      SELECT ${fromMs('timestamp')}, tenant, key, fingerprint, id FROM event WHERE key IS NOT NULL
      ORDER BY tenant COLLATE "C", key COLLATE "C"
    ),
    stored AS (
      INSERT INTO hooklane.events
        (received_at, timestamp, deliver_at, tenant_id, id, type, labels, idempotency_key, traceparent, data)
      SELECT ${RECEIVED_AT}, ${fromMs('timestamp')}, ${fromMs('"deliverAt"')}, tenant, id, type, labels, key,
             traceparent, data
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
    SELECT id FROM stale`,
};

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
 * takes one of their keys meanwhile, and then gives the right answer when run again.
 */
export async function storeEvents(sql: Sql, publishes: RoutedPublish[], now: number): Promise<StoredEvents> {
  const { results, accepted, versions } = await prepareEvents(sql, publishes, now);
  const rows = await sql.run<{ id: string }>(STORE_EVENTS, [
    JSON.stringify([...versions].map(([id, version]) => ({ id, version }))),
    ...eventValues(accepted),
    [...new Set(accepted.flatMap(({ laneIds }) => laneIds))].join(),
    null,
  ]);
  const stale = new Set(rows.map(({ id }) => id));
  return {
    results: publishes.map(({ routes }, index) => (stale.has(routes.tenantId) ? 'stale' : (results[index] ?? []))),
    queued: accepted.filter(({ tenantId }) => !stale.has(tenantId)),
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
  await sql.run(STORE_EVENTS, ['[]', ...values, [...wokenLanes].join(), receivedAt]);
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

/** Finds the events that are new, and gives them ids. Nothing is stored yet. */
export async function prepareEvents(
  sql: Sql,
  publishes: RoutedPublish[],
  now: number,
): Promise<{ results: PublishResult[]; accepted: NewEvent[]; versions: Map<string, number> }> {
  const usedKeys = await readUsedKeys(sql, publishes);
  const accepted: NewEvent[] = [];
  // Only one version of a tenant's routes can be current, so only the newest is put to the test.
  const versions = new Map<string, number>();
  for (const { routes } of publishes) {
    versions.set(routes.tenantId, Math.max(Number(routes.version), versions.get(routes.tenantId) ?? 0));
  }
  const results = publishes.map((publish): PublishResult => {
    const { tenantId, version } = publish.routes;
    return Number(version) === versions.get(tenantId) ? assignIds(publish, usedKeys, accepted, now) : 'stale';
  });
  return { results, accepted, versions };
}

/** Gives ids to what is new, and adds it to `accepted` and `usedKeys`, unless a key is in conflict. */
function assignIds(
  { routes: { tenantId }, events, traceparent }: RoutedPublish,
  usedKeys: Map<string, UsedIdempotencyKey>,
  accepted: NewEvent[],
  now: number,
): PublishReceipt[] | Problem {
  const acceptedBefore = accepted.length;
  const receipts: PublishReceipt[] = [];
  for (const { input, laneIds } of events) {
    const { type, labels, data, bytes, deliverAt, idempotencyKey: key, timestamp = now } = input;
    const fingerprint = key === undefined ? undefined : fingerprintOf(input);
    const used = key === undefined ? undefined : usedKeys.get(keyName(tenantId, key));
    if (used && used.fingerprint !== fingerprint) {
      for (const undone of accepted.splice(acceptedBefore)) usedKeys.delete(keyName(tenantId, undone.key ?? ''));
      return keyConflict(input);
    }
    if (used) {
      receipts.push({ id: used.id, timestamp: used.timestamp, duplicate: true });
      continue;
    }
    const id = newId('evt', now);
    const event = { id, type, timestamp, labels, data, traceparent };
    accepted.push({ event, bytes, laneIds, deliverAt, tenantId, key, fingerprint });
    receipts.push({ id, timestamp, duplicate: false });
    if (key !== undefined && fingerprint) usedKeys.set(keyName(tenantId, key), { fingerprint, id, timestamp });
  }
  return receipts;
}

function eventValues(events: NewEvent[]): string[] {
  return [JSON.stringify(events.map(rowOf)), events.map(({ event }) => event.data).join('\n')];
}

function rowOf({ event, tenantId, laneIds, deliverAt, key, fingerprint }: NewEvent): object {
  const { id, type, timestamp, traceparent } = event;
  const labels = Object.keys(event.labels).length > 0 ? event.labels : undefined;
  return {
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
}
