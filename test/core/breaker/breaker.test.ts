import { emptyAttemptStats, countAttempt } from '../../../src/core/breaker/attempt-stats.js';
import { failAtOnce, evaluateBreaker, type BreakerState } from '../../../src/core/breaker/breaker.js';

const MINUTE = 60_000;
const policy = {
  failureRate: 0.95,
  windowMs: 15 * MINUTE,
  minAttempts: 5,
  failAfterMs: 4320 * MINUTE,
  failOnExhaustion: false,
};
const active: BreakerState = { status: 'active', statusChangedAt: 0, outageStartedAt: null };
const failing: BreakerState = { status: 'failing', statusChangedAt: 0, outageStartedAt: -MINUTE };

/** Each run is the minute at which it happened, and its attempts: `.` for a success and `x` for a failure. */
function recordOf(runs: [number, string][]) {
  const record = emptyAttemptStats();
  for (const [minute, outcomes] of runs) {
    for (const outcome of outcomes) {
      const attempt = { startedAt: minute * MINUTE, error: outcome === 'x' ? 'refused' : null, operational: false };
      countAttempt(record, attempt, policy, minute * MINUTE);
    }
  }
  return record;
}

const stays = (reviewAt: number) => ({ to: null, reviewAt: reviewAt * MINUTE });
const trips = (reason: string, since: number) => ({ to: 'failing', reason, outageStartedAt: since * MINUTE });
const recovers = { to: 'active', reason: 'recovered', outageStartedAt: null };

test.each<[string, BreakerState, [number, string][], number, object]>([
  ['no attempts', active, [], 0, stays(Infinity)],
  ['too few failures', active, [[1, 'xxxx']], 1, stays(Infinity)],
  ['only failures', active, [[1, 'xxxxx']], 1, trips('failure_rate', 1)],
  [
    'a blip among successes',
    active,
    [
      [0, '.'.repeat(100)],
      [1, 'x'.repeat(50)],
    ],
    1,
    stays(16),
  ],
  [
    'a blip that has ended',
    active,
    [
      [0, '.'.repeat(100)],
      [1, 'x'.repeat(50)],
      [2, '.'],
    ],
    20,
    stays(Infinity),
  ],
  ['just under the rate', active, [[1, `.${'x'.repeat(18)}`]], 1, stays(16)],
  [
    'the rate exactly',
    active,
    [
      [1, 'x.'],
      [3, 'x'.repeat(18)],
    ],
    3,
    trips('failure_rate', 1),
  ],
  [
    'successes that have left the window',
    active,
    [
      [0, '.'.repeat(100)],
      [10, 'xxxx'],
      [15, 'x'],
    ],
    15,
    trips('failure_rate', 10),
  ],
  [
    'failures an hour apart',
    active,
    [[0, '.'], ...[1, 2, 3, 4, 5].map((hour): [number, string] => [hour * 60, 'x'])],
    300,
    trips('consecutive_failures', 60),
  ],
  ['failing, not yet for long', failing, [[1, 'xxxxx']], 4319, stays(4320)],
  [
    'failing for 72 hours',
    failing,
    [[1, 'xxxxx']],
    4320,
    { to: 'failed', reason: 'failing_too_long', outageStartedAt: -MINUTE },
  ],
  ['a lucky success', failing, [[1, 'xxxxx.x']], 2, stays(4320)],
  ['a success just now', failing, [[1, 'xxxxx.']], 1, { to: null, reviewAt: MINUTE + 1000 }],
  ['a success that has stood', failing, [[1, 'xxxxx.']], 2, recovers],
  ['three successes', failing, [[1, 'xxxxx...']], 1, recovers],
])('%s', (_, standing, runs, minute, verdict) => {
  expect(evaluateBreaker(standing, recordOf(runs), policy, minute * MINUTE)).toEqual(verdict);
});

test('failing at once dates the outage from its first failure', () => {
  const record = recordOf([
    [0, '.'],
    [2, 'x'],
    [9, 'x'],
  ]);
  expect(failAtOnce(active, record, 'gone').outageStartedAt).toBe(2 * MINUTE);
  expect(failAtOnce(failing, record, 'exhausted').outageStartedAt).toBe(-MINUTE);
});
