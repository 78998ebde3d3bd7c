import { type AttemptOutcome, nextStep, type RetryState } from '../../../src/core/retry/next-step.js';
import { ladderLength, retryPolicy } from '../../../src/core/retry/policy.js';
import { hours, minutes, seconds } from '../../../src/core/time/duration.js';

const FAILED = { succeeded: false, statusCode: 500 };
const slowDown =
  (wait: number, statusCode = 429) =>
  (now: number) => ({ ...FAILED, statusCode, retryAfter: now + wait });

/** Follows a delivery to its end, and returns the time of each attempt. */
function attemptsOf(schedule: string | string[], answer: (now: number, attempt: number) => AttemptOutcome) {
  const rules = { retry: retryPolicy({ schedule, jitter: 0 }), breaker: { failOnGone: true }, restartedAt: 0 };
  const times = [0];
  let [attemptOnLadder, state] = [1, null as RetryState | null];
  for (;;) {
    const [now, attempts] = [times.at(-1)!, times.length];
    const step = nextStep(answer(now, attempts), { attemptOnLadder, attempts, state }, rules, now, 0);
    if (step.kind !== 'retry') return times;
    if (step.climbs) attemptOnLadder++;
    state = JSON.parse(JSON.stringify(step.state));
    times.push(step.at);
  }
}

const RULES = { retry: { delays: [minutes(1)], jitter: 0 }, breaker: { failOnGone: true }, restartedAt: 0 };
const last = (state: RetryState | null) => ({ attemptOnLadder: 2, attempts: 2, state });

describe('being told to slow down', () => {
  test.each([429, 503])('by a %d is retried when the wait ends, and leaves the ladder whole', (status) => {
    const times = attemptsOf(['1m', '1h'], (now, attempt) => (attempt <= 3 ? slowDown(2000, status)(now) : FAILED));
    expect(times).toEqual([0, 2000, 4000, 6000, 6000 + minutes(1), 6000 + minutes(61)]);
  });

  test.each<[string[], number, number[]]>([
    [['2s', '3s'], 2, [0, 2, 4, 6]],
    [['2s'], 30, [0, 30]],
    [['3s'], 0, [0, 1, 2, 3]],
    [['0s'], 2, [0, 2]],
    [[], 2, [0]],
  ])('lasts as long as the ladder %j would, at a Retry-After of %d', (schedule, wait, times) => {
    expect(attemptsOf(schedule, slowDown(seconds(wait)))).toEqual(times.map(seconds));
  });

  test('is bounded in all, also between other failures', () => {
    const times = attemptsOf(['5s', '5s', '5s'], (now, attempt) => (attempt % 3 === 0 ? FAILED : slowDown(4000)(now)));
    expect(times).toEqual([0, 4, 8, 13, 17].map(seconds));
  });

  test('every second for three days is a few hundred attempts', () => {
    const times = attemptsOf('standard', slowDown(1000));
    expect(times.length).toBeLessThan(300);
    expect(times.at(-2)).toBeLessThan(ladderLength(retryPolicy({})));
    expect(times.at(-1)).toBeGreaterThanOrEqual(ladderLength(retryPolicy({})));
  });

  test('does not count the time before a resume', () => {
    const step = (restartedAt: number) =>
      nextStep(slowDown(2000)(hours(9)), last({ slowedSince: 0 }), { ...RULES, restartedAt }, hours(9), 0).kind;
    expect([step(0), step(hours(9))]).toEqual(['give-up', 'retry']);
  });

  test.each([500, 502])('is not what a %d with Retry-After is', (status) => {
    expect(attemptsOf(['1m', '1s'], slowDown(2000, status))).toEqual([0, minutes(1), minutes(1) + 2000]);
  });
});

test.each([
  [FAILED, 1000, { kind: 'retry', at: 5000, climbs: false, state: null }],
  [{ ...FAILED, retryAfter: 9000 }, 1000, { at: 9000, climbs: false, state: { retryAfter: { until: 9000 } } }],
  [slowDown(2000)(1000), 1000, { at: 3000, climbs: false, state: { ladderDueAt: 5000 } }],
  [FAILED, 5000, { kind: 'give-up', reason: 'exhausted' }],
])('a last attempt that was brought forward from 5000, and gets %j at %d, leads to %j', (outcome, now, step) => {
  expect(nextStep(outcome, last({ ladderDueAt: 5000 }), RULES, now, 0)).toMatchObject(step);
});

test('without failOnGone, a 410 is a failure like any other', () => {
  const place = { attemptOnLadder: 1, attempts: 1, state: null };
  const step = nextStep({ ...FAILED, statusCode: 410 }, place, { ...RULES, breaker: { failOnGone: false } }, 0, 0);
  expect(step).toEqual({ kind: 'retry', at: minutes(1), climbs: true, state: null });
});
