import fc from 'fast-check';
import { Breaker } from '../../../src/core/breaker/breaker.js';
import { hours, minutes, seconds } from '../../../src/core/time/duration.js';
import { every, Played, POLICY, statuses, type Try } from './history.js';

/** A stretch of time in which the endpoint gets steady traffic, and answers a share of it. */
interface Spell {
  length: number;
  gap: number;
  successRate: number;
}

const MOST_TRIES_IN_SPELL = 400;
const between = (min: number, max: number) => fc.integer({ min, max });
const gaps = fc.constantFrom(50, seconds(2), minutes(1), minutes(7), minutes(29), hours(3), hours(30));
const seeds = between(1, 2 ** 31 - 2);

const seeded = (seed: number) => () => (seed = (seed * 48271) % (2 ** 31 - 1)) / 2 ** 31;

function triesOf(spells: Spell[], seed: number): Try[] {
  const random = seeded(seed);
  let start = 0;
  return spells.flatMap(({ length, gap, successRate }) => {
    const end = start + Math.min(length, gap * MOST_TRIES_IN_SPELL);
    const tries = every(gap, start, end, () => random() < successRate);
    start = end + gap;
    return tries;
  });
}

const anySpell = fc.record({
  length: fc.oneof(between(0, minutes(30)), between(0, hours(100))),
  gap: gaps,
  successRate: fc.constantFrom(0, 0, 0, 0.02, 0.1, 0.5, 0.99, 1),
});
const histories = fc
  .tuple(fc.array(anySpell, { minLength: 3, maxLength: 10 }), seeds)
  .map((drawn) => triesOf(...drawn));
const policies = fc
  .record({
    failureRate: fc.constantFrom(0.5, 0.95, 1),
    windowMs: fc.constantFrom(minutes(1), minutes(15), hours(2)),
    minAttempts: fc.constantFrom(1, 5, 20),
    failAfterMs: fc.constantFrom(hours(6), hours(72)),
  })
  .map((drawn) => ({ ...POLICY, ...drawn }));

const check = <Drawn>(property: fc.IProperty<Drawn>, numRuns = 300) => fc.assert(property, { seed: 15, numRuns });
const within = (tries: Try[], from: number, to: number) => tries.filter(({ at }) => at >= from && at <= to);
const failures = (tries: Try[]) => tries.filter(({ succeeded }) => !succeeded).length;
const playOut = (tries: Try[], policy = POLICY) =>
  new Played(policy).play(tries).waitUntil(tries.at(-1)!.at + hours(200));

test('in any history, each change of status has its grounds, and the emails end on the true state', () => {
  const seen = new Set<string>();
  check(
    fc.property(histories, policies, (tries, policy) => {
      const { changes, emails, status } = playOut(tries, policy);
      for (const [index, { to, at, since }] of changes.entries()) {
        const last = within(tries, 0, at).at(-1)!;
        const warning = changes.find((change) => change.since === since)!;
        const isRelapse = to === 'failing' && warning !== changes[index];
        seen.add(isRelapse ? 'relapse' : to);
        if (to === 'active') {
          // The attempt of that very moment may come just after the review.
          expect(last.succeeded || within(tries, 0, at - 1).at(-1)!.succeeded).toBe(true);
          continue;
        }
        // Time alone moves nothing.
        expect(last).toEqual({ at, succeeded: false });
        if (to === 'failed') {
          const held = within(tries, Math.max(warning.at, at - policy.failAfterMs) + 1, at);
          expect(at).toBeGreaterThanOrEqual(warning.stopsAt!);
          expect(at - since!).toBeGreaterThanOrEqual(policy.failAfterMs);
          // The buckets may reach back a little further than failAfter.
          const reach = within(tries, at - 1.08 * policy.failAfterMs, at);
          const successes = Math.max(0, held.length - failures(held) - 1);
          expect(failures(reach) / (failures(reach) + successes)).toBeGreaterThanOrEqual(policy.failureRate);
        } else if (!isRelapse) {
          const run = within(tries, since!, at);
          expect(at - since!).toBeGreaterThanOrEqual(policy.windowMs);
          expect(run.length).toBeGreaterThanOrEqual(policy.minAttempts);
          expect(failures(run) / run.length).toBeGreaterThanOrEqual(policy.failureRate);
        }
      }
      const warned = emails.filter(({ to }) => to === 'failing').map(({ since }) => since);
      expect(new Set(warned).size).toBe(warned.length);
      expect(statuses(emails).join()).not.toMatch(/failing,failing|active,active/);
      expect(emails.at(-1)?.to ?? 'active').toBe(status);
    }),
  );
  expect([...seen].sort()).toEqual(['active', 'failed', 'failing', 'relapse']);
});

