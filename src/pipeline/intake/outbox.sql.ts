import type { Sql, Statement } from '../../infrastructure/database/sql.js';
import { Transaction } from '../../infrastructure/database/transaction.js';

export interface OutboxRow {
  id: string;
  operational: boolean;
  tenantId: string;
  createTenant: boolean | null;
  event: string;
}

/** A tenant's oldest waiting rows, as many as one round takes. */
export interface OutboxHead {
  tenantId: string;
  ids: string[];
  bytes: number;
}

const ROWS_PER_ROUND = 500;
const BYTES_PER_ROUND = 1024 * 1024;

const WAITING = 'hooklane.outbox WHERE refused_because IS NULL';

// Steps from one tenant to the next along the index, so a tenant's backlog costs one look-up.
const FIND_TENANTS: Statement = {
  name: 'find-outbox-tenants',
  text: `
    WITH RECURSIVE found(id) AS (
      (SELECT tenant_id FROM ${WAITING} AND tenant_id > $1 ORDER BY tenant_id LIMIT 1)
      UNION ALL
      SELECT (SELECT tenant_id FROM ${WAITING} AND tenant_id > found.id ORDER BY tenant_id LIMIT 1)
      FROM found WHERE found.id IS NOT NULL
    )
    SELECT id FROM found WHERE id IS NOT NULL LIMIT $2`,
};

const READ_HEADS: Statement = {
  name: 'read-outbox-heads',
  text: `
    SELECT tenant AS "tenantId", head.* FROM unnest($1::text[]) AS tenant,
    LATERAL (
      SELECT array_agg(id::text) AS ids, sum(bytes)::int AS bytes FROM (
        SELECT id, bytes, sum(bytes) OVER (ORDER BY id) - bytes AS bytes_before FROM (
          SELECT id, octet_length(event) AS bytes FROM ${WAITING} AND tenant_id >= tenant AND tenant_id <= tenant
          ORDER BY tenant_id, id LIMIT ${ROWS_PER_ROUND}
        ) AS oldest
      ) AS weighed WHERE bytes_before < ${BYTES_PER_ROUND}
    ) AS head WHERE head.ids IS NOT NULL`,
};

const READ_ROWS: Statement = {
  name: 'read-outbox-rows',
  text: `SELECT id, operational, tenant_id AS "tenantId", create_tenant AS "createTenant", event
         FROM hooklane.outbox WHERE id = ANY ($1) ORDER BY outbox.id`,
};

// One worker at a time stores a tenant's rows, which keeps their order. Earlier releases take the first lock alone.
const LOCK_TENANTS: Statement = {
  name: 'lock-outbox-tenants',
  text: `
    SELECT tenant FROM unnest($1::text[]) AS tenant
    WHERE pg_try_advisory_xact_lock_shared(hashtext('hooklane.outbox'))
      AND pg_try_advisory_xact_lock(hashtext('hooklane.outbox'), hashtext(tenant))`,
};

const STILL_WAITING: Statement = { name: 'still-in-outbox', text: `SELECT id FROM ${WAITING} AND id = ANY ($1)` };

const FINISH_ROWS: Statement = {
  name: 'finish-outbox-rows',
  text: `
    WITH stored AS (DELETE FROM hooklane.outbox WHERE id = ANY ($1))
    UPDATE hooklane.outbox SET refused_because = ($3::text[])[array_position($2::bigint[], id)] WHERE id = ANY ($2)`,
};

/** The tenants that have waiting rows, in order, from the first after `after`. */
export async function findOutboxTenants(sql: Sql, after: string, most: number): Promise<string[]> {
  return (await sql.run<{ id: string }>(FIND_TENANTS, [after, most])).map(({ id }) => id);
}

export function readOutboxHeads(sql: Sql, tenantIds: string[]): Promise<OutboxHead[]> {
  return sql.run<OutboxHead>(READ_HEADS, [tenantIds]);
}

export function readOutboxRows(sql: Sql, ids: string[]): Promise<OutboxRow[]> {
  return sql.run<OutboxRow>(READ_ROWS, [ids]);
}

/** Locks the rows' tenants where it can, and returns the ids of those of their rows that no other worker has taken. */
export async function lockOutboxRows(transaction: Transaction, rows: OutboxRow[]): Promise<Set<string>> {
  const tenantIds = [...new Set(rows.map(({ tenantId }) => tenantId))];
  const locked = new Set(
    (await transaction.run<{ tenant: string }>(LOCK_TENANTS, [tenantIds])).map(({ tenant }) => tenant),
  );
  const ids = rows.filter(({ tenantId }) => locked.has(tenantId)).map(({ id }) => id);
  return new Set((await transaction.run<{ id: string }>(STILL_WAITING, [ids])).map(({ id }) => id));
}

/** Waits for any worker that is storing the tenant's rows, and keeps all from doing so until the commit. */
export async function holdOffRelay(transaction: Transaction, tenantId: string): Promise<void> {
  await transaction.run(`SELECT pg_advisory_xact_lock(hashtext('hooklane.outbox'), hashtext($1))`, [tenantId]);
}

/** Removes the rows that are done, and gives each refused one its reason. */
export async function finishOutboxRows(sql: Sql, doneIds: string[], reasons: Map<string, string>): Promise<void> {
  await sql.run(FINISH_ROWS, [doneIds, [...reasons.keys()], [...reasons.values()]]);
}
