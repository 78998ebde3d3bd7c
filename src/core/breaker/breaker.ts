// The breaker moves a subscription between three states, and never out of the last:
//
//   active ──▶ failing ──▶ failed        A 410, or running out of retries under failOnExhaustion,
//      ▲──────────┘                      goes straight to failed.
//
// It is asked after each attempt, and again at the time that it names, since time alone can change its answer.
import { seconds } from '../time/duration.js';
import type { BreakerPolicy, TripReason } from './policy.js';
import { bucketsInWindow, type TrackRecord } from './attempt-stats.js';

export interface Standing {
  status: 'active' | 'failing';
  statusChangedAt: number;
  outageStartedAt: number | null;
}

export type Transition =
  | { to: 'failing' | 'failed'; reason: TripReason; outageStartedAt: number }
  | { to: 'active'; reason: 'recovered'; outageStartedAt: null };

export type Verdict = Transition | { to: null; reviewAt: number };

// One lucky answer among many failures is no recovery. A quiet endpoint may get no second attempt, though, so one
// success also counts once it has stood for a moment.
const SUCCESSES_TO_RECOVER = 3;
const SUCCESS_STANDS_AFTER = seconds(1);

export function review(standing: Standing, record: TrackRecord, policy: BreakerPolicy, now: number): Verdict {
  return standing.status === 'active'
    ? reviewActive(record, policy, now)
    : reviewFailing(standing, record, policy, now);
}

export function failAtOnce(standing: Standing, record: TrackRecord, reason: 'gone' | 'exhausted'): Transition {
  return { to: 'failed', reason, outageStartedAt: standing.outageStartedAt ?? record.streak.since };
}

function reviewActive(record: TrackRecord, policy: BreakerPolicy, now: number): Verdict {
  const { streak } = record;
  if (streak.succeeded) return { to: null, reviewAt: Infinity };

  const buckets = bucketsInWindow(record, policy, now);
  const failed = buckets.reduce((sum, bucket) => sum + bucket.failed, 0);
  const attempts = buckets.reduce((sum, bucket) => sum + bucket.succeeded, failed);
  if (attempts >= policy.minAttempts && failed / attempts >= policy.failureRate) {
    const outageStartedAt = Math.min(streak.since, ...buckets.map((bucket) => bucket.firstFailureAt ?? Infinity));
    return { to: 'failing', reason: 'failure_rate', outageStartedAt };
  }

  const tripsAt = streak.length >= policy.minAttempts ? streak.since + policy.windowMs : Infinity;
  if (now >= tripsAt) return { to: 'failing', reason: 'consecutive_failures', outageStartedAt: streak.since };
  return { to: null, reviewAt: tripsAt };
}

function reviewFailing(standing: Standing, { streak }: TrackRecord, policy: BreakerPolicy, now: number): Verdict {
  if (streak.succeeded && streak.length > 0) {
    const recoversAt = streak.length >= SUCCESSES_TO_RECOVER ? now : streak.since + SUCCESS_STANDS_AFTER;
    return now >= recoversAt
      ? { to: 'active', reason: 'recovered', outageStartedAt: null }
      : { to: null, reviewAt: recoversAt };
  }
  const failsAt = standing.statusChangedAt + policy.failAfterMs;
  if (now < failsAt) return { to: null, reviewAt: failsAt };
  const outageStartedAt = standing.outageStartedAt ?? standing.statusChangedAt;
  return { to: 'failed', reason: 'failing_too_long', outageStartedAt };
}
