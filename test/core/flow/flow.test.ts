import fc from 'fast-check';
import { concurrencyOf, initialWindow, windowAfter } from '../../../src/core/flow/concurrency-window.js';
import { InFlightCapacity, type Responsiveness } from '../../../src/core/flow/in-flight-capacity.js';
import { lanesToHandOver } from '../../../src/core/flow/lane-balancing.js';
import { RateWindow } from '../../../src/core/flow/rate-window.js';

const after = (codes: (number | null)[], retryAfter?: number) =>
  codes.reduce((pace, statusCode) => windowAfter(pace, { statusCode, retryAfter }, 32, 100), initialWindow());

test.each<[(number | null)[], number, number]>([
  [[], 8, 0],
  [[200, 200], 10, 0],
  [Array(100).fill(200), 32, 0],
  [[...Array(100).fill(200), 429], 16, 0],
  [[null], 4, 0],
  [[502, 503, 504], 1, 0],
  [[500, 404], 10, 0],
  [Array(19).fill(null), 1, 0],
  [Array(20).fill(null), 1, 1100],
  [[...Array(19).fill(null), 500, null], 1, 0],
])('after %j a lane has %d in flight, and holds until %d', (codes, concurrency, holdUntil) => {
  expect([concurrencyOf(after(codes), 32), after(codes).holdUntil]).toEqual([concurrency, holdUntil]);
});

test('Retry-After holds a lane on 429 and 503 alone', () => {
  expect([429, 503, 502, 500, 200].map((code) => after([code], 9000).holdUntil)).toEqual([9000, 9000, 0, 0, 0]);
});

test('no span of a period holds more than the limit, whenever the holder crashes', () => {
  const steps = fc.array(fc.record({ wait: fc.nat(700), crash: fc.boolean(), wanted: fc.nat(12) }), {
    minLength: 1,
    maxLength: 80,
  });
  const rates = fc.record({ requests: fc.integer({ min: 1, max: 10 }), perMs: fc.constantFrom(100, 1000, 5000) });
  const holds = fc.property(rates, steps, (rate, schedule) => {
    const sent: number[] = [];
    let window = new RateWindow();
    let stored = '[]';
    let now = 0;
    for (const { wait, crash, wanted } of schedule) {
      now += wait;
      if (crash) window = new RateWindow(JSON.parse(stored));
      for (let left = wanted; left > 0 && window.opensAt(rate, now) <= now; left--) {
        if (!window.hasReservation(now)) {
          window.reserve(rate, left, now);
          stored = JSON.stringify(window.snapshot());
        }
        window.take();
        window.giveBack();
        window.spend(rate, now);
        sent.push(now);
      }
    }
    expect(sent.length > 0).toBe(schedule.some(({ wanted }) => wanted > 0));
    return sent.slice(rate.requests).every((time, index) => time - sent[index] >= rate.perMs);
  });
  fc.assert(holds, { seed: 4, numRuns: 500 });
});

describe('requests in flight', () => {
  const ask = (capacity: InFlightCapacity, responsiveness: Responsiveness, more = {}, onGranted = () => {}) =>
    capacity.request({ tenantId: 'a', bytes: 1, ...more }, responsiveness, onGranted);
  function fill(capacity: InFlightCapacity, responsiveness: Responsiveness, more = {}) {
    let slot;
    do slot = ask(capacity, responsiveness, more);
    while (slot.isGranted);
    slot.release();
    return capacity.used.count;
  }

  test('endpoints that hang leave room for newcomers, and both leave room for endpoints that answer', () => {
    const capacity = new InFlightCapacity({ count: 100, bytes: 1000 });
    expect([
      fill(capacity, 'silent', { isFurther: true }),
      fill(capacity, 'silent'),
      fill(capacity, 'unknown'),
      fill(capacity, 'answering', { isFurther: true }),
      fill(capacity, 'answering'),
    ]).toEqual([30, 40, 70, 90, 100]);
  });

  test('only so many wait to be sent, and each that is sent lets another start', () => {
    const capacity = new InFlightCapacity({ count: 4096, bytes: 10_000 });
    const started: number[] = [];
    const slots = Array.from({ length: 300 }, (_, n) => ask(capacity, 'answering', {}, () => started.push(n)));
    expect(slots.filter(({ isGranted }) => isGranted)).toHaveLength(256);
    expect(ask(capacity, 'answering', { tenantId: 'quiet', hasTransform: true }).isGranted).toBe(true);
    for (const slot of [slots[0], slots[0], slots[1]]) slot.markSent();
    slots[0].release();
    expect(started).toEqual([256, 257]);
    expect(ask(capacity, 'answering', { tenantId: 'quiet' }).isGranted).toBe(true);
  });

  test('bytes are shared out in the same way', () => {
    const capacity = new InFlightCapacity({ count: 100, bytes: 1000 });
    expect([300, 300].map((bytes) => ask(capacity, 'silent', { bytes }).isGranted)).toEqual([true, false]);
    expect(ask(capacity, 'answering', { bytes: 700 }).isGranted).toBe(true);
  });

  test.each<Responsiveness>(['answering', 'unknown', 'silent'])(
    "further requests never keep out a lane's first, when it is %s",
    (responsiveness) => {
      const capacity = new InFlightCapacity({ count: 100, bytes: 1000 });
      fill(capacity, 'answering', { isFurther: true });
      ask(capacity, 'answering', { isFurther: true });
      expect(ask(capacity, responsiveness).isGranted).toBe(true);
    },
  );

  test('a request that outgrows its room gives it up, and waits for more', async () => {
    const capacity = new InFlightCapacity({ count: 100, bytes: 100_000 });
    const [other, slot] = [ask(capacity, 'answering', { bytes: 60_000 }), ask(capacity, 'unknown')];
    expect([slot.tryGrow(30_000), slot.tryGrow(50_000)]).toEqual([true, false]);
    const grown = slot.waitForSize(50_000);
    expect(capacity.used).toEqual({ count: 1, bytes: 60_000 });
    other.release();
    await grown;
    expect(capacity.used).toEqual({ count: 1, bytes: 50_000 });
  });
});

test.each<[number, number[], (string | undefined)[]]>([
  [4, [], []],
  [4, [0], ['0', '0']],
  [1, [0], []],
  [3, [2], []],
  [7, [2, 0], ['0', '1', '1', '1']],
  [0, [9], []],
  [18_002, [], [undefined, undefined]],
])('a worker with %d lanes beside workers with %j hands over %j', (held, peers, nextHolders) => {
  expect(
    lanesToHandOver(
      held,
      peers.map((lanesHeld, index) => ({ id: String(index), lanesHeld })),
    ),
  ).toEqual(nextHolders);
});
