import { seconds } from '../../core/time/duration.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import type { IdempotentRequest } from '../../infrastructure/http/idempotency.interceptor.js';

/** How long a repeat waits for a process that has died. */
export const LEASE = seconds(10);

const LEASE_END = `hooklane.now() + interval '${LEASE} ms'`;
const IS_HELD = 'id = $1 AND holder = $2';

/** What another request has made of the key. `lost` is a change that was committed, and then never answered. */
export type Earlier = { state: 'answered'; sealed: Buffer } | { state: 'running' | 'lost' };

/** Takes a key that is new, has expired, or was left by a holder that changed nothing. Otherwise says who has it. */
export async function claim(sql: Sql, request: IdempotentRequest): Promise<'claimed' | Earlier> {
  const { id, requestId, tenantId, keptMs } = request;
  // The last read does not see a row that was committed during the statement. Such a row has only just been claimed.
  const [row] = await sql.run<{ state: 'claimed' | Earlier['state']; sealed: Buffer }>(
    `WITH claimed AS (
       INSERT INTO hooklane.idempotent_requests AS old (id, holder, tenant_id, leased_until, expires_at)
       VALUES ($1, $2, $3, ${LEASE_END}, hooklane.now() + $4 * interval '1 ms')
       ON CONFLICT (id) DO UPDATE SET
         holder = excluded.holder, tenant_id = excluded.tenant_id, leased_until = excluded.leased_until,
         expires_at = excluded.expires_at, has_committed = false, sealed_answer = NULL
       WHERE old.expires_at <= hooklane.now()
         OR (old.leased_until <= hooklane.now() AND NOT old.has_committed AND old.sealed_answer IS NULL)
       RETURNING 1
     )
     SELECT 'claimed' AS state, NULL AS sealed FROM claimed
     UNION ALL
     SELECT CASE WHEN sealed_answer IS NOT NULL THEN 'answered'
                 WHEN has_committed AND leased_until <= hooklane.now() THEN 'lost' ELSE 'running' END, sealed_answer
     FROM hooklane.idempotent_requests
     WHERE id = $1 AND expires_at > hooklane.now() AND NOT EXISTS (SELECT FROM claimed)`,
    [id, requestId, tenantId, keptMs],
  );
  if (!row) return { state: 'running' };
  return row.state === 'claimed' ? 'claimed' : { state: row.state, sealed: row.sealed };
}

export async function renewLease(sql: Sql, { id, requestId }: IdempotentRequest): Promise<void> {
  await sql.run(`UPDATE hooklane.idempotent_requests SET leased_until = ${LEASE_END} WHERE ${IS_HELD}`, [
    id,
    requestId,
  ]);
}

/** For the transaction that makes the request's change. False if a repeat has taken the key over. */
export async function markCommitted(sql: Sql, { id, requestId, tenantId }: IdempotentRequest): Promise<boolean> {
  const rows = await sql.run(
    `UPDATE hooklane.idempotent_requests SET has_committed = true, tenant_id = $3, leased_until = ${LEASE_END}
     WHERE ${IS_HELD} RETURNING 1`,
    [id, requestId, tenantId],
  );
  return rows.length > 0;
}

export async function storeAnswer(sql: Sql, request: IdempotentRequest, sealed: Buffer): Promise<void> {
  const values = [request.id, request.requestId, request.tenantId, sealed];
  await sql.run(`UPDATE hooklane.idempotent_requests SET tenant_id = $3, sealed_answer = $4 WHERE ${IS_HELD}`, values);
}

/** After a refusal, which the caller can mend and send again. */
export async function forget(sql: Sql, { id, requestId }: IdempotentRequest): Promise<void> {
  await sql.run(`DELETE FROM hooklane.idempotent_requests WHERE ${IS_HELD}`, [id, requestId]);
}

/** After a fault. A repeat then does the work, unless a change was committed, even by a commit that seemed to fail. */
export async function endLease(sql: Sql, { id, requestId }: IdempotentRequest): Promise<void> {
  await sql.run(`UPDATE hooklane.idempotent_requests SET leased_until = '-infinity' WHERE ${IS_HELD}`, [id, requestId]);
}
