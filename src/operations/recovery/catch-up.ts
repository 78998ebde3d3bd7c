import { fromMs, type Sql, toMs } from '../../infrastructure/database/sql.js';
import type { Transaction } from '../../infrastructure/database/transaction.js';
import type { Subscription } from '../../resources/subscriptions/subscription.entity.js';
import { DeliveryRows } from './delivery-rows.js';

export interface CatchUpStep {
  /** Deliveries that were brought forward. */
  moved: number;
  done: boolean;
}

// Some tens of milliseconds, which is how long a change of the subscription's status may have to wait for a step.
const ROWS_PER_STEP = 2000;

// Now, or the end of the delivery's own Retry-After. One from before the restart at `$2` has been lifted.
const EARLIEST = `greatest(hooklane.now(), CASE WHEN (retry_state #>> '{retryAfter,answeredAt}')::float8 >= $2
  THEN ${fromMs(`(retry_state #>> '{retryAfter,until}')::float8`)} END)`;

// Scheduled events are on other tracks, and a delivery in flight is due already.
const CAN_GO_SOONER = `track IN ('started', 'member') AND due_at > ${EARLIEST}`;

export async function countWaitingRetries(sql: Sql, { id, restartedAt }: Subscription): Promise<number> {
  const [row] = await sql.run<{ count: number }>(
    `SELECT count(*)::int FROM hooklane.pending WHERE subscription_id = $1 AND ${CAN_GO_SOONER}`,
    [id, restartedAt.getTime()],
  );
  return row?.count ?? 0;
}

/**
 * Brings the next retries of a requested catch-up forward, and commits its place with them. Each keeps the time that
 * its ladder had set, and returns to it if the attempt fails. The caller holds the subscription's lock.
 */
export async function stepThroughCatchUp(transaction: Transaction, subscription: Subscription): Promise<CatchUpStep> {
  const { id } = subscription;
  const [request] = await transaction.run<{ cursor: string }>(
    'SELECT cursor FROM hooklane.catch_ups WHERE subscription_id = $1',
    [id],
  );
  if (!request) return { moved: 0, done: true };

  // A batch moves whole, with its first member: once that is due, the lane may write to all of the batch's rows.
  const values = [id, subscription.restartedAt.getTime()];
  const page = await transaction.run<{ id: string; waits: boolean }>(
    `SELECT event_id AS id, track = 'started' AND ${CAN_GO_SOONER} AS waits FROM hooklane.pending
     WHERE subscription_id = $1 AND event_id > $3 ORDER BY event_id LIMIT ${ROWS_PER_STEP}`,
    [...values, request.cursor],
  );
  const waiting = page.filter(({ waits }) => waits).map((row) => row.id);
  const moved = await transaction.run(
    `UPDATE hooklane.pending SET due_at = ${EARLIEST},
       retry_state = jsonb_build_object('ladderDueAt', ${toMs('due_at')}) || coalesce(retry_state, '{}')
     WHERE subscription_id = $1 AND event_id = ANY($3) AND ${CAN_GO_SOONER} RETURNING 1`,
    [...values, await new DeliveryRows(transaction, subscription).lockPending(waiting)],
  );

  const last = page[ROWS_PER_STEP - 1];
  if (last)
    await transaction.run('UPDATE hooklane.catch_ups SET cursor = $2 WHERE subscription_id = $1', [id, last.id]);
  else await transaction.run('DELETE FROM hooklane.catch_ups WHERE subscription_id = $1', [id]);
  return { moved: moved.length, done: !last };
}
