import { countRefused, countTaken, pacedConcurrency, unknownPace } from '../../../src/core/flow/learned-pace.js';

/** Sends for `duration` ms to a receiver that takes `limitAt(now)` requests in each `per` ms, and answers in 10 ms. */
function send(limitAt: (now: number) => number, per: number, duration: number) {
  const pace = unknownPace();
  const rounds: { taken: number; refused: number }[] = [];
  let opensAt = -per;
  for (let now = 0; now < duration; now = Math.max(now + 10, pace.opensAt)) {
    if (now >= opensAt + per) {
      opensAt = now;
      rounds.push({ taken: 0, refused: 0 });
    }
    const round = rounds.at(-1)!;
    const sent = Math.min(32, pacedConcurrency(pace));
    const taken = Math.min(sent, limitAt(now) - round.taken);
    round.taken += taken;
    round.refused += sent - taken;
    // Refusals come back first.
    for (let left = sent - taken; left > 0; left--) countRefused(pace, now, opensAt + per, now + 10);
    for (let left = taken; left > 0; left--) countTaken(pace, now, now + 10);
  }
  return rounds;
}

test.each([1, 5, 100])('at a limit of %d in 2 s, every round is full, and one in four has one refusal', (limit) => {
  const rounds = send(() => limit, 2000, 20_000);
  expect(rounds.map(({ taken }) => taken)).toEqual(Array(10).fill(limit));
  expect(rounds.slice(1).map(({ refused }) => refused)).toEqual([1, 0, 0, 0, 1, 0, 0, 0, 1]);
});

test('a limit that is raised is found, and one that is lowered is learnt in one round', () => {
  const rounds = send((now) => (now < 8000 ? 5 : now < 20_000 ? 200 : 3), 2000, 30_000);
  expect(rounds.slice(5, 10).map(({ taken }) => taken)).toEqual(Array(5).fill(200));
  expect(Math.max(...rounds.slice(11).map(({ refused }) => refused))).toBe(1);
});

test('a long rest is never taken unasked', () => {
  expect(send(() => 5, 3_600_000, 5 * 3_600_000).slice(1)).toEqual(Array(4).fill({ taken: 5, refused: 1 }));
});

test('a single refusal holds the lane back only briefly, and is then forgotten', () => {
  const pace = unknownPace();
  countRefused(pace, 0, 1000, 0);
  expect(pacedConcurrency(pace)).toBe(1);
  for (let count = 0; count < 124; count++) countTaken(pace, 1000, 1000);
  expect([pacedConcurrency(pace), pace.opensAt]).toEqual([32, 1000]);
  countTaken(pace, 70_000, 70_000);
  expect(pacedConcurrency(pace)).toBe(Infinity);
});