test('whatever came before, an endpoint that stays down is failed, and one that stays up is active', () => {
  check(
    fc.property(histories, policies, fc.boolean(), (tries, policy, staysUp) => {
      const played = new Played(policy).play(tries);
      fc.pre(played.status !== 'failed');
      const from = tries.at(-1)!.at + minutes(10);
      const enough = 1.1 * policy.failAfterMs + 2 * policy.windowMs + policy.minAttempts * minutes(10);
      played.play(every(minutes(10), from, from + enough, () => staysUp));
      expect(played.status).toBe(staysUp ? 'active' : 'failed');
    }),
  );
});

test('blips shorter than the window change nothing, however many there are', () => {
  const blip = fc.record({ length: between(0, minutes(14)), gap: gaps, successRate: fc.constant(0) });
  const calm = fc
    .constantFrom(seconds(2), minutes(7), hours(30))
    .chain((gap) =>
      fc.record({ length: between(3 * gap, 20 * gap), gap: fc.constant(gap), successRate: fc.constant(1) }),
    );
  check(
    fc.property(fc.array(fc.tuple(blip, calm), { minLength: 1 }), (spells) => {
      expect(playOut(triesOf(spells.flat(), 1)).changes).toEqual([]);
    }),
  );
});

test('an outage that flaps is one warning and one all-clear', () => {
  const spell = (min: number, max: number, successRate: number) =>
    fc.record({
      length: between(minutes(min), minutes(max)),
      gap: fc.constantFrom(seconds(20), minutes(1)),
      successRate: fc.constant(successRate),
    });
  check(
    fc.property(fc.array(fc.tuple(spell(17, 120, 0), spell(3, 55, 1)), { minLength: 2, maxLength: 30 }), (spells) => {
      const { changes, emails } = playOut(triesOf(spells.flat(), 1));
      expect(changes).toHaveLength(2 * spells.length);
      expect(statuses(emails)).toEqual(['failing', 'active']);
    }),
    100,
  );
});

test('an endpoint that answers one attempt in fifty is failed after three days, with two emails', () => {
  check(
    fc.property(between(minutes(1), minutes(90)), fc.nat(49), (gap, lucky) => {
      const { emails } = playOut(every(gap, 0, hours(144), (index) => index % 50 === lucky));
      expect(statuses(emails)).toEqual(['failing', 'failed']);
      expect(emails[1].at).toBeGreaterThanOrEqual(hours(72));
      expect(emails[1].at).toBeLessThanOrEqual(emails[0].stopsAt! + 3 * gap);
    }),
    100,
  );
});

test('so is one whose rare successes come at random', () => {
  check(
    fc.property(fc.constantFrom(seconds(30), minutes(2), minutes(10)), seeds, (gap, seed) => {
      const random = seeded(seed);
      const { emails } = playOut(every(gap, 0, hours(144), () => random() < 0.02));
      expect(statuses(emails)).toEqual(['failing', 'failed']);
      expect(emails[1].at).toBeLessThan(hours(78));
    }),
    30,
  );
});

test('a hand-over after every attempt changes nothing', () => {
  const handOver = (played: Played) =>
    (played.breaker = new Breaker(JSON.parse(JSON.stringify(played.breaker.snapshot()))));
  check(
    fc.property(histories, policies, (tries, policy) => {
      expect(new Played(policy).play(tries, handOver).changes).toEqual(new Played(policy).play(tries).changes);
    }),
    30,
  );
});
