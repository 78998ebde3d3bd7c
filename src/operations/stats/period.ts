import { invalidField } from '../../core/problems/problem.js';
import { days, durationMs, formatDuration, minutes } from '../../core/time/duration.js';

export interface PeriodQuery {
  since?: number;
  until?: number;
  bucket?: string;
}

export interface BucketCounts {
  /** Without a `bucket`, the finest size is chosen that divides the period into no more than this. */
  usual: number;
  most: number;
}

export interface Period {
  since: number;
  until: number;
  bucketMs: number;
  /** Where each bucket starts. They are multiples of its size, so a chart's bars stay put as time passes. */
  starts: number[];
}

const DEFAULT_LENGTH = days(1);
const ROUND_BUCKETS = ['1m', '5m', '15m', '1h', '3h', '6h', '12h', '1d', '7d'].map(durationMs);

export const roundDown = (time: number, step: number): number => Math.floor(time / step) * step;
export const roundUp = (time: number, step: number): number => Math.ceil(time / step) * step;

/** Attempts are counted by the minute, so the period is widened to whole minutes. */
export function periodOf(query: PeriodQuery, now: number, counts: BucketCounts): Period {
  const until = roundUp(query.until ?? now + 1, minutes(1));
  const since = roundDown(query.since ?? until - DEFAULT_LENGTH, minutes(1));
  if (since >= until) {
    throw invalidField('since', query.until === undefined ? 'must not be in the future' : 'must be before until');
  }
  const bucketMs = query.bucket === undefined ? roundBucket((until - since) / counts.usual) : durationMs(query.bucket);
  if (bucketMs % minutes(1) !== 0) throw invalidField('bucket', 'must be a whole number of minutes');
  if ((until - since) / bucketMs > counts.most) {
    const least = formatDuration(roundUp((until - since) / counts.most, minutes(1)));
    throw invalidField('bucket', `must be at least ${least} for this period, as the limit is ${counts.most} buckets`);
  }
  const first = roundDown(since, bucketMs);
  const length = Math.ceil((until - first) / bucketMs);
  return { since, until, bucketMs, starts: Array.from({ length }, (_, index) => first + index * bucketMs) };
}

function roundBucket(least: number): number {
  return ROUND_BUCKETS.find((size) => size >= least) ?? roundUp(least, days(1));
}
