import { LADDERS } from '../../../src/core/retry/ladders.js';
import { type AttemptOutcome, nextStep } from '../../../src/core/retry/next-step.js';
import { ladderLength, type RetryPolicy, retryPolicy, retrySchema } from '../../../src/core/retry/policy.js';
import { validate } from '../../../src/infrastructure/http/validation.js';

const [s, m, h] = [1000, 60_000, 3_600_000];
const FAILED = { succeeded: false, statusCode: 500 };

const DELAYS = {
  standard: [5 * s, 5 * m, 30 * m, 2 * h, 5 * h, 10 * h, 14 * h, 20 * h, 24 * h],
  svix: [5 * s, 5 * m, 30 * m, 2 * h, 5 * h, 10 * h, 10 * h],
  resend: [30 * s, m, 5 * m, 30 * m, 2 * h, 5 * h, 8 * h, 8 * h],
  lettermint: [m, 2 * m, 5 * m, 10 * m, 10 * m, 15 * m, 30 * m, h, 2 * h, 4 * h, 6 * h, 10 * h],
  calimatic: [m, 5 * m, 30 * m, 2 * h, 8 * h],
  notifuse: [30 * s, m, 2 * m, 5 * m, 15 * m, 30 * m, h, 2 * h, 6 * h, 24 * h],
  mailtrap: Array.from({ length: 40 }, () => 5 * m),
  nylas: [30 * s, 2 * m, 5 * m, 10 * m, 30 * m],
  emailengine: [5 * s, 10 * s, 20 * s, 40 * s, 80 * s, 160 * s, 320 * s, 640 * s, 1280 * s],
};

const stepAfter = (outcome: AttemptOutcome, attempts: number, retry: RetryPolicy, now: number, random: number) => {
  const rules = { retry, breaker: { failOnGone: true }, restartedAt: 0 };
  return nextStep(outcome, { attemptOnLadder: attempts, attempts, state: null }, rules, now, random);
};

/** Fails every attempt, and gives the waits between them. */
function walk(settings: object, random = 0) {
  const policy = retryPolicy(retrySchema.parse(settings));
  const waits: number[] = [];
  for (let now = 1_000_000; ;) {
    const step = stepAfter(FAILED, waits.length + 1, policy, now, random);
    if (step.kind !== 'retry') {
      expect(step).toEqual({ kind: 'give-up', reason: 'exhausted' });
      return waits;
    }
    waits.push(step.at - now);
    now = step.at;
  }
}

test('there are nine ladders', () => {
  expect([...LADDERS.keys()]).toEqual(Object.keys(DELAYS));
});

test.each(Object.entries(DELAYS))('%s is walked to its end', (schedule, delays) => {
  expect(walk({ schedule })).toEqual(delays);
});

test.each([
  [{}, DELAYS.standard],
  [{ schedule: [] }, []],
  [{ schedule: ['500ms', '1.5h'] }, [500, 90 * m]],
  [{ maxAttempts: 1 }, []],
  [{ schedule: 'lettermint', maxAttempts: 12 }, DELAYS.lettermint.slice(0, 11)],
  [{ schedule: ['1s', '2s'], maxAttempts: 5 }, [s, 2 * s, 2 * s, 2 * s]],
])('%j waits %j', (settings, delays) => {
  expect(walk(settings)).toEqual(delays);
});

test.each([
  [undefined, 0.5, 105 * s],
  [0, 0.99, 100 * s],
  [1, 0, 100 * s],
  [1, 0.99, 199 * s],
])('jitter of %s with a draw of %s only lengthens a delay', (jitter, random, wait) => {
  expect(walk({ schedule: ['100s'], jitter }, random)).toEqual([wait]);
});

test('a ladder is as long as its delays together', () => {
  expect(ladderLength(retryPolicy({}))).toBe(75 * h + 35 * m + 5 * s);
  expect(ladderLength(retryPolicy({ schedule: [] }))).toBe(0);
});

test.each([
  [{ succeeded: true, statusCode: 204 }, 2, { kind: 'done' }],
  [{ succeeded: false, statusCode: 410 }, 1, { kind: 'give-up', reason: 'gone' }],
  [{ succeeded: false, statusCode: 410 }, 2, { kind: 'give-up', reason: 'gone' }],
  [{ succeeded: false, statusCode: 301 }, 1, { kind: 'retry', at: 1000 }],
  [{ succeeded: false, statusCode: 403 }, 1, { kind: 'retry', at: 1000 }],
  [{ succeeded: false, statusCode: null }, 1, { kind: 'retry', at: 1000 }],
  [{ ...FAILED, retryAfter: 3000 }, 1, { kind: 'retry', at: 3000 }],
  [{ ...FAILED, retryAfter: 10 }, 1, { kind: 'retry', at: 1000 }],
  [{ ...FAILED, retryAfter: 3000 }, 2, { kind: 'give-up', reason: 'exhausted' }],
  [FAILED, 7, { kind: 'give-up', reason: 'exhausted' }],
])('%j on attempt %i of two leads to %j', (outcome, attempt, step) => {
  expect(stepAfter(outcome, attempt, { delays: [1000], jitter: 0 }, 0, 0)).toMatchObject(step);
});

test.each([
  ['schedule must be the name of a ladder (standard, svix,', { schedule: 'daily' }],
  ['schedule must be the name of a ladder (standard, svix,', { schedule: 5 }],
  ['schedule[1] must be a duration', { schedule: ['1s', 'soon'] }],
  ['schedule[0] must be at most 30d', { schedule: ['31d'] }],
  ['schedule must list at most 100 delays', { schedule: Array(101).fill('1s') }],
  ['maxAttempts must be a whole number from 1 to 1,000', { maxAttempts: 0 }],
  ['maxAttempts must be 1 when the schedule is empty', { schedule: [], maxAttempts: 2 }],
  ['jitter must be a number from 0 to 1', { jitter: 10 }],
  ['attempts is not a known field', { attempts: 3 }],
])('refuses bad settings: %s', (expected, settings) => {
  expect(() => validate(retrySchema, settings)).toThrow(expected);
});
