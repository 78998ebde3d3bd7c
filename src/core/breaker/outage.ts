import type { Bucket } from './attempt-stats.js';
import { convincingSuccesses } from './evidence.js';
import type { BreakerPolicy } from './policy.js';

/**
 * Begins when an endpoint becomes failing, and ends only once a recovery has lasted. However often the status flaps
 * in between, there is one count toward `failAfter`, and one warning by email.
 */
export interface Outage {
  /** Its first failure. */
  since: number;
  /** When the count toward `failAfter` began. */
  countedFrom: number;
  /** Its attempts over the last `failAfter`. */
  buckets: Bucket[];
  /** The longest time between two of its failures, which says how quiet the endpoint is. */
  longestGapMs: number;
  /** The last recovery, with the successes that speak for it. */
  recovery: { at: number; successes: number } | null;
  /** When it is over, provided that the endpoint is active then. Null before the first recovery. */
  endsAt: number | null;
  /** A failure has followed a recovery that rested on a success or two. */
  hadFalseRecovery: boolean;
}

// An hour, by default: longer than the good spells of a server that keeps crashing.
const WINDOWS_FOR_RECOVERY_TO_LAST = 4;

/**
 * The window that tripped the breaker counts toward `failAfter`. Earlier failures of a quiet endpoint do not, so that
 * its owner is warned in good time.
 */
export function beginOutage(since: number, trippedAt: number, longestGapMs: number, policy: BreakerPolicy): Outage {
  const countedFrom = Math.max(since, trippedAt - policy.windowMs);
  return { since, countedFrom, buckets: [], longestGapMs, recovery: null, endsAt: null, hadFalseRecovery: false };
}

/** From this time on, a failed attempt stops the sending. */
export function stopTimeOf({ countedFrom }: Outage, policy: BreakerPolicy): number {
  return countedFrom + policy.failAfterMs;
}

/** How long a lone success must stand to mean anything: well beyond the time in which a failure used to follow. */
export function convincingSilence({ longestGapMs }: Outage, policy: BreakerPolicy): number {
  return Math.max(WINDOWS_FOR_RECOVERY_TO_LAST * policy.windowMs, Math.min(2 * longestGapMs, policy.failAfterMs));
}

export function isRecoveryProven({ recovery }: Outage, policy: BreakerPolicy): boolean {
  return recovery !== null && recovery.successes >= convincingSuccesses(policy);
}

/** `failingSince` is the start of failures that are under way. They get the time that they need to trip the breaker. */
export function endOfOutage(outage: Outage, failingSince: number | null, policy: BreakerPolicy): number | null {
  if (!outage.recovery) return null;
  const mustLast = isRecoveryProven(outage, policy)
    ? WINDOWS_FOR_RECOVERY_TO_LAST * policy.windowMs
    : convincingSilence(outage, policy);
  const verdictAt = failingSince === null ? 0 : failingSince + convincingSilence(outage, policy);
  return Math.max(outage.recovery.at + mustLast, verdictAt);
}
