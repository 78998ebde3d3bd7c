import { Breaker } from '../../../src/core/breaker/breaker.js';
import { hours, minutes } from '../../../src/core/time/duration.js';
import { type Change, every, Played, POLICY, statuses } from './history.js';

/** Reads `0:xx. 15:x` as the minute of each run, and its attempts: `.` for a success and `x` for a failure. */
const tries = (runs: string) =>
  runs
    .split(' ')
    .map((run) => run.split(':'))
    .flatMap(([minute, outcomes]) =>
      outcomes.split('').map((outcome) => ({ at: minutes(Number(minute)), succeeded: outcome === '.' })),
    );
const timeline = (changes: Change[]) => changes.map(({ to, at }) => `${to} ${Math.floor(at / minutes(1))}`).join(', ');
const [x, ok] = [(count: number) => 'x'.repeat(count), (count: number) => '.'.repeat(count)];
const TRIP = '0:xxxx 15:x';
const FOR_EVER = hours(1000);

test.each([
  ['too few failures', '0:xxx 20:x', '', ''],
  ['a blip on a new subscription', `0:${x(50)}`, '', ''],
  ['failures for less than the window', '0:xxxxx 14:xxxxx', '', ''],
  ['failures for the length of the window', TRIP, 'failing 15', 'failing 15'],
  ['the same on a busy endpoint', `0:${ok(500)} 0.5:xxxx 15.5:x`, 'failing 15', 'failing 15'],
  ['two blips with successes between', `0:${x(500)} 1:... 20:x`, '', ''],
  ['just under the rate', `0:${x(17)} 10:. 15:x`, '', ''],
  ['the rate exactly', `0:x 5:${x(18)} 10:. 15:x`, 'failing 15', 'failing 15'],
  ['a burst, and then half of the attempts', `0:${x(999)} 10:.x.x.x 16:.x`, '', ''],
  ['failures an hour apart', '0:. 60:x 120:x 180:x 240:x 300:x', 'failing 300', 'failing 300'],
  ['a lucky success', `${TRIP} 16:x.x`, 'failing 15', 'failing 15'],
  ['a success that stands', `${TRIP} 16:.`, 'failing 15, active 16', 'failing 15, active 76'],
  ['three successes', `${TRIP} 16:...`, 'failing 15, active 16', 'failing 15, active 76'],
  ['every other attempt succeeding', `${TRIP} 16:.x.x.x.x`, 'failing 15, active 16', 'failing 15, active 76'],
  ['a blip after a recovery', `${TRIP} 16:... 20:${x(9)} 21:.`, 'failing 15, active 16', 'failing 15, active 76'],
  ['a failure after a lone success', `${TRIP} 16:. 20:x`, 'failing 15, active 16, failing 20', 'failing 15'],
  ['a second lone success', `${TRIP} 16:. 20:x 21:. 70:x`, 'failing 15, active 16, failing 20', 'failing 15'],
  [
    'a relapse that is under way when the all-clear is due',
    `${TRIP} 16:... 70:xxxx 85:x 90:...`,
    'failing 15, active 16, failing 85, active 90',
    'failing 15, active 150',
  ],
  [
    'two outages',
    `${TRIP} 16:... 100:xxxx 115:x`,
    'failing 15, active 16, failing 115',
    'failing 15, active 76, failing 115',
  ],
  ['a failure just before failAfter', `${TRIP} 4319:x`, 'failing 15', 'failing 15'],
  ['a failure after failAfter', `${TRIP} 4320:x`, 'failing 15, failed 4320', 'failing 15, failed 4320'],
  ['a success after failAfter', `${TRIP} 5000:.`, 'failing 15, active 5000', 'failing 15, active 5060'],
  [
    'a lone success just before failAfter',
    `${TRIP} 4300:. 4310:x 4320:x`,
    'failing 15, active 4300, failing 4310, failed 4320',
    'failing 15, failed 4320',
  ],
  [
    'failures days apart, which still get their warning in time',
    '0:xxxx 5000:x 5001:x',
    'failing 5000',
    'failing 5000',
  ],
])('%s', (_, runs, changes, emails) => {
  const played = new Played().play(tries(runs)).waitUntil(FOR_EVER);
  expect([timeline(played.changes), timeline(played.emails)]).toEqual([changes, emails]);
});

