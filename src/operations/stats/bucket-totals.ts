import { fromMs, type Sql, toMs } from '../../infrastructure/database/sql.js';
import type { Period } from './period.js';
import { type RolledUpSpan, ROLLED_SPANS, segmentsOf, totalsBy } from './spans.js';
import type { Totals } from './stats.schemas.js';

/** The attempts of one bucket. */
export interface BucketTotals {
  succeeded: number;
  failed: number;
  totalMs: number;
  slowestMs: number;
}

type BucketRow = [index: number, succeeded: number, failed: number, totalMs: number, slowestMs: number];

const NO_ATTEMPTS: BucketTotals = { succeeded: 0, failed: 0, totalMs: 0, slowestMs: 0 };

/** SQL for the period's buckets as one JSON value: a thousand series are too many rows for the driver to read quickly. */
async function bucketsWhere(sql: Sql, period: Period, condition: string): Promise<string> {
  const rolled = await sql.run<RolledUpSpan>(
    `SELECT span AS "spanMs",
            coalesce((SELECT ${toMs('max(start)')} + span FROM hooklane.attempt_totals WHERE span_ms = span), 0) AS until
     FROM unnest($1::int[]) span ORDER BY span`,
    [ROLLED_SPANS],
  );
  const segments = segmentsOf(period, rolled).map(
    ({ spanMs, since, until }) => `
      SELECT * FROM (${totalsBy(spanMs)}) totals
      WHERE start >= ${fromMs(String(since))} AND start < ${fromMs(String(until))} AND ${condition}`,
  );
  return `
    SELECT json_agg(json_build_array(index, succeeded, failed, total_ms, slowest_ms)) AS buckets FROM (
      SELECT floor((date_part('epoch', start) * 1000 - $1) / $2)::int AS index, sum(succeeded) AS succeeded,
             sum(failed) AS failed, sum(total_ms::float8) AS total_ms, max(slowest_ms) AS slowest_ms
      FROM (${segments.join(' UNION ALL ')}) segments GROUP BY 1
    ) buckets`;
}

const valuesOf = ({ starts, bucketMs }: Period): unknown[] => [starts[0], bucketMs];

function spread(period: Period, rows: BucketRow[] | null | undefined): BucketTotals[] {
  const buckets = period.starts.map(() => NO_ATTEMPTS);
  for (const [index, succeeded, failed, totalMs, slowestMs] of rows ?? []) {
    buckets[index] = { succeeded, failed, totalMs, slowestMs };
  }
  return buckets;
}

/** The totals of each of the period's buckets, for each subscription in the order given. */
export async function bucketTotalsOf(sql: Sql, subscriptionIds: string[], period: Period): Promise<BucketTotals[][]> {
  const rows = await sql.run<{ buckets: BucketRow[] | null }>(
    `SELECT (${await bucketsWhere(sql, period, 'subscription_id = s.id')})
     FROM unnest($3::text[]) WITH ORDINALITY s (id, position) ORDER BY position`,
    [...valuesOf(period), subscriptionIds],
  );
  return rows.map(({ buckets }) => spread(period, buckets));
}

export async function systemBucketTotals(sql: Sql, period: Period): Promise<BucketTotals[]> {
  const [row] = await sql.run<{ buckets: BucketRow[] | null }>(
    await bucketsWhere(sql, period, 'true'),
    valuesOf(period),
  );
  return spread(period, row?.buckets);
}

export function totalsOf(buckets: BucketTotals[]): Totals {
  const sum = (field: keyof BucketTotals): number => buckets.reduce((total, bucket) => total + bucket[field], 0);
  const [succeeded, failed] = [sum('succeeded'), sum('failed')];
  const attempts = succeeded + failed;
  if (attempts === 0) return { succeeded, failed, successRate: null, meanLatencyMs: null, slowestLatencyMs: null };
  return {
    succeeded,
    failed,
    successRate: succeeded / attempts,
    meanLatencyMs: Math.round(sum('totalMs') / attempts),
    slowestLatencyMs: Math.max(...buckets.map(({ slowestMs }) => slowestMs)),
  };
}
