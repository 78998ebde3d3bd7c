import { Webhook } from 'standardwebhooks';
import { succeed } from '../../support/api.js';
import type { Received } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { subscribed } from '../../support/subscribed.js';
import { startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';

const eventsIn = (request: Received): any[] =>
  request.headers['content-type'] === 'application/jsonl'
    ? request.body
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line))
    : request.json.events;
const idsIn = (request: Received): string[] => eventsIn(request).map(({ id }) => id);

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

test.each(['json', 'jsonl'])('1,200 events arrive once each in %s batches of at most 500', async (encoding) => {
  const { tenant, receiver, subscription } = await subscribed(server, 200, { batch: { maxWait: '1h', encoding } });
  const ids = await tenant.publishMany(1200);
  await subscription.deliveries('succeeded', 1000);
  expect(receiver.requests).toHaveLength(2);

  await server.advance(3_600_000);
  const requests = await receiver.received(3);
  expect(requests.map(({ headers }) => headers['hooklane-batch-size'])).toEqual(['500', '500', '200']);
  expect(requests.flatMap(idsIn).sort()).toEqual(ids);
  for (const { body, headers } of requests) {
    expect(headers['webhook-id']).toMatch(/^bat_/);
    // Not by verify, which would refuse the moved clock.
    const signedAt = new Date(Number(headers['webhook-timestamp']) * 1000);
    expect(headers['webhook-signature']).toBe(
      new Webhook(subscription.secret).sign(headers['webhook-id'], signedAt, body),
    );
  }
});

test('a batch stays under 5 MiB', async () => {
  const { tenant, receiver } = await subscribed(server, 200, { batch: { maxWait: '200ms' }, ordered: true });
  // Five of these fit by their data alone, and not with their envelopes.
  const ids = await tenant.publishMany(6, { data: 'x'.repeat(2 ** 20 - 10) });

  const requests = await receiver.received(2);
  expect(requests.map(idsIn)).toEqual([ids.slice(0, 4), ids.slice(4)]);
});

test("a batch retries as a unit with what its transform first made, and each event's history shows it", async () => {
  const { tenant, receiver, subscription } = await subscribed(server, 500, {
    batch: { maxEvents: 3, maxWait: '1h' },
    retry: { schedule: ['1m'] },
    transform: 'function transform() { return Math.random(); }',
  });
  const ids = await tenant.publishMany(3);
  await subscription.attempts();
  receiver.answer = 200;
  await tenant.publish();
  await succeed(subscription.patch('', { batch: { maxEvents: 4, maxWait: '1h' }, transform: null }));
  await server.advance(70_000);

  expect(await subscription.deliveries('succeeded', 3)).toMatchObject(ids.map((eventId) => ({ eventId, attempts: 2 })));
  const [first, second] = receiver.requests;
  expect([second.headers['webhook-id'], second.body]).toEqual([first.headers['webhook-id'], first.body]);
  for (const id of ids) {
    const { data } = await succeed(subscription.get(`/attempts?eventId=${id}`));
    expect(data).toMatchObject([2, 1].map((number) => ({ number, eventIds: ids })));
  }
  expect(await server.sql('SELECT FROM hooklane.batches WHERE subscription_id = $1', [subscription.id])).toEqual([]);
});

test.each<[string, object, number[]]>([
  ['GET', { method: 'GET', batch: null }, [1, 1, 1, 1, 1]],
  ['a format with no batches', { format: 'github', batch: null }, [1, 1, 1, 1, 1]],
  ['a lower maxEvents', { batch: { maxEvents: 2 } }, [2, 2, 1]],
  ['a lower maxBytes', { batch: { maxBytes: 2000 } }, [3, 2]],
])('a batch that waits for a retry is dissolved by a change to %s, and keeps its place', async (_, change, sizes) => {
  const { tenant, receiver, subscription } = await subscribed(server, 500, {
    batch: { maxEvents: 5 },
    retry: { schedule: ['1m'] },
    ordered: true,
  });
  const ids = await tenant.publishMany(5, { data: 'x'.repeat(400) });
  await subscription.attempts();
  const later = await tenant.publish();
  receiver.answer = 200;
  await succeed(subscription.patch('', change));
  await server.advance(70_000);

  await subscription.deliveries('succeeded', 6);
  const [first, ...rest] = await subscription.attempts();
  expect(rest.flatMap(({ eventIds }) => eventIds)).toEqual([...ids, later]);
  expect(rest.map(({ eventIds }) => eventIds.length)).toEqual([...sizes, 1]);
  expect(rest.map(({ batchId }) => batchId)).not.toContain(first.batchId);
  expect(receiver.requests).toHaveLength(1 + rest.length);
});

