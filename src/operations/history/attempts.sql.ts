import { firstIdAt } from '../../core/ids/id.js';
import { minutes, seconds } from '../../core/time/duration.js';
import { toMs } from '../../infrastructure/database/sql.js';
import type { Attempt } from '../../pipeline/sending/attempt.js';
import type { AttemptFilters } from './history.schemas.js';
import type { WhereClause } from './where-clause.js';

// An id holds the time at which its attempt ended: within the longest timeout of its start, with room to spare, and
// before the start only by a correction of the clock.
export const LATEST_END = minutes(2);
export const EARLIEST_END = -seconds(1);

// Somebody asked for a test, too.
const IS_MANUAL = '(test OR manual IS TRUE)';

type JsonColumn = 'error' | 'request' | 'response';
export type AttemptRow = Omit<Attempt, JsonColumn> & Record<JsonColumn, string | null>;

export const ATTEMPT_COLUMNS = `
  id, subscription_id AS "subscriptionId", event_ids AS "eventIds", batch_id AS "batchId", number,
  ${toMs('started_at')} AS "startedAt", duration_ms AS "durationMs", succeeded, status_code AS "statusCode",
  error, request, response, test, manual IS TRUE AS manual, ${toMs('next_attempt_at')} AS "nextAttemptAt"`;

export const attemptOf = (row: AttemptRow): Attempt => ({
  ...row,
  error: JSON.parse(row.error ?? 'null') as Attempt['error'],
  request: JSON.parse(row.request ?? 'null') as Attempt['request'],
  response: JSON.parse(row.response ?? 'null') as Attempt['response'],
});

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
