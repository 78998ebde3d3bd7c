// Filters run while a publish waits, so their work is counted and capped. It is counted in steps and not timed, so that
// an event and a filter give the same answer on every machine and under any load.

// Enough to look through a list of about 20,000 items, and spent in a fraction of a second.
const MAX_STEPS = 250_000;

// Made once, as it is thrown again by every call between the last step and the end of the evaluation.
export const OVER_BUDGET = new Error(`it needs more than the limit of ${MAX_STEPS.toLocaleString('en')} steps`);

// Evaluation is synchronous, so one counter serves every filter.
let stepsLeft = 0;

export function spendSteps(steps: number): void {
  stepsLeft -= steps;
  if (stepsLeft < 0) throw OVER_BUDGET;
}

/** CEL lets `error || true` be true, so running out is checked here, where no expression can hide it. */
export function withinBudget<T>(evaluate: () => T, steps = MAX_STEPS): T | Error {
  stepsLeft = steps;
  const result = evaluate();
  return stepsLeft < 0 ? OVER_BUDGET : result;
}