test.each([false, true])(
  'a batch refused with 413 is halved, and the size remembered (ordered: %s)',
  async (ordered) => {
    const isTooLarge = ({ bytes }: Received) => bytes.length > 100_000;
    const { tenant, receiver, subscription } = await subscribed(
      server,
      (request) => (isTooLarge(request) ? 413 : 200),
      {
        batch: { maxEvents: 300, maxWait: '0s' },
        retry: { schedule: [] },
        ordered,
      },
    );
    const publish = () => tenant.publishMany(300, { data: 'x'.repeat(1000) });
    const ids = await publish();
    await subscription.deliveries('succeeded', 300);
    const refusals = receiver.requests.filter(isTooLarge).length;
    await waitFor(
      async () =>
        (await server.sql('SELECT state FROM hooklane.lanes WHERE id = $1', [subscription.id]))[0].state.batchLimit,
    );
    ids.push(...(await publish()));
    await subscription.deliveries('succeeded', 600);

    const arrived = receiver.requests.filter((request) => !isTooLarge(request)).flatMap(idsIn);
    expect(ordered ? arrived : arrived.sort()).toEqual(ids);
    expect(receiver.requests.filter(isTooLarge)).toHaveLength(refusals);
    expect(receiver.requests.length).toBeLessThan(20);
  },
);

test('an event that is refused with 413 on its own fails, and its batch mates arrive', async () => {
  const { tenant, subscription } = await subscribed(server, ({ bytes }) => (bytes.length > 10_000 ? 413 : 200), {
    batch: { maxEvents: 9 },
    retry: { schedule: [] },
  });
  const events = Array.from({ length: 9 }, (_, n) => ({ type: 'a', data: 'x'.repeat(n === 4 ? 20_000 : 10) }));
  const { data } = await succeed(tenant.post('/events/batch', events));

  await subscription.deliveries('succeeded', 8);
  expect(await subscription.deliveries('failed')).toMatchObject([{ eventId: data[4].id, lastStatusCode: 413 }]);
});

test('a batch that has lost one of its events to retention is taken apart, and the rest still go', async () => {
  const { tenant, receiver, subscription } = await subscribed(server, 500, {
    batch: { maxEvents: 2 },
    retry: { schedule: ['1m'] },
  });
  const ids = await tenant.publishMany(2);
  await subscription.attempts();
  receiver.answer = 200;
  await server.sql('DELETE FROM hooklane.events WHERE id = $1', [ids[0]]);
  await server.advance(70_000);

  expect(await subscription.deliveries('expired')).toMatchObject([{ eventId: ids[0] }]);
  expect(idsIn((await receiver.received(2))[1])).toEqual([ids[1]]);
});

test('a batch interrupted by SIGKILL comes again with the same id and members', async () => {
  const { tenant, receiver } = await subscribed(server, () => undefined, { batch: { maxWait: '100ms' } });
  const ids = await tenant.publishMany(120);
  await receiver.received();
  const later = await tenant.publishMany(5, { deliverAt: new Date((await server.now()) + 60_000).toISOString() });
  await server.stop('SIGKILL');
  await server.sql('UPDATE hooklane.workers SET expires_at = now()');
  await server.sql('UPDATE hooklane.pending SET due_at = hooklane.now() WHERE event_id = ANY ($1)', [later]);
  receiver.answer = 200;
  await server.start();

  const [interrupted, ...rest] = await receiver.received(3);
  const again = rest.find(({ headers }) => headers['webhook-id'] === interrupted.headers['webhook-id']);
  expect(idsIn(again!)).toEqual(ids);
  expect(rest.flatMap(idsIn).sort()).toEqual([...ids, ...later]);
});
