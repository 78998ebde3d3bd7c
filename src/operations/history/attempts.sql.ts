import { firstIdAt } from '../../core/ids/id.js';
import { minutes, seconds } from '../../core/time/duration.js';
import { toMs } from '../../infrastructure/database/sql.js';
import { unpackExchange } from '../../pipeline/recording/packed-exchange.js';
import type { Attempt } from '../../pipeline/sending/attempt.js';
import { numberOf } from '../../resources/subscriptions/subscription-number.sql.js';
import type { AttemptFilters } from './history.schemas.js';
import type { WhereClause } from './where-clause.js';

// An id holds the time at which its attempt ended: within the longest timeout of its start, with room to spare, and
// before the start only by a correction of the clock.
export const LATEST_END = minutes(2);
export const EARLIEST_END = -seconds(1);

// Somebody asked for a test, too.
const IS_MANUAL = '(test OR manual IS TRUE)';

type JsonColumn = 'error' | 'request' | 'response';
export type AttemptRow = Omit<Attempt, JsonColumn> &
  Record<JsonColumn | 'requestHeaders' | 'packedType', string | null>;

// `packed_type` is the event's type in a row of `successes`, whose request and response are packed, and null in any other.
const RECORDED = '(SELECT *, NULL AS request_headers, NULL AS packed_type FROM hooklane.attempts) recorded';

const firstSuccesses = (subscriptionId: string, condition: string): string => `(
  SELECT ${subscriptionId}::text COLLATE "C" AS subscription_id, attempt_id AS id, ARRAY[event_id] AS event_ids,
         NULL AS batch_id, 1 AS number, started_at, duration_ms, true AS succeeded, status_code::int, NULL AS error,
         request, request_headers, response, type AS packed_type, false AS test, false AS manual,
         NULL::timestamptz AS next_attempt_at, written_by, written_after
  FROM hooklane.successes WHERE subscription_number = ${numberOf(subscriptionId)} AND ${condition}
) first_successes`;

/**
 * Where a subscription's attempts are. A query must still compare `subscription_id`. `successes` is partitioned by event,
 * so a query that knows the event's id reads less.
 */
export const attemptsOf = (subscriptionId: string, eventId?: string): string[] => [
  RECORDED,
  firstSuccesses(subscriptionId, eventId === undefined ? 'true' : `event_id = ${eventId}`),
];

export const ATTEMPT_COLUMNS = `
  id, subscription_id AS "subscriptionId", event_ids AS "eventIds", batch_id AS "batchId", number,
  ${toMs('started_at')} AS "startedAt", duration_ms AS "durationMs", succeeded, status_code AS "statusCode",
  error, request, request_headers AS "requestHeaders", response, packed_type AS "packedType", test, manual IS TRUE AS manual,
  ${toMs('next_attempt_at')} AS "nextAttemptAt"`;

export function attemptOf({ packedType: type, error, request, requestHeaders, response, ...row }: AttemptRow): Attempt {
  const {
    subscriptionId,
    startedAt,
    eventIds: [eventId = ''],
  } = row;
  const exchange =
    type !== null && request !== null
      ? unpackExchange({ request, requestHeaders, response }, { subscriptionId, eventId, type, startedAt })
      : {
          request: JSON.parse(request ?? 'null') as Attempt['request'],
          response: JSON.parse(response ?? 'null') as Attempt['response'],
        };
  return { ...row, ...exchange, error: JSON.parse(error ?? 'null') as Attempt['error'] };
}

/** The filters that an index serves. */
export function addIndexedFilters(where: WhereClause, { since, until, outcome, statusClass }: AttemptFilters): void {
  if (outcome) where.add(outcome === 'succeeded' ? 'succeeded' : 'NOT succeeded');
  if (statusClass === 'none') where.add('NOT succeeded');
  if (since !== undefined) {
    where.compare('started_at', '>=', new Date(since)).compare('id', '>=', firstIdAt('att', since + EARLIEST_END));
  }
  if (until !== undefined) {
    where.compare('started_at', '<', new Date(until)).compare('id', '<', firstIdAt('att', until + LATEST_END));
  }
}

export function addOtherFilters(where: WhereClause, { statusClass, trigger }: AttemptFilters): void {
  if (statusClass === 'none') where.add('status_code IS NULL');
  else if (statusClass) where.compare('status_code / 100', '=', Number.parseInt(statusClass));
  if (trigger) where.compare(IS_MANUAL, '=', trigger === 'manual');
}
