import fc from 'fast-check';
import { type CapacityRequest, type Permit, SharedCapacity } from '../../../src/core/flow/shared-capacity.js';

function capacityOf(count: number, bytes = Infinity, furtherShare = 1) {
  const capacity = new SharedCapacity({ count, bytes }, furtherShare);
  const grantedLater: string[] = [];
  const ask = (tenantId: string, more: Partial<CapacityRequest> = {}) =>
    capacity.request({ tenantId, bytes: 1, ...more }, () => grantedLater.push(tenantId + (more.laneId ?? '')));
  /** Takes all that the tenant is given, and leaves nothing waiting. */
  const fill = (tenantId: string, more?: Partial<CapacityRequest>) => {
    const permits: Permit[] = [];
    for (;;) {
      const permit = ask(tenantId, more);
      if (permit.state === 'waiting') return (capacity.release(permit), permits);
      permits.push(permit);
    }
  };
  return { capacity, ask, fill, grantedLater };
}

test.each([
  ['by count', 1000, Infinity, 1, 1000],
  ['by bytes', 1000, 6400, 200, 32],
  ['one at a time, if each is over the limit', 1000, 100, 500, 1],
])('a tenant that is alone gets everything, and no more: %s', (_, count, bytes, each, granted) => {
  expect(capacityOf(count, bytes).fill('a', { bytes: each })).toHaveLength(granted);
});

test('a tenant that holds little is served at once, behind fifty that take all that they can', () => {
  const { ask, fill } = capacityOf(4096, 64e6);
  for (let hog = 0; hog < 50; hog++) fill(`hog ${hog}`, { bytes: 10_000 });
  ask('hog 0');
  expect(ask('quiet', { bytes: 1000 }).state).toBe('granted');
});

test('a freed place in the reserve goes to a tenant that holds nothing, even behind one that cannot use it', () => {
  const { capacity, ask, fill, grantedLater } = capacityOf(6);
  fill('hog');
  ask('hog');
  const first = ask('quiet');
  ask('also quiet');
  capacity.release(first);
  expect(grantedLater).toEqual(['also quiet']);
});

test('what is freed goes to tenants in turn, and then to their lanes', () => {
  const { capacity, ask, fill, grantedLater } = capacityOf(8);
  const held = fill('a');
  fill('b');
  fill('c');
  for (const laneId of ['x', 'x', 'y']) ask('a', { laneId });
  for (const laneId of ['x', 'x']) ask('b', { laneId });
  for (const permit of held.slice(1)) capacity.release(permit);
  expect(grantedLater).toEqual(['ax', 'bx', 'ay', 'bx', 'ax']);
});

test("a lane's first request goes before another's further one, and neither is overtaken by a newcomer", () => {
  const { capacity, ask, fill, grantedLater } = capacityOf(100, 100);
  const held = fill('a', { bytes: 10 });
  ask('a', { laneId: 'further', isFurther: true, bytes: 10 });
  ask('a', { laneId: 'first', bytes: 20 });
  capacity.release(held[0]);
  expect(ask('a', { laneId: 'late', bytes: 10 }).state).toBe('waiting');
  for (const permit of held.slice(1, 4)) capacity.release(permit);
  expect(grantedLater).toEqual(['afirst', 'alate', 'afurther']);
});

test('further requests leave room for first ones', () => {
  const { fill } = capacityOf(100, Infinity, 0.9);
  expect([fill('a', { isFurther: true }).length, fill('a').length]).toEqual([90, 10]);
});

test('a permit grows only into free room, and what it gives up is handed on', () => {
  const { capacity, ask, grantedLater } = capacityOf(10, 100);
  const [one] = [ask('a'), ask('a', { bytes: 30 })];
  expect([capacity.mayGrow(one, 70), capacity.mayGrow(one, 71)]).toEqual([true, false]);
  capacity.resize(one, 70);
  ask('a', { bytes: 20 });
  capacity.resize(one, 50);
  expect([grantedLater, capacity.used]).toEqual([['a'], { count: 3, bytes: 100 }]);
});

test('a wait that is aborted takes nothing', async () => {
  const { capacity, fill } = capacityOf(2);
  const held = fill('a');
  const controller = new AbortController();
  const aborted = capacity.acquire({ tenantId: 'a', bytes: 1 }, controller.signal);
  const next = capacity.acquire({ tenantId: 'a', bytes: 1 });
  controller.abort(new Error('left'));
  await expect(aborted).rejects.toThrow('left');
  capacity.release(held[0]);
  expect([(await next).state, capacity.used.count]).toEqual(['granted', 2]);
});

test('whatever is asked, the limits with their reserve hold, and everyone is served in the end', () => {
  const request = fc.record({
    tenantId: fc.constantFrom('a', 'b', 'c', 'd'),
    bytes: fc.integer({ min: 0, max: 400 }),
    isFurther: fc.boolean(),
  });
  const steps = fc.array(fc.oneof(request, request, fc.nat()), { maxLength: 200, size: 'max' });
  const property = fc.property(steps, (steps) => {
    const capacity = new SharedCapacity({ count: 16, bytes: 1000 }, 0.9);
    const permits: Permit[] = [];
    for (const step of steps) {
      if (typeof step === 'object') permits.push(capacity.request(step, () => {}));
      else if (permits.length > 0) capacity.release(permits[step % permits.length]);
      expect(capacity.used.count <= 20 && capacity.used.bytes <= 1250).toBe(true);
    }
    for (let held; (held = permits.find(({ state }) => state === 'granted'));) capacity.release(held);
    expect(permits.filter(({ state }) => state !== 'released')).toEqual([]);
    expect(capacity.used).toEqual({ count: 0, bytes: 0 });
  });
  fc.assert(property, { seed: 1 });
});
