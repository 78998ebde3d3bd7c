import { setImmediate as tick } from 'node:timers/promises';
import { JobSlots } from '../../../src/infrastructure/queue/job-slots.js';

test("a tenant's job goes before the rest of another's many", async () => {
  const slots = new JobSlots(1);
  const order: string[] = [];
  const run = (tenant: string) => slots.run(tenant, () => tick(void order.push(tenant)));
  await Promise.all(['a', 'a', 'a', 'a', 'a', 'b'].map(run));
  expect(order.join('')).toBe('aabaaa');
});

test('long jobs take turns step by step, in no more than their slots', async () => {
  const slots = new JobSlots(1);
  const steps: string[] = [];
  const run = (tenant: string) =>
    slots.run(tenant, async (nextTurn) => {
      for (let step = 0; step < 3; step++) {
        steps.push(`(${tenant}`);
        await tick();
        steps.push(')');
        await nextTurn();
      }
    });
  await Promise.all(['a', 'b'].map(run));
  expect(steps.join('')).toBe('(a)(b)'.repeat(3));
});

test('a job that fails frees its slot', async () => {
  const slots = new JobSlots(1);
  const runs = [slots.run('a', () => Promise.reject(new Error('Failed'))), slots.run('a', () => tick())];
  expect((await Promise.allSettled(runs)).map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
});

test('one tenant cannot fill the line', async () => {
  const slots = new JobSlots(1);
  const runs = [];
  while (slots.hasRoomFor('a')) runs.push(slots.run('a', () => tick()));
  expect(slots.hasRoomFor('b')).toBe(true);
  await Promise.all(runs);
  expect(slots.hasRoomFor('a')).toBe(true);
});
