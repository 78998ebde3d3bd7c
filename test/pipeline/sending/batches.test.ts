import { Webhook } from 'standardwebhooks';
import { succeed } from '../../support/api.js';
import type { Received } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { subscribed } from '../../support/subscribed.js';
import { startReceiver, startServer } from '../../support/use-server.js';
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

describe('a batch that one publish fills', () => {
  /** Its lane is held by then, and has sent one batch. */
  async function busySubscription(settings: object) {
    const parts = await subscribed(server, 200, { retry: { schedule: ['1m'] }, ...settings });
    await parts.tenant.publishMany(40);
    await parts.subscription.deliveries('succeeded', 40);
    parts.receiver.requests.length = 0;
    return parts;
  }

  const storedWithTheirEvents = async (subscriptionId: string) =>
    (
      await server.sql(
        `SELECT b.id FROM hooklane.batches b JOIN hooklane.events e ON e.id = b.event_ids[1]
         WHERE subscription_id = $1 AND b.xmin = e.xmin ORDER BY b.id`,
        [subscriptionId],
      )
    ).map(({ id }) => id);

  test('is stored in the commit of its events, and retried under its id, while the rest wait for theirs', async () => {
    const { tenant, receiver, subscription } = await busySubscription({ batch: { maxEvents: 40, maxWait: '1h' } });
    const single = await startReceiver(200);
    await tenant.subscribe({ url: single.url });
    receiver.answer = 500;
    const ids = await tenant.publishMany(90);

    const sent = (requests: Received[]) =>
      requests.map((request) => [request.headers['webhook-id'], idsIn(request)]).sort();
    await subscription.attempts(3);
    const [first, second] = await storedWithTheirEvents(subscription.id);
    const batches = [
      [first, ids.slice(0, 40)],
      [second, ids.slice(40, 80)],
    ];
    expect(sent(receiver.requests)).toEqual(batches);
    expect((await single.received(90)).map(({ json }) => json.id).sort()).toEqual(ids);

    receiver.answer = 200;
    await server.advance(70_000);
    await subscription.deliveries('succeeded', 120);
    expect(sent(receiver.requests.slice(2))).toEqual(batches);
    await server.advance(3_600_000);
    expect(idsIn((await receiver.received(5))[4])).toEqual(ids.slice(80));
  });

  test('is dissolved if its envelopes make it larger than maxBytes', async () => {
    await succeed(
      server.put('/v1/formats/padded', {
        signatures: [{ header: 'x-signature', signed: '{body}', encoding: 'hex' }],
        envelope: { id: '{event.id}', padding: '{data.padding}', data: '{data}' },
      }),
    );
    const batch = { maxEvents: 40, maxWait: '0s', maxBytes: 70_000 };
    const { tenant, receiver, subscription } = await busySubscription({ format: 'padded', batch });
    const ids = await tenant.publishMany(80, { data: { padding: 'x'.repeat(1000) } });

    await subscription.deliveries('succeeded', 120);
    expect(receiver.requests.flatMap(idsIn).sort()).toEqual(ids);
    expect(Math.max(...receiver.requests.map(({ bytes }) => bytes.length))).toBeLessThanOrEqual(70_000);
    expect(await server.sql('SELECT FROM hooklane.batches WHERE subscription_id = $1', [subscription.id])).toEqual([]);
  });

  test.each<[string, (parts: Awaited<ReturnType<typeof subscribed>>) => Promise<unknown>]>([
    ['is paused', ({ subscription }) => subscription.post('/pause')],
    ['is ordered', ({ subscription }) => subscription.patch('', { ordered: true })],
    [
      'has a transform',
      ({ subscription }) => subscription.patch('', { transform: 'function transform() { return 1; }' }),
    ],
  ])('is left to its lane if the subscription %s', async (_, change) => {
    const parts = await busySubscription({ batch: { maxEvents: 40, maxWait: '1h' } });
    parts.receiver.answer = 500;
    await succeed(change(parts) as never);
    await parts.tenant.publishMany(80);

    expect(await parts.subscription.deliveries('pending', 80)).toHaveLength(80);
    expect(await storedWithTheirEvents(parts.subscription.id)).toEqual([]);
  });
});
