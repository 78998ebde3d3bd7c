/** The attempts that ended in one slice of time. */
export interface Bucket {
  start: number;
  succeeded: number;
  failed: number;
  firstFailureAt: number | null;
}

export interface AttemptTotals {
  succeeded: number;
  failed: number;
}

/** An endpoint's recent attempts. The first release reads this from the lane's row too, so its members must stay. */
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

// A span slides in steps of this fraction of itself: a minute, for the default window.
const BUCKETS_PER_SPAN = 15;

export function emptyAttemptStats(): AttemptStats {
  return { buckets: [], streak: { succeeded: true, length: 0, since: 0 }, lastError: null, sawApplicationEvent: false };
}

/** Changes `record` in place, as this runs for every attempt. */
export function countAttempt(record: AttemptStats, attempt: ObservedAttempt, windowMs: number, now: number): void {
  const succeeded = attempt.error === null;
  record.buckets = countInBuckets(record.buckets, attempt, windowMs, now);
  if (!succeeded) record.lastError = attempt.error;
  if (record.streak.succeeded === succeeded && record.streak.length > 0) record.streak.length++;
  else record.streak = { succeeded, length: 1, since: succeeded ? now : attempt.startedAt };
  record.sawApplicationEvent ||= !attempt.operational;
}

/** Returns the buckets to keep, which are the same list until a new bucket begins. */
export function countInBuckets(buckets: Bucket[], attempt: ObservedAttempt, spanMs: number, now: number): Bucket[] {
  const last = buckets.at(-1);
  const isOpen = last !== undefined && now - last.start < spanMs / BUCKETS_PER_SPAN;
  const bucket = isOpen ? last : { start: now, succeeded: 0, failed: 0, firstFailureAt: null };
  if (attempt.error === null) {
    bucket.succeeded++;
  } else {
    bucket.failed++;
    bucket.firstFailureAt ??= attempt.startedAt;
  }
  return isOpen ? buckets : [...inSpan(buckets, spanMs, now), bucket];
}

/** The span whose buckets reach back for at least `lengthMs`, as a bucket is dropped whole. */
export function spanCovering(lengthMs: number): number {
  return 1 + (lengthMs * BUCKETS_PER_SPAN) / (BUCKETS_PER_SPAN - 1);
}

export function totalsInSpan(buckets: Bucket[], spanMs: number, now: number): AttemptTotals {
  const totals = { succeeded: 0, failed: 0 };
  for (const { succeeded, failed } of inSpan(buckets, spanMs, now)) {
    totals.succeeded += succeeded;
    totals.failed += failed;
  }
  return totals;
}

function inSpan(buckets: Bucket[], spanMs: number, now: number): Bucket[] {
  return buckets.filter(({ start }) => now - start < spanMs);
}
