import type { RetryState } from '../../core/retry/next-step.js';
import { fromMs, type Sql, type Statement } from '../../infrastructure/database/sql.js';
import type { LaneHold } from '../lanes/due-delivery.js';
import { FENCE, stillHeld } from '../lanes/fencing.sql.js';
import type { Attempt, FinalStatus } from '../sending/attempt.js';
import { countAttempts } from './count-attempts.sql.js';
import { attemptRows, attemptValues, insertAttempts } from './insert-attempts.sql.js';

/** What became of one delivery, or of all in a batch. */
export interface DeliveryOutcome {
  laneId: string;
  eventIds: string[];
  /** If a request was sent. */
  eventTypes?: string[];
  /** These three are as the lane read them, and show what has happened to the rows since. */
  batchId: string | null;
  generation: number;
  ladderStep: number;
  attempt: Attempt | null;
  /** The retry stays on the same step of the ladder, as the failure was not the event's. */
  keepsLadderStep?: boolean;
  retryState?: RetryState | null;
  /** Null for a retry. */
  finalStatus: FinalStatus | null;
  /** When it ended, or when the retry is due. */
  at: number;
}

const TRIED = `(target."attemptId" IS NOT NULL)::int`;
const WITH_ATTEMPT = `CASE WHEN target."attemptId" IS NULL THEN attempt_ids ELSE attempt_ids || target."attemptId" END`;

// A request that was made by hand while the last attempt was in flight still stands. If that attempt has ended the
// delivery, a resend has no ladder left to be beside.
const STILL_ASKED_FOR = `jsonb_build_object('manual',
  CASE WHEN status IS NOT NULL AND retry_state ->> 'manual' = 'resend' THEN 'once' ELSE retry_state ->> 'manual' END)`;

// Erasure finds attempts through their deliveries, and ends a pending delivery before it looks. So an attempt that misses
// one of its rows may hold data that has been erased, and could never be found again. Nearly always, one count shows that
// none has missed any.
const REACHED_ITS_ROWS = `(
  (SELECT count = $7 FROM reached)
  OR (id, cardinality(string_to_array("eventIds", ','))) IN (
    SELECT "attemptId", count(*)::int FROM (SELECT "attemptId" FROM finished UNION ALL TABLE kept) AS changed
    WHERE "attemptId" IS NOT NULL GROUP BY 1
  ))`;

// Pending rows are found by key and then changed by ctid, which leaves the planner no way to scan the table. While the
// request was in flight, a row may have been:
// - skipped and queued again, perhaps in another batch. If its batch differs, it is not the row that was sent;
// - asked for again by hand, which changes its generation. It stays, and stays due;
// - given a fresh ladder, which lowers its step. A success ends it, and a failure leaves it due.
const WRITE_OUTCOMES: Statement = {
  name: 'write-outcomes',
  text: `
    WITH ${FENCE},
    remembered AS (
      UPDATE hooklane.lanes SET state = (SELECT state FROM claimed WHERE id = lanes.id)
      WHERE id = ANY (ARRAY(SELECT id FROM claimed WHERE state IS NOT NULL AND ${stillHeld('id')}))
    ),
    target AS (
      SELECT outcome."attemptId", outcome.status, outcome.reason, ${fromMs('outcome.at')} AS at, outcome."keepsStep",
             outcome."retryState", delivery.*,
             outcome.status IS NOT NULL AND NOT asked_again AND (outcome.status = 'succeeded' OR NOT restarted) AS ends
      FROM json_to_recordset($3) AS outcome(lane text, "eventIds" text, "batchId" text, generation int, step int,
             "keepsStep" boolean, "retryState" jsonb, "attemptId" text, status text, reason text, at float8),
           string_to_table(outcome."eventIds", ',') AS member(id),
           LATERAL (
             SELECT ctid AS place, generation <> outcome.generation AS asked_again,
                    attempts - ladder_start < outcome.step AS restarted
             FROM hooklane.pending
             WHERE subscription_id = outcome.lane AND event_id = member.id
               AND batch_id IS NOT DISTINCT FROM outcome."batchId" OFFSET 0
           ) AS delivery
      WHERE ${stillHeld('outcome.lane')}
    ),
    finished AS (
      DELETE FROM hooklane.pending USING target WHERE pending.ctid = target.place AND ends
      RETURNING at, attempts + ${TRIED} AS attempts, subscription_id, event_id, type, status, reason,
                ${WITH_ATTEMPT} AS attempt_ids, batch_id, target."attemptId"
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
        due_at = CASE WHEN asked_again OR restarted THEN due_at ELSE at END,
        ladder_start = CASE WHEN status IS NOT NULL OR restarted THEN attempts + ${TRIED}
                            WHEN "keepsStep" THEN ladder_start + ${TRIED} ELSE ladder_start END,
        retry_state = CASE WHEN asked_again AND retry_state ? 'manual' THEN coalesce("retryState", '{}') || ${STILL_ASKED_FOR}
                           WHEN NOT restarted THEN "retryState" END,
        track = CASE WHEN batch_id IS NOT NULL THEN track WHEN status IS NOT NULL OR restarted THEN 'replay' ELSE 'started' END
      FROM target WHERE pending.ctid = target.place AND NOT ends RETURNING target."attemptId"
    ),
    reached AS (SELECT (SELECT count(*) FROM finished) + (SELECT count(*) FROM kept) AS count),
    closed AS (
      DELETE FROM hooklane.batches WHERE ctid = ANY (ARRAY(
        SELECT (SELECT ctid FROM hooklane.batches WHERE subscription_id = over.subscription_id AND id = over.batch_id)
        FROM (SELECT DISTINCT subscription_id, batch_id FROM finished WHERE batch_id IS NOT NULL) AS over
      ))
    ),
    attempt AS (SELECT * FROM ${attemptRows(4)} WHERE ${stillHeld('lane')}),
    logged AS (${insertAttempts(REACHED_ITS_ROWS)}),
    counted AS (${countAttempts(`attempt WHERE request <> 'null'`)})
    SELECT id FROM lost`,
};

/** Returns the lanes that this worker turns out to have lost. Run twice, it fails on its attempts' ids. */
export async function writeOutcomes(
  sql: Sql,
  workerId: string,
  lanes: (LaneHold & { state?: object })[],
  outcomes: DeliveryOutcome[],
): Promise<Set<string>> {
  const rows = outcomes.map((outcome) => ({
    lane: outcome.laneId,
    eventIds: outcome.eventIds.join(),
    batchId: outcome.batchId ?? undefined,
    generation: outcome.generation,
    step: outcome.ladderStep,
    keepsStep: outcome.keepsLadderStep ? true : undefined,
    retryState: outcome.retryState ?? undefined,
    attemptId: outcome.attempt?.id,
    status: outcome.finalStatus?.status,
    reason: outcome.finalStatus?.reason ?? undefined,
    at: outcome.at,
  }));
  const attempts = outcomes.map(({ attempt }) => attempt).filter((attempt) => attempt !== null);
  const deliveries = outcomes.reduce((sum, { eventIds }) => sum + eventIds.length, 0);
  const values = [workerId, JSON.stringify(lanes), JSON.stringify(rows), ...attemptValues(attempts), deliveries];
  return new Set((await sql.run<{ id: string }>(WRITE_OUTCOMES, values)).map(({ id }) => id));
}
