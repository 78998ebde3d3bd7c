/** Synchronous work that yields wherever it can be interrupted, so that a long job need not hold up the event loop. */
export type Steps<Result> = Generator<undefined, Result, undefined>;

export function runToEnd<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
