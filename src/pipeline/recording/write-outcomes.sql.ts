import { fromMs, type Sql, type Statement } from '../../infrastructure/database/sql.js';
import type { LaneHold } from '../lanes/due-delivery.js';
import { FENCE, stillHeld } from '../lanes/fencing.sql.js';
import type { Attempt, FinalStatus } from '../sending/attempt.js';
import { attemptRows, attemptValues, INSERT_ATTEMPTS } from './insert-attempts.sql.js';

/** What became of one delivery, or of all in a batch. */
export interface DeliveryOutcome {
  laneId: string;
  eventIds: string[];
  generation: number;
  attempt: Attempt | null;
  /** Null for a retry. */
  finalStatus: FinalStatus | null;
  /** When it ended, or when the retry is due. */
  at: number;
}

const TRIED = `(target."attemptId" IS NOT NULL)::int`;
const WITH_ATTEMPT = `CASE WHEN target."attemptId" IS NULL THEN attempt_ids ELSE attempt_ids || target."attemptId" END`;

// Pending rows are found by key and then changed by ctid, which leaves the planner no way to scan the table. A row
// whose generation has moved on was asked for again while its attempt was in flight, so it stays, and stays due.
const WRITE_OUTCOMES: Statement = {
  name: 'write-outcomes',
  text: `
    WITH ${FENCE},
    remembered AS (
      UPDATE hooklane.lanes SET state = (SELECT state FROM claimed WHERE id = lanes.id)
      WHERE id = ANY (ARRAY(SELECT id FROM claimed WHERE state IS NOT NULL AND ${stillHeld('id')}))
    ),
    target AS (
      SELECT outcome."attemptId", outcome.status, outcome.reason, ${fromMs('outcome.at')} AS at, delivery.*,
             delivery.generation <> outcome.generation AS superseded
      FROM json_to_recordset($3)
             AS outcome(lane text, "eventIds" text, generation int, "attemptId" text, status text, reason text, at float8),
           string_to_table(outcome."eventIds", ',') AS member(id),
           LATERAL (
             SELECT ctid AS place, generation, batch_id AS batch FROM hooklane.pending
             WHERE subscription_id = outcome.lane AND event_id = member.id OFFSET 0
           ) AS delivery
      WHERE ${stillHeld('outcome.lane')}
    ),
    finished AS (
      DELETE FROM hooklane.pending USING target
      WHERE pending.ctid = target.place AND target.status IS NOT NULL AND NOT superseded
      RETURNING at, attempts + ${TRIED} AS attempts, subscription_id, event_id, type, status, reason,
                ${WITH_ATTEMPT} AS attempt_ids, batch
    ),
    filed AS (
      INSERT INTO hooklane.deliveries (finished_at, attempts, subscription_id, event_id, type, status, reason, attempt_ids)
      SELECT at, attempts, subscription_id, event_id, type, status, reason, attempt_ids FROM finished
      ON CONFLICT (subscription_id, event_id) DO UPDATE
      SET finished_at = excluded.finished_at, attempts = excluded.attempts, status = excluded.status,
          reason = excluded.reason, attempt_ids = excluded.attempt_ids
    ),
    kept AS (
      UPDATE hooklane.pending SET
        attempts = attempts + ${TRIED},
        attempt_ids = ${WITH_ATTEMPT},
        due_at = CASE WHEN superseded THEN due_at ELSE at END,
        ladder_start = CASE WHEN status IS NULL THEN ladder_start ELSE attempts + ${TRIED} END,
        batch_id = CASE WHEN status IS NULL THEN batch_id END,
        track = CASE WHEN status IS NOT NULL THEN 'replay' WHEN track = 'member' THEN track ELSE 'started' END
      FROM target WHERE pending.ctid = target.place AND (target.status IS NULL OR superseded)
      RETURNING subscription_id, CASE WHEN status IS NOT NULL THEN batch END AS batch
    ),
    closed AS (
      DELETE FROM hooklane.batches WHERE ctid = ANY (ARRAY(
        SELECT (SELECT ctid FROM hooklane.batches WHERE subscription_id = over.subscription_id AND id = over.batch)
        FROM (SELECT subscription_id, batch FROM finished WHERE batch IS NOT NULL
              UNION SELECT subscription_id, batch FROM kept WHERE batch IS NOT NULL) AS over
      ))
    ),
    attempt AS (SELECT * FROM ${attemptRows(4)} WHERE ${stillHeld('lane')}),
    logged AS (${INSERT_ATTEMPTS}),
    counted AS (
      INSERT INTO hooklane.attempt_minutes AS total (minute, total_ms, slowest_ms, succeeded, failed, subscription_id)
      SELECT date_trunc('minute', ${fromMs('"startedAt"')}), sum("durationMs"), max("durationMs"),
             count(*) FILTER (WHERE succeeded), count(*) FILTER (WHERE NOT succeeded), lane
      FROM attempt WHERE request <> 'null' GROUP BY 1, lane
      ON CONFLICT (subscription_id, minute) DO UPDATE
      SET total_ms = total.total_ms + excluded.total_ms, slowest_ms = greatest(total.slowest_ms, excluded.slowest_ms),
          succeeded = total.succeeded + excluded.succeeded, failed = total.failed + excluded.failed
    )
    SELECT id FROM lost`,
};

/** Returns the lanes that this worker turns out to have lost. Run twice, it fails on its attempts' ids. */
export async function writeOutcomes(
  sql: Sql,
  workerId: string,
  lanes: (LaneHold & { state?: object })[],
  outcomes: DeliveryOutcome[],
): Promise<Set<string>> {
  const rows = outcomes.map(({ laneId, eventIds, generation, attempt, finalStatus, at }) => ({
    lane: laneId,
    eventIds: eventIds.join(),
    generation,
    attemptId: attempt?.id,
    status: finalStatus?.status,
    reason: finalStatus?.reason ?? undefined,
    at,
  }));
  const attempts = outcomes.map(({ attempt }) => attempt).filter((attempt) => attempt !== null);
  const values = [workerId, JSON.stringify(lanes), JSON.stringify(rows), ...attemptValues(attempts)];
  return new Set((await sql.run<{ id: string }>(WRITE_OUTCOMES, values)).map(({ id }) => id));
}
