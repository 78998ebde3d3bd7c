import { FairQueue } from '../../../src/core/flow/fair-queue.js';

// An item is written as its tenant, its lane, a number, and perhaps "*" and its cost: "ax1*5".
const queueOf = (items: string) => {
  const queue = new FairQueue<string>((item) => [item[0], item[1]]);
  for (const item of items.split(' ')) queue.add(item);
  return queue;
};

function serve(queue: FairQueue<string>, turns = Infinity) {
  const served: string[] = [];
  for (let item = queue.peek(); item && served.length < turns; item = queue.peek()) {
    queue.charge(item, Number(item.split('*')[1] ?? 1));
    queue.delete(item);
    served.push(item);
  }
  return served.join(' ');
}

test.each([
  ['one owner is served in order', 'ax1 ax2 ax3', 'ax1 ax2 ax3'],
  ['tenants take turns', 'ax1 ax2 ax3 bx1 bx2', 'ax1 bx1 ax2 bx2 ax3'],
  ["a tenant's lanes take turns", 'ax1 ax2 ay1 ay2', 'ax1 ay1 ax2 ay2'],
  ['more lanes earn a tenant nothing', 'ax1 ay1 az1 bx1 bx2 bx3', 'ax1 bx1 ay1 bx2 az1 bx3'],
  ['turns go by cost', 'ax1*3 ax2*3 bx1 bx2 bx3 bx4', 'ax1*3 bx1 bx2 bx3 ax2*3 bx4'],
])('%s', (_, items, order) => {
  const queue = queueOf(items);
  expect(serve(queue)).toBe(order);
  expect(queue.size).toBe(0);
});

test('a newcomer starts level: it neither waits for a backlog nor makes up for its absence', () => {
  const queue = queueOf('ax1 ax2 ax3 ax4 ax5 ax6');
  serve(queue, 3);
  for (const item of ['bx1', 'bx2', 'bx3']) queue.add(item);
  expect(serve(queue)).toBe('ax4 bx1 ax5 bx2 ax6 bx3');
});

test('tenants that keep coming back with one item cannot keep out one with a backlog', () => {
  const queue = queueOf('ax1*9 ax2 bx1 cx1');
  const served: string[] = [];
  while (served.length < 40) {
    const item = serve(queue, 1);
    served.push(item);
    if (item[0] !== 'a') queue.add(item);
  }
  expect(served).toContain('ax2');
});

test('several items are handed out a round at a time, and stay queued', () => {
  const queue = queueOf('ax1 ax2 ay1 bx1 bx2 cx1');
  queue.charge('ax1', 5);
  expect([...queue.inTurn()].join(' ')).toBe('bx1 cx1 ay1 bx2 ax1 ax2');
  expect(queue.size).toBe(6);
});

test("an item can leave before its turn, and a tenant's next one can be looked up", () => {
  const queue = queueOf('ax1 bx1 bx2');
  queue.delete('bx1');
  queue.delete('zx1');
  expect([queue.peek('b'), queue.peek('z'), queue.size]).toEqual(['bx2', undefined, 2]);
});
