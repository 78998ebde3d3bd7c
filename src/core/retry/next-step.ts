import type { RetryPolicy } from './policy.js';

export interface AttemptOutcome {
  succeeded: boolean;
  statusCode: number | null;
  /** From `retryAfterTime`, in milliseconds since 1970. */
  retryAfter?: number;
}

export type NextStep =
  { kind: 'done' } | { kind: 'retry'; at: number } | { kind: 'give-up'; reason: 'exhausted' | 'gone' };

// The receiver's way to say that it wants nothing more.
const GONE = 410;

/** What follows an attempt that ended at `now`. `attemptOnLadder` counts from 1, and `random` is in [0, 1). */
export function nextStep(
  outcome: AttemptOutcome,
  attemptOnLadder: number,
  policy: RetryPolicy,
  now: number,
  random: number,
): NextStep {
  if (outcome.succeeded) return { kind: 'done' };
  if (outcome.statusCode === GONE) return { kind: 'give-up', reason: 'gone' };

  const delay = policy.delays[attemptOnLadder - 1];
  if (delay === undefined) return { kind: 'give-up', reason: 'exhausted' };
  const due = now + delay + Math.round(delay * policy.jitter * random);
  return { kind: 'retry', at: Math.max(due, outcome.retryAfter ?? due) };
}
