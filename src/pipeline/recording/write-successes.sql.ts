import { arrayOf, fromMs, SNAPSHOT, type Sql, type Statement } from '../../infrastructure/database/sql.js';
import { numberOf } from '../../resources/subscriptions/subscription-number.sql.js';
import type { LaneHold } from '../lanes/due-delivery.js';
import { FENCE, stillHeld } from '../lanes/fencing.sql.js';
import { ALL_WORKERS_ARE_CURRENT } from '../../resources/subscriptions/stored-configuration.js';
import { countAttempts } from './count-attempts.sql.js';
import type { FirstSuccess } from './first-success.js';

// It takes only pending rows that nothing has touched since intake wrote them. They are found by key and deleted by ctid,
// which leaves the planner no way to scan the table. For the same reason the track is compared in a way that no index serves.
const WRITE_SUCCESSES: Statement = {
  name: 'write-successes',
  text: `
    WITH ${FENCE},
    finished AS (
      DELETE FROM hooklane.pending USING (
        SELECT sent.*, delivery.place FROM ROWS FROM (
          unnest($3::text[]), unnest($4::text[]), unnest($5::text[]), unnest($6::float8[]), unnest($7::int[]),
          unnest($8::int[]), string_to_table($9, E'\\n'), string_to_table($10, E'\\n'), string_to_table($11, E'\\n')
        ) AS sent(lane, event, attempt, "startedAt", "durationMs", status, request, headers, response),
        LATERAL (
          SELECT ctid AS place FROM hooklane.pending
          WHERE subscription_id = sent.lane AND event_id = sent.event AND generation = 0 AND starts_with(track, 'new') OFFSET 0
        ) AS delivery
        WHERE ${stillHeld('sent.lane')} AND ${ALL_WORKERS_ARE_CURRENT} OFFSET 0
      ) AS target
      WHERE pending.ctid = target.place RETURNING target.*, type, true AS succeeded
    ),
    filed AS (
      INSERT INTO hooklane.successes (subscription_number, started_at, duration_ms, status_code, event_id, attempt_id, type,
        request, request_headers, response, written_by, written_after)
      SELECT ${numberOf('lane')}, ${fromMs('"startedAt"')}, "durationMs", status, event, attempt, type,
        request, headers, response, pg_current_xact_id(), ${SNAPSHOT}
      FROM finished
    ),
    counted AS (${countAttempts('finished')})
    SELECT count(*)::int AS written FROM finished`,
};

const NOT_WRITTEN: Statement = {
  name: 'successes-not-written',
  text: `
    SELECT attempt AS id FROM unnest($1::text[], $2::text[], $3::text[]) AS sent(lane, event, attempt)
    WHERE attempt IS DISTINCT FROM (
      SELECT attempt_id FROM hooklane.successes WHERE subscription_number = ${numberOf('lane')} AND event_id = event
    )`,
};

/**
 * Returns those that it could not write, which is rare: a lane was lost, or a row changed while its request was in flight.
 * It can be run twice.
 */
export async function writeSuccesses(
  sql: Sql,
  workerId: string,
  lanes: LaneHold[],
  successes: FirstSuccess[],
): Promise<FirstSuccess[]> {
  if (successes.length === 0) return [];
  const keys = [
    arrayOf(successes.map(({ subscriptionId }) => subscriptionId)),
    arrayOf(successes.map(({ eventId }) => eventId)),
    arrayOf(successes.map(({ attemptId }) => attemptId)),
  ];
  const [result] = await sql.run<{ written: number }>(WRITE_SUCCESSES, [
    workerId,
    JSON.stringify(lanes),
    ...keys,
    arrayOf(successes.map(({ startedAt }) => startedAt)),
    arrayOf(successes.map(({ durationMs }) => durationMs)),
    arrayOf(successes.map(({ statusCode }) => statusCode)),
    successes.map(({ exchange }) => exchange.request).join('\n'),
    successes.map(({ exchange }) => exchange.requestHeaders).join('\n'),
    successes.map(({ exchange }) => exchange.response).join('\n'),
  ]);
  if (result?.written === successes.length) return [];
  const left = new Set((await sql.run<{ id: string }>(NOT_WRITTEN, keys)).map(({ id }) => id));
  return successes.filter(({ attemptId }) => left.has(attemptId));
}
