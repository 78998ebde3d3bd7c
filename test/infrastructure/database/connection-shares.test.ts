import { setImmediate as settle } from 'node:timers/promises';
import type { Borrower } from '../../../src/infrastructure/database/borrower.js';
import { ConnectionShares } from '../../../src/infrastructure/database/connection-shares.js';

function borrowerNamed(name: string) {
  const [share, route = ''] = name.split(' ');
  if (share === 'background') return { kind: 'background' } as Borrower;
  return { kind: share === 'look-up' ? 'look-up' : 'request', share, route } as Borrower;
}

/** Each name asks for this many connections, one name after the other. */
async function asking(counts: Record<string, number>) {
  const shares = new ConnectionShares();
  const granted: { name: string; release: () => void }[] = [];
  for (const [name, count] of Object.entries(counts)) {
    for (let n = 0; n < count; n++) {
      void shares.acquire(borrowerNamed(name)).then((release) => granted.push({ name, release }));
    }
    await settle();
  }
  return granted;
}

test.each<[Record<string, number>, number[]]>([
  [{ heavy: 50 }, [6]],
  [{ heavy: 50, quiet: 1 }, [6, 1]],
  [{ heavy: 50, background: 50, quiet: 1 }, [6, 1, 1]],
  [{ a: 50, b: 50, c: 50, d: 50, background: 50, 'look-up': 2 }, [6, 1, 0, 0, 1, 2]],
  [{ background: 50, quiet: 1, 'look-up': 2 }, [7, 1, 2]],
])('of %j, these get a connection at once: %j', async (counts, expected) => {
  const granted = await asking(counts);
  expect(Object.keys(counts).map((name) => granted.filter((one) => one.name === name).length)).toEqual(expected);
});

test("freed connections go to tenants in turn, and then to a tenant's routes", async () => {
  const granted = await asking({ 'heavy search': 50, other: 50, 'heavy list': 1, quiet: 1 });
  const before = granted.length;
  for (let turn = 0; turn < 6; turn++) {
    granted[turn].release();
    await settle();
  }
  expect(granted.slice(before).map(({ name }) => name)).toEqual(expect.arrayContaining(['quiet', 'heavy list']));
});
