// The breaker moves a subscription between three states, and never out of the last:
//
//   active ──▶ failing ──▶ failed        A 410, or running out of retries under failOnExhaustion,
//      ▲──────────┘                      goes straight to failed.
//
// Only a failed attempt moves it to the right. Time alone can only bring a recovery.
import { seconds } from '../time/duration.js';
import {
  type AttemptStats,
  type AttemptTotals,
  countAttempt,
  countInBuckets,
  emptyAttemptStats,
  type ObservedAttempt,
  spanCovering,
  totalsInSpan,
} from './attempt-stats.js';
import { convincingSuccesses, isClearlyBelowFailureRate, reachesFailureRate } from './evidence.js';
import { beginOutage, convincingSilence, endOfOutage, isRecoveryProven, type Outage, stopTimeOf } from './outage.js';
import type { BreakerPolicy, TripReason } from './policy.js';

/** The subscription, as far as the breaker is concerned. */
export interface BreakerState {
  status: 'active' | 'failing';
  statusChangedAt: number;
  outageStartedAt: number | null;
  breaker: BreakerPolicy;
}

export type BreakerTransition =
  | { to: 'failing'; reason: TripReason; outageStartedAt: number; stopsAt: number }
  | { to: 'failed'; reason: TripReason; outageStartedAt: number }
  | { to: 'active'; reason: 'recovered'; outageStartedAt: null };

export type BreakerDecision = BreakerTransition | { to: null; reviewAt: number };

/** The attempts since a failure, for as long as they keep to the failure rate. */
interface FailureRun extends AttemptTotals {
  since: number;
}

/** Plain JSON, kept in the lane's row. The first release stores `record` alone, and the rest is then worked out. */
export interface BreakerHistory {
  record: AttemptStats;
  run?: FailureRun | null;
  outage?: Outage | null;
  lastFailedAt?: number;
}

// Requests that were in flight together have ended by then, so a success among failures is not taken for the last word.
const SUCCESS_STANDS_AFTER = seconds(1);

const NO_CHANGE: BreakerDecision = { to: null, reviewAt: Infinity };

export class Breaker {
  private record: AttemptStats;
  private run: FailureRun | null;
  private outage: Outage | null;
  private lastFailedAt: number | undefined;

  constructor({ record, run, outage = null, lastFailedAt }: BreakerHistory = { record: emptyAttemptStats() }) {
    const { succeeded, since, length } = record.streak;
    this.record = record;
    this.run = run !== undefined || succeeded ? (run ?? null) : { since, failed: length, succeeded: 0 };
    this.outage = outage;
    this.lastFailedAt = lastFailedAt;
  }

  /** Counts an attempt that ended at `now`. */
  afterAttempt(state: BreakerState, attempt: ObservedAttempt, now: number): BreakerDecision {
    const { breaker: policy } = state;
    const outage = this.openOutage(state, now);
    if (outage) outage.buckets = countInBuckets(outage.buckets, attempt, spanCovering(policy.failAfterMs), now);
    const decision =
      attempt.error === null ? this.afterSuccess(state, attempt, now) : this.afterFailure(state, attempt, now);
    if (outage && state.status === 'active') {
      outage.endsAt = endOfOutage(outage, attempt.error === null ? null : (this.run?.since ?? null), policy);
    }
    return decision;
  }

  /** Whether a failing endpoint has recovered by now, or else when to ask again. */
  review(state: BreakerState, now: number): BreakerDecision {
    const { breaker: policy } = state;
    const { streak, buckets } = this.record;
    if (state.status === 'active' || !streak.succeeded || streak.length === 0) return NO_CHANGE;

    const outage = this.outageOf(state);
    const recent = totalsInSpan(buckets, policy.windowMs, now);
    const isClear = isClearlyBelowFailureRate(recent, policy);
    const isDoubtful = outage.hadFalseRecovery && streak.length < convincingSuccesses(policy);
    const recoversAt = streak.since + (isDoubtful ? convincingSilence(outage, policy) : SUCCESS_STANDS_AFTER);
    if (!isClear && now < recoversAt) return { to: null, reviewAt: recoversAt };

    outage.recovery = { at: now, successes: isClear ? recent.succeeded : streak.length };
    outage.endsAt = endOfOutage(outage, null, policy);
    this.run = null;
    return { to: 'active', reason: 'recovered', outageStartedAt: null };
  }

