import { fromMs, SNAPSHOT, type Sql } from '../../infrastructure/database/sql.js';
import type { Attempt } from '../sending/attempt.js';
import { ERASED_ERROR, ERASED_REQUEST, ERASED_RESPONSE } from './erased-attempts.sql.js';

/**
 * SQL for the rows of `attemptValues`, which are the parameters from `$first` on. Requests and responses travel as
 * lines, so that neither side escapes or parses them.
 */
export const attemptRows = (first: number): string => `
  ROWS FROM (
    json_to_recordset($${first}) AS (id text, lane text, "eventIds" text, "batchId" text, number int, "startedAt" float8,
      "durationMs" int, succeeded boolean, "statusCode" int, error text, test boolean, manual boolean,
      "nextAttemptAt" float8),
    string_to_table($${first + 1}, E'\\n'),
    string_to_table($${first + 2}, E'\\n')
  ) AS attempt(id, lane, "eventIds", "batchId", number, "startedAt", "durationMs", succeeded, "statusCode", error, test,
    manual, "nextAttemptAt", request, response)`;

/** SQL that inserts the rows of `attempt`. Those for which `isWhole` is false are stored as erased. */
export const insertAttempts = (isWhole = 'true'): string => `
  INSERT INTO hooklane.attempts (id, subscription_id, event_ids, batch_id, number, started_at, duration_ms, succeeded,
    status_code, test, manual, next_attempt_at, error, request, response, written_after)
  SELECT id, lane, string_to_array("eventIds", ','), "batchId", number, ${fromMs('"startedAt"')}, "durationMs", succeeded,
    "statusCode", test IS TRUE, manual, ${fromMs('"nextAttemptAt"')},
    CASE WHEN ${isWhole} THEN error ELSE ${ERASED_ERROR} END,
    CASE WHEN ${isWhole} THEN nullif(request, 'null') ELSE ${ERASED_REQUEST} END,
    CASE WHEN ${isWhole} THEN nullif(response, 'null') ELSE ${ERASED_RESPONSE} END,
    ${SNAPSHOT}
  FROM attempt`;

export function attemptValues(attempts: Attempt[]): string[] {
  // What is undefined is left out of the JSON, and read as null.
  const rows = attempts.map((attempt) => ({
    id: attempt.id,
    lane: attempt.subscriptionId,
    eventIds: attempt.eventIds.join(),
    batchId: attempt.batchId ?? undefined,
    number: attempt.number,
    startedAt: attempt.startedAt,
    durationMs: attempt.durationMs,
    succeeded: attempt.succeeded,
    statusCode: attempt.statusCode,
    error: attempt.error ? JSON.stringify(attempt.error) : undefined,
    test: attempt.test || undefined,
    manual: attempt.manual || undefined,
    nextAttemptAt: attempt.nextAttemptAt ?? undefined,
  }));
  return [
    JSON.stringify(rows),
    attempts.map(({ request }) => JSON.stringify(request)).join('\n'),
    attempts.map(({ response }) => JSON.stringify(response)).join('\n'),
  ];
}

/** For attempts that belong to no delivery. A lane's are written with their outcomes. */
export async function saveAttempts(sql: Sql, attempts: Attempt[]): Promise<void> {
  await sql.run(`WITH attempt AS (SELECT * FROM ${attemptRows(1)}) ${insertAttempts()}`, attemptValues(attempts));
}
