import { timeOfId } from '../../core/ids/id.js';
import { days } from '../../core/time/duration.js';
import { arrayOf, fromMs, SNAPSHOT, type Sql, type Statement } from '../../infrastructure/database/sql.js';
import { numberOf } from '../../resources/subscriptions/subscription-number.sql.js';
import type { LaneHold } from '../lanes/due-delivery.js';
import { FENCE, stillHeld } from '../lanes/fencing.sql.js';
import { ALL_WORKERS_ARE_CURRENT } from '../../resources/subscriptions/stored-configuration.js';
import type { Attempt, RecordedRequest, RecordedResponse } from '../sending/attempt.js';
import { countAttempts } from './count-attempts.sql.js';
import { isPackable, packExchange } from './packed-exchange.js';
import type { DeliveryOutcome } from './write-outcomes.sql.js';

/** A delivery that succeeded at once, which one row of `successes` can hold together with its attempt. */
export interface FirstSuccess extends DeliveryOutcome {
  eventIds: [string];
  eventTypes: [string];
  attempt: Attempt & { request: RecordedRequest; response: RecordedResponse };
}

const dayOf = (id: string): number => Math.floor(timeOfId(id) / days(1));

export function isFirstSuccess(outcome: DeliveryOutcome): outcome is FirstSuccess {
  const { attempt, batchId, generation, eventIds, eventTypes } = outcome;
  if (!eventTypes) return false;
  if (!attempt?.succeeded || attempt.number > 1 || attempt.manual || batchId !== null || generation !== 0) return false;
  const { id, request, response } = attempt;
  return (
    request !== null && response !== null && isPackable(request, response) && dayOf(id) === dayOf(eventIds[0] ?? '')
  );
}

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
    arrayOf(successes.map(({ laneId }) => laneId)),
    arrayOf(successes.map(({ eventIds }) => eventIds[0])),
    arrayOf(successes.map(({ attempt }) => attempt.id)),
  ];
  const packed = successes.map(({ laneId, eventIds, eventTypes, attempt }) =>
    packExchange(attempt.request, attempt.response, {
      subscriptionId: laneId,
      eventId: eventIds[0],
      type: eventTypes[0],
      startedAt: attempt.startedAt,
    }),
  );
  const [result] = await sql.run<{ written: number }>(WRITE_SUCCESSES, [
    workerId,
    JSON.stringify(lanes),
    ...keys,
    arrayOf(successes.map(({ attempt }) => attempt.startedAt)),
    arrayOf(successes.map(({ attempt }) => attempt.durationMs)),
    arrayOf(successes.map(({ attempt }) => attempt.statusCode ?? 0)),
    packed.map(({ request }) => request).join('\n'),
    packed.map(({ requestHeaders }) => requestHeaders).join('\n'),
    packed.map(({ response }) => response).join('\n'),
  ]);
  if (result?.written === successes.length) return [];
  const left = new Set((await sql.run<{ id: string }>(NOT_WRITTEN, keys)).map(({ id }) => id));
  return successes.filter(({ attempt }) => left.has(attempt.id));
}
