// The breaker moves a subscription between three states, and never out of the last:
//
//   active ──▶ failing ──▶ failed        A 410, or running out of retries under failOnExhaustion,
//      ▲──────────┘                      goes straight to failed.
//
// It is asked after each attempt, and again at the time that it names, since time alone can change its answer.
import { seconds } from '../time/duration.js';
import { bucketsInWindow, type AttemptStats } from './attempt-stats.js';
import type { BreakerPolicy, TripReason } from './policy.js';

export interface BreakerState {
  status: 'active' | 'failing';
  statusChangedAt: number;
  outageStartedAt: number | null;
}

export type BreakerTransition =
  | { to: 'failing' | 'failed'; reason: TripReason; outageStartedAt: number }
  | { to: 'active'; reason: 'recovered'; outageStartedAt: null };

export type BreakerDecision = BreakerTransition | { to: null; reviewAt: number };

// One lucky answer among many failures is no recovery. A quiet endpoint may get no second attempt, though, so one
// success also counts once it has stood for a moment.
const SUCCESSES_TO_RECOVER = 3;
const SUCCESS_STANDS_AFTER = seconds(1);

export function evaluateBreaker(
  state: BreakerState,
  record: AttemptStats,
  policy: BreakerPolicy,
  now: number,
): BreakerDecision {
  return state.status === 'active' ? evaluateActive(record, policy, now) : evaluateFailing(state, record, policy, now);
}

export function failAtOnce(state: BreakerState, record: AttemptStats, reason: 'gone' | 'exhausted'): BreakerTransition {
  return { to: 'failed', reason, outageStartedAt: state.outageStartedAt ?? record.streak.since };
}

function evaluateActive(record: AttemptStats, policy: BreakerPolicy, now: number): BreakerDecision {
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

function evaluateFailing(
  state: BreakerState,
  { streak }: AttemptStats,
  policy: BreakerPolicy,
  now: number,
): BreakerDecision {
  if (streak.succeeded && streak.length > 0) {
    const recoversAt = streak.length >= SUCCESSES_TO_RECOVER ? now : streak.since + SUCCESS_STANDS_AFTER;
    return now >= recoversAt
      ? { to: 'active', reason: 'recovered', outageStartedAt: null }
      : { to: null, reviewAt: recoversAt };
  }
  const failsAt = state.statusChangedAt + policy.failAfterMs;
  if (now < failsAt) return { to: null, reviewAt: failsAt };
  const outageStartedAt = state.outageStartedAt ?? state.statusChangedAt;
  return { to: 'failed', reason: 'failing_too_long', outageStartedAt };
}
