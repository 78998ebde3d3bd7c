import type { BreakerPolicy } from './policy.js';

interface Bucket {
  start: number;
  succeeded: number;
  failed: number;
  firstFailureAt: number | null;
}

/** What the breaker knows of an endpoint's recent attempts. It is plain JSON, as it is kept in the lane's row. */
export interface AttemptStats {
  buckets: Bucket[];
  /** The run of equal outcomes that the last attempt belongs to. */
  streak: { succeeded: boolean; length: number; since: number };
  lastError: string | null;
  /** Whether an application's event, and not only Hooklane's own, was tried since the last change of state. */
  sawApplicationEvent: boolean;
}

export interface ObservedAttempt {
  startedAt: number;
  /** Null for a success. */
  error: string | null;
  operational: boolean;
}

// The window slides in steps of this fraction of itself: a minute, by default.
const BUCKETS_PER_WINDOW = 15;

export function emptyAttemptStats(): AttemptStats {
  return { buckets: [], streak: { succeeded: true, length: 0, since: 0 }, lastError: null, sawApplicationEvent: false };
}

/** Changes `record` in place, as this runs for every attempt. */
export function countAttempt(record: AttemptStats, attempt: ObservedAttempt, policy: BreakerPolicy, now: number): void {
  const succeeded = attempt.error === null;
  let bucket = record.buckets.at(-1);
  if (!bucket || now - bucket.start >= policy.windowMs / BUCKETS_PER_WINDOW) {
    bucket = { start: now, succeeded: 0, failed: 0, firstFailureAt: null };
    record.buckets = [...bucketsInWindow(record, policy, now), bucket];
  }
  if (succeeded) {
    bucket.succeeded++;
  } else {
    bucket.failed++;
    bucket.firstFailureAt ??= attempt.startedAt;
    record.lastError = attempt.error;
  }
  if (record.streak.succeeded === succeeded && record.streak.length > 0) record.streak.length++;
  else record.streak = { succeeded, length: 1, since: succeeded ? now : attempt.startedAt };
  record.sawApplicationEvent ||= !attempt.operational;
}

export function bucketsInWindow(record: AttemptStats, policy: BreakerPolicy, now: number): Bucket[] {
  return record.buckets.filter(({ start }) => now - start < policy.windowMs);
}
