// A delivery that succeeded at once is a row of `successes`. These read it together with the other tables.
const SUCCESSES = 'hooklane.successes JOIN hooklane.subscriptions s ON s.number = subscription_number';

export const ALL_ATTEMPTS = `(
  SELECT subscription_id, started_at FROM hooklane.attempts UNION ALL SELECT s.id, started_at FROM ${SUCCESSES}
) AS attempts`;

export const FINISHED_DELIVERIES = `(
  SELECT subscription_id, event_id, finished_at FROM hooklane.deliveries
  UNION ALL SELECT s.id, event_id, started_at + duration_ms * interval '1 ms' FROM ${SUCCESSES} WHERE NOT requeued
) AS deliveries`;
