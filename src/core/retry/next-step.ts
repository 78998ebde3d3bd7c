import { seconds } from '../time/duration.js';
import { ladderLength, type RetryPolicy } from './policy.js';

export interface AttemptOutcome {
  succeeded: boolean;
  statusCode: number | null;
  /** From `retryAfterTime`, in milliseconds since 1970. */
  retryAfter?: number;
}

/** What a delivery must remember between attempts, if anything, besides its place on the ladder. It is plain JSON. */
export interface RetryState {
  /** The time that its last answer's Retry-After named, and when that answer came. */
  retryAfter?: { until: number; answeredAt: number };
  /** When its ladder had it due, before catching up brought it forward. */
  ladderDueAt?: number;
  /** When it was first told to slow down. */
  slowedSince?: number;
  /**
   * Somebody has asked for its next attempt. A `retry` is a step on its ladder, and a `resend` is an attempt beside the
   * ladder that it is on. After `once` there is no retry.
   */
  manual?: 'retry' | 'resend' | 'once';
}

export const isSingleAttempt = (state: RetryState | null): boolean => state?.manual === 'once';

export interface LadderPlace {
  /** Which attempt of its ladder has just ended, from 1. */
  attemptOnLadder: number;
  /** All of its attempts, this one too. */
  attempts: number;
  state: RetryState | null;
}

/** What of the subscription decides the next step. */
export interface RetryRules {
  retry: RetryPolicy;
  breaker: { failOnGone: boolean };
  restartedAt: number;
}

export interface RetryStep {
  kind: 'retry';
  at: number;
  /** False if the attempt does not count on the ladder. */
  climbs: boolean;
  state: RetryState | null;
}

export type NextStep = { kind: 'done' } | RetryStep | { kind: 'give-up'; reason: 'exhausted' | 'gone' | 'manual' };

// The receiver's way to say that it wants nothing more.
const GONE = 410;
const SLOW_DOWN_CODES = new Set<number | null>([429, 503]);
// These retries cost no attempt, so `Retry-After: 0` would otherwise be a tight loop.
const SHORTEST_SLOW_DOWN = seconds(1);
// Every attempt is a row of history. Past this many, each wait is at least this share of the time spent so far, which
// turns three days of `Retry-After: 1` into fewer than 300 attempts.
const ATTEMPTS_BEFORE_BACKING_OFF = 100;
const BACK_OFF_SHARE = 0.05;

/** The time until which the answer asks for no more requests, if it does. */
export function slowDownUntil({ statusCode, retryAfter }: Omit<AttemptOutcome, 'succeeded'>): number | undefined {
  return SLOW_DOWN_CODES.has(statusCode) ? retryAfter : undefined;
}

/** What follows an attempt that ended at `now`. `random` is in [0, 1). */
export function nextStep(
  outcome: AttemptOutcome,
  place: LadderPlace,
  { retry: policy, breaker, restartedAt }: RetryRules,
  now: number,
  random: number,
): NextStep {
  if (outcome.succeeded) return { kind: 'done' };
  if (outcome.statusCode === GONE && breaker.failOnGone) return { kind: 'give-up', reason: 'gone' };
  if (isSingleAttempt(place.state)) return { kind: 'give-up', reason: 'manual' };

  const { ladderDueAt, slowedSince } = place.state ?? {};
  const { retryAfter: until } = outcome;
  const retry = (due: number, climbs: boolean, kept: RetryState): RetryStep => {
    const state = { ...kept, retryAfter: until === undefined ? undefined : { until, answeredAt: now } };
    const isNeeded = until !== undefined || kept.slowedSince !== undefined;
    return { kind: 'retry', at: Math.max(due, until ?? due), climbs, state: isNeeded ? state : null };
  };

  if (slowDownUntil(outcome) !== undefined && ladderLength(policy) > 0) {
    // Time spent paused is not the endpoint's doing.
    const since = Math.max(slowedSince ?? now, restartedAt);
    if (now - since >= ladderLength(policy)) return { kind: 'give-up', reason: 'exhausted' };
    const backOff = place.attempts > ATTEMPTS_BEFORE_BACKING_OFF ? Math.round((now - since) * BACK_OFF_SHARE) : 0;
    return retry(now + Math.max(SHORTEST_SLOW_DOWN, backOff), false, { ladderDueAt, slowedSince: since });
  }

  // An attempt ahead of its time is an extra one, so an endpoint that flaps cannot use up a ladder early.
  if (ladderDueAt !== undefined && ladderDueAt > now) return retry(ladderDueAt, false, { slowedSince });

  const delay = policy.delays[place.attemptOnLadder - 1];
  if (delay === undefined) return { kind: 'give-up', reason: 'exhausted' };
  return retry(now + delay + Math.round(delay * policy.jitter * random), true, { slowedSince });
}
