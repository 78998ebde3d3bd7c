import { days, hours, minutes } from '../../core/time/duration.js';
import { type Period, roundDown, roundUp } from './period.js';

/** Attempts are counted by the minute as they are recorded. */
export const MINUTE = minutes(1);
/** Each of these is added up later from the span before it. */
export const ROLLED_SPANS = [hours(1), days(1)];

/** How far the totals of one span reach. */
export interface RolledUpSpan {
  spanMs: number;
  until: number;
}

/** A part of a period that is read from the totals of one span. */
export interface PeriodSegment {
  spanMs: number;
  since: number;
  until: number;
}

/** Covers a period with the longest spans that are rolled up and fit its buckets, and the ends with shorter ones. */
export function segmentsOf(period: Omit<Period, 'starts'>, shortestFirst: RolledUpSpan[]): PeriodSegment[] {
  const { since, until, bucketMs } = period;
  if (since >= until) return [];
  const longest = shortestFirst.at(-1);
  if (!longest) return [{ spanMs: MINUTE, since, until }];

  const { spanMs } = longest;
  const shorter = shortestFirst.slice(0, -1);
  const middle = { spanMs, since: roundUp(since, spanMs), until: Math.min(roundDown(until, spanMs), longest.until) };
  if (bucketMs % spanMs !== 0 || middle.since >= middle.until) return segmentsOf(period, shorter);
  return [
    ...segmentsOf({ bucketMs, since, until: middle.since }, shorter),
    middle,
    ...segmentsOf({ bucketMs, since: middle.until, until }, shorter),
  ];
}

/** SQL for the totals of one span, with the same columns whichever it is. */
export function totalsBy(spanMs: number): string {
  const columns = 'subscription_id, succeeded, failed, total_ms, slowest_ms';
  return spanMs === MINUTE
    ? `SELECT minute AS start, ${columns} FROM hooklane.attempt_minutes`
    : `SELECT start, ${columns} FROM hooklane.attempt_totals WHERE span_ms = ${spanMs}`;
}