  /** Follows `afterAttempt`, for a failure that stops the sending whatever came before. */
  failAtOnce(state: BreakerState, reason: 'gone' | 'exhausted'): BreakerTransition {
    const outageStartedAt = state.outageStartedAt ?? this.outage?.since ?? this.run?.since ?? this.record.streak.since;
    return { to: 'failed', reason, outageStartedAt };
  }

  /** Starts the record of the next state, and returns what the last one has to tell. */
  enter(to: BreakerTransition['to']): Pick<AttemptStats, 'lastError' | 'sawApplicationEvent'> {
    const { record } = this;
    this.record = to === 'active' ? emptyAttemptStats() : { ...record, sawApplicationEvent: false };
    return record;
  }

  snapshot(): BreakerHistory {
    return { record: this.record, run: this.run, outage: this.outage, lastFailedAt: this.lastFailedAt };
  }

  private afterSuccess(state: BreakerState, attempt: ObservedAttempt, now: number): BreakerDecision {
    countAttempt(this.record, attempt, state.breaker.windowMs, now);
    if (this.outage?.recovery) this.outage.recovery.successes++;
    if (this.run) {
      this.run.succeeded++;
      if (!reachesFailureRate(this.run, state.breaker)) this.run = null;
    }
    return this.review(state, now);
  }

  private afterFailure(state: BreakerState, attempt: ObservedAttempt, now: number): BreakerDecision {
    const { breaker: policy } = state;
    const { succeeded, length, since } = this.record.streak;
    const wasUp = succeeded && length >= convincingSuccesses(policy) && now - since >= SUCCESS_STANDS_AFTER;
    const run = (!wasUp && this.run) || { since: attempt.startedAt, succeeded: 0, failed: 0 };
    const gapMs = wasUp ? 0 : now - (this.lastFailedAt ?? now);
    run.failed++;
    this.run = run;
    this.lastFailedAt = now;
    countAttempt(this.record, attempt, policy.windowMs, now);
    if (this.outage) this.outage.longestGapMs = Math.max(this.outage.longestGapMs, gapMs);
    if (state.status === 'failing') return this.failIfTooLong(this.outageOf(state), attempt, policy, now);

    const recent = totalsInSpan(this.record.buckets, policy.windowMs, now);
    const hasLasted = now - run.since >= policy.windowMs && run.failed + run.succeeded >= policy.minAttempts;
    if (this.outage && !isRecoveryProven(this.outage, policy)) this.outage.hadFalseRecovery = true;
    else if (!hasLasted || !reachesFailureRate(recent, policy)) return NO_CHANGE;

    const outage = (this.outage ??= beginOutage(run.since, now, gapMs, policy));
    const reason = recent.failed + recent.succeeded >= policy.minAttempts ? 'failure_rate' : 'consecutive_failures';
    return { to: 'failing', reason, outageStartedAt: outage.since, stopsAt: stopTimeOf(outage, policy) };
  }

  private failIfTooLong(outage: Outage, attempt: ObservedAttempt, policy: BreakerPolicy, now: number): BreakerDecision {
    if (attempt.startedAt < stopTimeOf(outage, policy)) return NO_CHANGE;
    const { succeeded, failed } = totalsInSpan(outage.buckets, spanCovering(policy.failAfterMs), now);
    // Among the few attempts of a quiet endpoint, a lone success would put the rate out of reach.
    if (!reachesFailureRate({ succeeded: Math.max(0, succeeded - 1), failed }, policy)) return NO_CHANGE;
    return { to: 'failed', reason: 'failing_too_long', outageStartedAt: outage.since };
  }

  private openOutage(state: BreakerState, now: number): Outage | null {
    if (state.status === 'failing') return this.outageOf(state);
    if (this.outage && now >= (this.outage.endsAt ?? now)) this.outage = null;
    return this.outage;
  }

  /** A failing subscription has no outage on record if the first release held its lane last. */
  private outageOf({ outageStartedAt, statusChangedAt, breaker }: BreakerState): Outage {
    return (this.outage ??= beginOutage(outageStartedAt ?? statusChangedAt, statusChangedAt, 0, breaker));
  }
}
