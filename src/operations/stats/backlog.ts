import { timeOfId } from '../../core/ids/id.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import type { Backlog } from './stats.schemas.js';

// A running total would be a write on the hot path. Instead a request counts this many rows at most, which takes tens
// of milliseconds, and estimates what lies beyond.
const MOST_COUNTED = 150_000;

// About 50,000 rows. A table no larger than this is read whole, and its "estimate" is exact.
const SAMPLE_BYTES = 8 * 1024 * 1024;

export const NO_BACKLOG: Backlog = { count: 0, estimated: false, oldestAgeMs: null };

interface Size {
  count: number;
  estimated: boolean;
}

const oldestOf = (subscriptionId: string): string =>
  `SELECT event_id FROM hooklane.pending WHERE subscription_id = ${subscriptionId} ORDER BY event_id LIMIT 1`;

const ageOf = (eventId: string | null | undefined, now: number): number | null =>
  eventId ? Math.max(0, now - timeOfId(eventId)) : null;

/** The backlog of each subscription, in the order given. */
export async function backlogsOf(sql: Sql, subscriptionIds: string[], now: number): Promise<Backlog[]> {
  const cap = Math.ceil(MOST_COUNTED / Math.max(1, subscriptionIds.length));
  // The order keeps the count on the index. A scan of the table could pass a million rows of another subscription.
  const rows = await sql.run<{ id: string; count: number; oldest: string | null }>(
    `SELECT id, (${oldestOf('s.id')}) AS oldest, (
       SELECT count(*)::int FROM (SELECT FROM hooklane.pending WHERE subscription_id = s.id ORDER BY event_id LIMIT $2) p
     )
     FROM unnest($1::text[]) WITH ORDINALITY s (id, position) ORDER BY position`,
    [subscriptionIds, cap],
  );
  const sample = rows.some(({ count }) => count === cap) ? await takeSample(sql) : undefined;
  return rows.map(({ id, count, oldest }) => ({
    ...(sample && count === cap ? sample.scale(sample.counts.get(id) ?? 0, cap) : { count, estimated: false }),
    oldestAgeMs: ageOf(oldest, now),
  }));
}

export async function systemBacklog(sql: Sql, now: number): Promise<Backlog> {
  const [row] = await sql.run<{ oldest: string | null }>(
    `SELECT min((${oldestOf('s.id')})) AS oldest FROM hooklane.subscriptions s WHERE deleted_at IS NULL`,
  );
  return { ...(await systemBacklogSize(sql)), oldestAgeMs: ageOf(row?.oldest, now) };
}

export async function systemBacklogSize(sql: Sql): Promise<Size> {
  const [{ count } = { count: 0 }] = await sql.run<{ count: number }>(
    'SELECT count(*)::int FROM (SELECT FROM hooklane.pending ORDER BY subscription_id, event_id LIMIT $1) p',
    [MOST_COUNTED],
  );
  if (count < MOST_COUNTED) return { count, estimated: false };
  const sample = await takeSample(sql);
  const sampled = [...sample.counts.values()].reduce((total, rows) => total + rows, 0);
  return sample.scale(sampled, count);
}

interface Sample {
  /** Rows in the sample, by subscription. */
  counts: Map<string, number>;
  scale(sampled: number, atLeast: number): Size;
}

async function takeSample(sql: Sql): Promise<Sample> {
  const [{ share } = { share: 1 }] = await sql.run<{ share: number }>(
    `SELECT $1::float8 / greatest($1, pg_relation_size('hooklane.pending')) AS share`,
    [SAMPLE_BYTES],
  );
  // A fixed seed reads the same pages each time, so that a backlog that stands still does not seem to move.
  const rows = await sql.run<{ id: string; count: number }>(
    `SELECT subscription_id AS id, count(*)::int FROM hooklane.pending TABLESAMPLE SYSTEM ($1) REPEATABLE (0) GROUP BY 1`,
    [share * 100],
  );
  return {
    counts: new Map(rows.map(({ id, count }) => [id, count])),
    scale: (sampled, atLeast) => ({ count: Math.max(atLeast, Math.round(sampled / share)), estimated: share < 1 }),
  };
}
