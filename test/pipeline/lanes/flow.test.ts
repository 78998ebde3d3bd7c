import { setTimeout as pause } from 'node:timers/promises';
import { succeed } from '../../support/api.js';
import type { Receiver } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { subscribed } from '../../support/subscribed.js';
import { startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';

const startsOf = (attempts: any[]) => attempts.map(({ startedAt }) => Date.parse(startedAt)).sort((a, b) => a - b);
const idsAt = (receiver: Receiver): string[] =>
  receiver.requests.flatMap(({ json }) => (json.events ?? [json]).map(({ id }: any) => id));

/** A receiver that takes a moment over each request, and notes how many it had at once. */
function slowly(status: () => number, mayAnswer = () => true) {
  const seen = { now: 0, levels: [] as number[] };
  const answer = async () => {
    seen.levels.push(++seen.now);
    await pause(40);
    await waitFor(mayAnswer);
    seen.now--;
    return status();
  };
  return { seen, answer };
}

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

test.each([3, 20])('a lane grows to a maxConcurrency of %d, and no further', async (maxConcurrency) => {
  // The first answers let the lane grow. Later ones wait for the level to be reached, however slow the machine is.
  const { seen, answer } = slowly(
    () => 200,
    () => seen.levels.length <= 2 * maxConcurrency || seen.levels.includes(maxConcurrency),
  );
  const { tenant, subscription } = await subscribed(server, answer, { maxConcurrency });
  await tenant.publishMany(maxConcurrency * 10);

  await subscription.deliveries('succeeded', maxConcurrency * 10);
  expect(Math.max(...seen.levels)).toBe(maxConcurrency);
});

test('an overloaded endpoint gets fewer requests, then a probe a second, and all of its backlog once it answers', async () => {
  let status = 503;
  const hasGrown = () => seen.levels.slice(22).some((level) => level > 8);
  const { seen, answer } = slowly(
    () => status,
    () => seen.levels.length < 60 || hasGrown(),
  );
  const { tenant, subscription } = await subscribed(server, answer, { retry: { schedule: Array(30).fill('10ms') } });
  await tenant.publishMany(100);

  const starts = startsOf(await subscription.attempts(22));
  expect(seen.levels.slice(12)).toEqual(seen.levels.slice(12).map(() => 1));
  expect(starts[20] - starts[19]).toBeGreaterThanOrEqual(1000);
  expect(starts[21] - starts[20]).toBeGreaterThanOrEqual(1000);
  const untried = (await subscription.deliveries('pending')).filter(({ attempts }) => attempts === 0);
  expect(untried.length).toBeGreaterThan(70);

  status = 200;
  await subscription.deliveries('succeeded', 100);
  expect(Math.max(...seen.levels.slice(22))).toBeGreaterThan(8);
});

test("probing does not put off failOnExhaustion much beyond the ladder's length", async () => {
  const { tenant, subscription } = await subscribed(server, 503, {
    retry: { schedule: Array(40).fill('5m') },
    breaker: { failOnExhaustion: true },
  });
  await tenant.publishMany(500);
  await subscription.attempts(21);
  await server.advance(40 * 5 * 60_000 * 1.15);

  expect(await subscription.becomes('failed')).toMatchObject({ statusReason: 'exhausted' });
  expect(await subscription.deliveries('pending')).toHaveLength(500);
});

test('a rate limit holds in every span of its period, and what waits spends no attempt', async () => {
  const { tenant, subscription } = await subscribed(server, 200, { rateLimit: { requests: 5, per: '300ms' } });
  await tenant.publishMany(23);

  expect(await subscription.deliveries('succeeded', 23)).toMatchObject(Array(23).fill({ attempts: 1 }));
  const starts = startsOf(await subscription.attempts(23));
  for (const [index, start] of starts.slice(5).entries()) expect(start - starts[index]).toBeGreaterThanOrEqual(300);
});

test.each([
  ['singly', {}],
  ['in batches', { batch: { maxEvents: 7, maxWait: '20ms' } }],
])('an ordered subscription gets its events in order through retries, %s', async (_, settings) => {
  let count = 0;
  const { tenant, receiver, subscription } = await subscribed(server, () => (++count % 5 < 2 ? 500 : 200), {
    ordered: true,
    retry: { schedule: ['5ms', '5ms'] },
    ...settings,
  });
  const ids = await tenant.publishMany(40);
  while (ids.length < 60) ids.push(await tenant.publish());

  await subscription.deliveries('succeeded', 60);
  expect([...new Set(idsAt(receiver))]).toEqual(ids);
  const messages = receiver.requests.map(({ headers }) => headers['webhook-id']);
  expect(messages).toEqual([...messages].sort());
});

test('a failing event holds back an ordered lane until it is skipped, and a replayed one joins the tail', async () => {
  const { tenant, receiver, subscription } = await subscribed(server, ({ json }) => (json.data.n === 1 ? 500 : 200), {
    ordered: true,
    retry: { schedule: ['1h'] },
  });
  const ids = await tenant.publishMany(3);
  await subscription.attempts(2);
  const later = await tenant.publish();
  await succeed(subscription.post(`/deliveries/${ids[0]}/retry`));
  expect(idsAt(receiver)).toEqual(ids.slice(0, 2));

  await succeed(subscription.post(`/deliveries/${ids[1]}/skip`));
  await receiver.received(5);
  expect(idsAt(receiver)).toEqual([...ids, later, ids[0]]);
});

test.each([false, true])(
  'a scheduled event waits for its time, and holds back no other (ordered: %s)',
  async (ordered) => {
    const { tenant, receiver, subscription } = await subscribed(server, 200, { ordered });
    const deliverAt = new Date((await server.now()) + 7_200_000).toISOString();
    const scheduled = await tenant.publish({ deliverAt });
    const past = await tenant.publish({ deliverAt: '2020-01-01T00:00:00Z' });
    await subscription.deliveries('succeeded');
    expect(await subscription.deliveries('pending')).toMatchObject([{ eventId: scheduled, nextAttemptAt: deliverAt }]);

    await server.advance(7_200_000);
    await receiver.received(2);
    expect(idsAt(receiver)).toEqual([past, scheduled]);
  },
);

test('a rate limit and a failing state outlast a SIGKILL', async () => {
  const { tenant, receiver, subscription } = await subscribed(server, 500, {
    rateLimit: { requests: 6, per: '1h' },
    retry: { schedule: [] },
  });
  await tenant.publishMany(5);
  await subscription.attempts(5);
  await server.advance(15 * 60_000);
  await tenant.publishMany(5);
  const before = await subscription.becomes('failing');
  await subscription.attempts(6);
  await server.stop('SIGKILL');
  await server.sql('UPDATE hooklane.workers SET expires_at = now()');
  await server.start();
  const held = () =>
    server.sql(
      'SELECT FROM hooklane.lanes, hooklane.workers w WHERE lanes.id = $1 AND holder = w.id AND expires_at > now()',
      [subscription.id],
    );
  await waitFor(async () => (await held()).length === 1);
  const witness = await subscribed(server, 200);
  await witness.tenant.publish();
  await witness.subscription.deliveries('succeeded');

  expect(await succeed(subscription.get())).toEqual(before);
  expect(receiver.requests).toHaveLength(6);
  receiver.answer = 200;
  await server.advance(3_700_000);
  await subscription.deliveries('succeeded', 4);
  await subscription.becomes('active');
});
