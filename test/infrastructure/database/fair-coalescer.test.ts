import { FairCoalescer, type FairSetLimits } from '../../../src/infrastructure/database/fair-coalescer.js';
import { waitFor } from '../../support/wait.js';

/** Each set waits until the test ends it. An item's first letter is its tenant. */
function coalescerOf(limits: FairSetLimits) {
  const sets: { items: string; end: () => void }[] = [];
  const coalescer = new FairCoalescer(
    (items: string[]) => new Promise<void>((end) => sets.push({ items: items.join(' '), end })),
    limits,
  );
  return { sets, add: (item: string, weight = 1) => coalescer.add(item[0], item, weight) };
}

test('when more waits than a set takes, tenants fill each by turns', async () => {
  const { sets, add } = coalescerOf({ weight: 3 });
  const done = Promise.all('a1 a2 a3 a4 a5 b1 c1 b2'.split(' ').map((item) => add(item)));
  for (let n = 0; n < 3; n++) (await waitFor(() => sets.at(n))).end();
  await done;
  expect(sets.map(({ items }) => items)).toEqual(['a1 b1 c1', 'a2 b2 a3', 'a4 a5']);
});

test('a tenant with little waiting does not wait for a large set', async () => {
  const { sets, add } = coalescerOf({ weight: 100, lightWeight: 10 });
  void add('a1', 50);
  await waitFor(() => sets.length === 1);
  void add('a2');
  const small = add('b1');
  (await waitFor(() => sets.at(1))).end();
  await small;
  expect(sets.map(({ items }) => items)).toEqual(['a1', 'b1']);
});

test('two heavy tenants can have sets at once, and one alone cannot have two', async () => {
  const { sets, add } = coalescerOf({ weight: 50, lightWeight: 10, heavySets: 2 });
  const alone = Promise.all([add('a1', 50), add('a2', 50)]);
  await waitFor(() => sets.length === 1);
  const beside = Promise.all([add('b1', 50), add('c1')]);
  await waitFor(() => sets.length === 3);
  expect(sets.map(({ items }) => items)).toEqual(['a1', 'b1', 'c1']);

  for (let n = 0; n < 4; n++) (await waitFor(() => sets.at(n))).end();
  await Promise.all([alone, beside]);
  expect(sets[3].items).toBe('a2');
});

test('a set that fails rejects its own items, and the next one runs', async () => {
  const coalescer = new FairCoalescer(
    ([item]: string[]) => (item === 'bad' ? Promise.reject(new Error(item)) : Promise.resolve(item)),
    { weight: 1 },
  );
  const results = await Promise.allSettled([coalescer.add('a', 'bad'), coalescer.add('a', 'good')]);
  expect(results).toMatchObject([{ status: 'rejected' }, { value: 'good' }]);
});

test('the next set is started before the callers of the last one go on', async () => {
  const { sets, add } = coalescerOf({ weight: 10 });
  const setsWhenAnswered = add('a1').then(() => sets.length);
  await waitFor(() => sets.length === 1);
  void add('a2');
  sets[0].end();
  expect(await setsWhenAnswered).toBe(2);
});
