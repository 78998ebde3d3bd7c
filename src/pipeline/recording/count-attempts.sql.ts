import { fromMs } from '../../infrastructure/database/sql.js';

/** SQL that adds attempts to the totals of their minute. Each row has `lane`, `startedAt`, `durationMs` and `succeeded`. */
export const countAttempts = (rows: string): string => `
  INSERT INTO hooklane.attempt_minutes AS total (minute, total_ms, slowest_ms, succeeded, failed, subscription_id)
  SELECT date_trunc('minute', ${fromMs('"startedAt"')}), sum("durationMs"), max("durationMs"),
         count(*) FILTER (WHERE succeeded), count(*) FILTER (WHERE NOT succeeded), lane
  FROM ${rows} GROUP BY 1, lane
  ON CONFLICT (subscription_id, minute) DO UPDATE
  SET total_ms = total.total_ms + excluded.total_ms, slowest_ms = greatest(total.slowest_ms, excluded.slowest_ms),
      succeeded = total.succeeded + excluded.succeeded, failed = total.failed + excluded.failed`;
