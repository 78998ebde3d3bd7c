// What counts as proof that an endpoint is down, or up again. One that fails 98% of the time still answers now and
// then, so a success proves little until luck no longer explains it.
import type { AttemptTotals } from './attempt-stats.js';
import type { BreakerPolicy } from './policy.js';

const FEWEST_CONVINCING = 3;
// A little above the chance of three successes in a row at the default failure rate.
const CHANCE_OF_LUCK = 1 / 5000;
const STANDARD_DEVIATIONS = 3;

export function reachesFailureRate({ succeeded, failed }: AttemptTotals, { failureRate }: BreakerPolicy): boolean {
  return failed / (failed + succeeded) >= failureRate;
}

/** So many successes in a row are unlikely from an endpoint that fails at `failureRate`: 3 at 0.95, and 13 at 0.5. */
export function convincingSuccesses({ failureRate }: BreakerPolicy): number {
  return Math.max(FEWEST_CONVINCING, Math.ceil(Math.log(CHANCE_OF_LUCK) / Math.log1p(-failureRate)));
}

/** Whether clearly more have succeeded than would at `failureRate`, in whatever order. */
export function isClearlyBelowFailureRate({ succeeded, failed }: AttemptTotals, policy: BreakerPolicy): boolean {
  const expected = (succeeded + failed) * (1 - policy.failureRate);
  const deviation = Math.sqrt(expected * policy.failureRate);
  return succeeded >= convincingSuccesses(policy) && succeeded > expected + STANDARD_DEVIATIONS * deviation;
}
