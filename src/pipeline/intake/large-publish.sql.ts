import { fromMs, type Sql, type Statement, toMs } from '../../infrastructure/database/sql.js';
import type { NewEvent } from './prepare-events.js';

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
