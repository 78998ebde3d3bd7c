import { timeOfId } from '../../core/ids/id.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import type { Exhausted } from './stats.schemas.js';

// Reading this many takes tens of milliseconds, and a page asks every few seconds.
const MOST_READ = 50_000;

/** The deliveries that ran out of retries and have not been sent again, oldest event first. */
export async function exhaustedOf(sql: Sql, subscriptionId: string): Promise<Exhausted> {
  const [row] = await sql.run<{ read: number; count: number; oldest: string | null; last: Date | null }>(
    `SELECT count(*)::int AS read, count(*) FILTER (WHERE exhausted)::int AS count,
            min(event_id) FILTER (WHERE exhausted) AS oldest, max(finished_at) FILTER (WHERE exhausted) AS last
     FROM (
       SELECT event_id, finished_at, reason = 'exhausted' AS exhausted FROM hooklane.deliveries
       WHERE subscription_id = $1 AND status = 'failed' ORDER BY event_id LIMIT ${MOST_READ}
     ) failed`,
    [subscriptionId],
  );
  return {
    count: row?.count ?? 0,
    capped: row?.read === MOST_READ,
    since: row?.oldest ? new Date(timeOfId(row.oldest)).toISOString() : null,
    lastAt: row?.last?.toISOString() ?? null,
  };
}
