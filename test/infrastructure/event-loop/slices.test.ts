import { EventLoopSlices } from '../../../src/infrastructure/event-loop/event-loop-slices.service.js';

function* busy(steps: number, onStep = () => {}): Generator<undefined, string> {
  for (let step = 0; step < steps; step++) {
    for (const end = performance.now() + 1; performance.now() < end;);
    onStep();
    yield;
  }
  return 'done';
}

/** A promise, whether the work ends at once, fails at once or waits. */
const started = <Result>(work: () => Result | Promise<Result>) => new Promise<Result>((resolve) => resolve(work()));

test('long work lets the event loop turn, and another tenant go first', async () => {
  const slices = new EventLoopSlices();
  let steps = 0;
  const heavy = [1, 2].map(() =>
    started(() =>
      slices.run(
        'heavy',
        busy(50, () => steps++),
      ),
    ),
  );
  const stepsAtNextTurn = new Promise((resolve) => setImmediate(() => resolve(steps)));

  expect(await slices.call('quiet', () => steps)).toBeLessThan(10);
  expect(await stepsAtNextTurn).toBeLessThan(10);
  expect(await Promise.all(heavy)).toEqual(['done', 'done']);
});

test("a tenant with nothing waiting does not wait behind another's queue", async () => {
  const slices = new EventLoopSlices();
  const heavy = slices.run('heavy', busy(50));
  await new Promise(setImmediate);

  expect(slices.call('quiet', () => 'at once')).toBe('at once');
  const next = slices.call('heavy', () => 'in order');
  expect(next).toBeInstanceOf(Promise);
  await Promise.all([heavy, next]);
});

test('many short pieces of work are spread over turns too, in order', async () => {
  const slices = new EventLoopSlices();
  const order: number[] = [];
  const all = Array.from({ length: 20 }, (_, n) =>
    started(() =>
      slices.run(
        'a',
        busy(1, () => order.push(n)),
      ),
    ),
  );
  expect(order.length).toBeLessThan(5);
  await Promise.all(all);
  expect(order).toEqual([...Array(20).keys()]);
});

test('work that throws rejects alone', async () => {
  const slices = new EventLoopSlices();
  const results = await Promise.allSettled([
    started(() => slices.run('a', busy(10))),
    started(() => slices.call('a', () => JSON.parse('{'))),
    started(() => slices.call('a', () => 1)),
  ]);
  expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
});