test('a warning dates the outage from its first failure, and says when sending stops', () => {
  expect(new Played().play(tries('0:. 2:x 10:xxxx 17:x')).changes).toEqual([
    { to: 'failing', at: minutes(17), reason: 'failure_rate', since: minutes(2), stopsAt: minutes(2) + hours(72) },
  ]);
  expect(new Played().play(tries('0:xxxx 60:x')).changes).toMatchObject([{ reason: 'consecutive_failures', since: 0 }]);
});

test('with a failAfter of nothing, the failure after the warning stops the sending', () => {
  const { changes } = new Played({ ...POLICY, failAfterMs: 0 }).play(tries(`${TRIP} 15:x`));
  expect(statuses(changes)).toEqual(['failing', 'failed']);
});

test.each([
  ['every half hour', every(minutes(29), 0, hours(144), (index) => index % 50 === 25)],
  ['every two hours', every(hours(2), 0, hours(144), (index) => index % 50 === 10)],
  ['in one burst a day', tries([0, 1, 2, 3, 4, 5].map((day) => `${day * 1440}:${x(49)}.`).join(' '))],
])('98% of attempts failing, %s, is failed in about three days, with two emails', (_, history) => {
  const { emails } = new Played().play(history).waitUntil(FOR_EVER);
  expect(statuses(emails)).toEqual(['failing', 'failed']);
  expect(emails[1].at).toBeGreaterThanOrEqual(hours(72));
  expect(emails[1].at).toBe(history.find(({ at, succeeded }) => !succeeded && at >= emails[0].stopsAt!)!.at);
});

test('an endpoint that is up a third of the time is never failed, until it has stayed down for failAfter', () => {
  const played = new Played().play(every(minutes(1), 0, hours(144), (minute) => minute % 30 >= 20));
  expect(statuses(played.emails)).toEqual(['failing']);
  played.play(every(minutes(1), hours(144), hours(300), () => false));
  expect(statuses(played.emails)).toEqual(['failing', 'failed']);
  expect(played.emails[1].at).toBeLessThan(hours(144 + 72));
});

test('failing at once dates the outage from its first failure', () => {
  const { breaker } = new Played().play(tries('0:. 2:x 9:x'));
  const active = { status: 'active', statusChangedAt: 0, outageStartedAt: null, breaker: POLICY } as const;
  expect(breaker.failAtOnce(active, 'gone').outageStartedAt).toBe(minutes(2));
  expect(breaker.failAtOnce({ ...active, status: 'failing', outageStartedAt: 5 }, 'exhausted').outageStartedAt).toBe(5);
});

describe('with what the first release stored', () => {
  const stored = () =>
    new Breaker({
      record: {
        buckets: [{ start: 0, succeeded: 0, failed: 4, firstFailureAt: 0 }],
        streak: { succeeded: false, length: 4, since: 0 },
        lastError: 'refused',
        sawApplicationEvent: true,
      },
    });

  test('failures go on counting', () => {
    expect(new Played(POLICY, stored()).play(tries('15:x')).changes).toMatchObject([{ to: 'failing', since: 0 }]);
  });

  test.each([
    ['4319:x 4320:x', 'failed 4320'],
    ['5000:.', 'active 5000'],
  ])('a failing subscription keeps its count toward failAfter: %s', (runs, changes) => {
    const played = new Played(POLICY, stored(), { status: 'failing', outageStartedAt: 0 });
    expect(timeline(played.play(tries(runs)).waitUntil(FOR_EVER).changes)).toBe(changes);
  });
});
