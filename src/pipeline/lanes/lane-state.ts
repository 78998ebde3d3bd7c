import type { BreakerHistory } from '../../core/breaker/breaker.js';
import type { BatchSizeLimit } from '../../core/flow/batch-size-limit.js';
import type { ConcurrencyWindow } from '../../core/flow/concurrency-window.js';
import type { LearnedPace } from '../../core/flow/learned-pace.js';
import type { SentRequests } from '../../core/flow/rate-window.js';
import type { Sql } from '../../infrastructure/database/sql.js';

/**
 * What is stored in the lane's row, so that the next holder has it. A holder of the first release keeps only the
 * required members, so anything newer is optional and sits at the top, where it is dropped and cannot go stale.
 */
export interface LaneState extends BreakerHistory {
  restartedAt: number;
  pace: ConcurrencyWindow;
  spent: SentRequests[];
  learnedPace?: LearnedPace;
  batchLimit?: BatchSizeLimit;
}

/** When the outage that an active subscription last recovered from is over, or null if none is on record. */
export async function storedEndOfOutage(sql: Sql, subscriptionId: string): Promise<number | null> {
  const [row] = await sql.run<{ endsAt: number | null }>(
    `SELECT (state #>> '{outage,endsAt}')::float8 AS "endsAt" FROM hooklane.lanes WHERE id = $1`,
    [subscriptionId],
  );
  return row?.endsAt ?? null;
}
