import { setImmediate as nextTurn } from 'node:timers/promises';
import { StreamBudget } from '../../../src/operations/streams/stream-budget.js';

const MIB = 1024 * 1024;

test("few large items are read at once, and another tenant's small one does not wait for them", async () => {
  const budget = new StreamBudget();
  const reads: { tenantId: string; finish: () => void }[] = [];
  const send = (tenantId: string, laneId: string, bytes: number) =>
    budget.use(
      { tenantId, laneId, bytes },
      new AbortController().signal,
      () => new Promise<void>((finish) => reads.push({ tenantId, finish })),
      () => Promise.resolve(),
    );
  const sending = [...Array.from({ length: 10 }, (_, n) => send('heavy', `${n}`, MIB)), send('quiet', 'one', 1000)];
  await nextTurn();
  expect(reads.map(({ tenantId }) => tenantId)).toEqual(['heavy', 'heavy', 'heavy', 'quiet']);

  for (const { finish } of reads) {
    finish();
    await nextTurn();
  }
  await Promise.all(sending);
  expect(reads).toHaveLength(11);
});
