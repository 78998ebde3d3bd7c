import { pipeline } from 'node:stream/promises';
import { Webhook } from 'standardwebhooks';
import { succeed } from '../support/api.js';
import type { Receiver } from '../support/receiver.js';
import type { Server } from '../support/server.js';
import { subscribed } from '../support/subscribed.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';

const AWKWARD_DATA = '{"b":1,"10":2,"2":3,"a":1.10,"id":8202522731445525542}';
const never = () => undefined;
const idsAt = (receiver: Receiver) => receiver.requests.map(({ headers }) => headers['webhook-id']);

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

test('an event arrives signed, and its delivery and attempt are on record', async () => {
  const { tenant, receiver, subscription } = await subscribed(server, 200);
  const id = await tenant.publish({ type: 'email.opened', data: { to: 'ada@example.com' } });

  const [request] = await receiver.received();
  expect(new Webhook(subscription.secret).verify(request.body, request.headers)).toEqual({
    id,
    type: 'email.opened',
    timestamp: expect.any(String),
    data: { to: 'ada@example.com' },
  });
  expect(await subscription.deliveries('succeeded')).toMatchObject([{ eventId: id, attempts: 1, nextAttemptAt: null }]);
  expect(await subscription.attempts()).toMatchObject([
    { eventIds: [id], number: 1, outcome: 'succeeded', statusCode: 200, error: null },
  ]);
  expect(await server.sql('SELECT FROM hooklane.pending WHERE event_id = $1', [id])).toEqual([]);
});

test('an event goes to each subscription that wants it, and is stored once', async () => {
  const tenant = await server.tenant();
  const receiver = await startReceiver();
  const wanted = {
    all: {},
    prefix: { eventTypes: 'email.*' },
    label: { labels: { region: 'eu' } },
    cel: { filter: 'data.n > 1' },
  };
  const unwanted = {
    type: { eventTypes: ['contact.*'] },
    region: { labels: { region: 'us' } },
    missing: { filter: 'data.absent == 1' },
  };
  for (const [name, settings] of Object.entries({ ...wanted, ...unwanted })) {
    await tenant.subscribe({ url: `${receiver.url}/${name}`, ...settings });
  }
  const id = await tenant.publish({ data: { n: 2 }, labels: { region: 'eu' } });

  expect((await succeed(tenant.get(`/events/${id}`))).deliveries).toHaveLength(4);
  expect((await receiver.received(4)).map(({ url }) => url).sort()).toEqual(['/all', '/cel', '/label', '/prefix']);
  expect(await server.sql('SELECT FROM hooklane.events WHERE id = $1', [id])).toHaveLength(1);
});

test('data keeps its bytes on the first attempt, a retry, in a batch, in a flat envelope and from the API', async () => {
  const { tenant, receiver } = await subscribed(
    server,
    ({ headers }) => (headers['hooklane-attempt'] === '1' ? 500 : 200),
    {
      retry: { schedule: ['50ms'] },
    },
  );
  const others = await startReceiver();
  await tenant.subscribe({ url: `${others.url}/batch`, batch: { maxEvents: 1 } });
  await tenant.subscribe({ url: `${others.url}/flat`, format: 'edith', reserialize: false });
  const id = await tenant.publish(`{"type": "a", "data": ${AWKWARD_DATA.replaceAll(',', ' ,\r\n ')}}`);

  for (const { body } of await receiver.received(2)) expect(body).toContain(`"data":${AWKWARD_DATA}}`);
  for (const { body } of await others.received(2)) expect(body).toContain(AWKWARD_DATA.slice(1, -1));
  expect((await tenant.get(`/events/${id}`)).text).toContain(`"data":${AWKWARD_DATA}`);
});

test('data with an escaped NUL and an emoji is delivered unchanged, also when it is read back', async () => {
  const data = String.raw`{"s":"a\u0000b","z":"é😊"}`;
  const { tenant, receiver, subscription } = await subscribed(server, 200, { status: 'paused' });
  await tenant.publish(`{"type":"a","data":${data}}`);
  await succeed(subscription.post('/resume'));

  const [request] = await receiver.received();
  expect(request.body).toContain(data);
  expect(() => new Webhook(subscription.secret).verify(request.bytes, request.headers)).not.toThrow();
});

test('a 200 with a body that is not text is one success', async () => {
  const { tenant, receiver, subscription } = await subscribed(server, (_, response) => {
    response.end(Buffer.from([0x1f, 0x8b, 0x00, 0xff]));
  });
  await tenant.publish();

  await subscription.deliveries('succeeded');
  expect(await subscription.attempts()).toMatchObject([{ response: { body: 'H4sA/w==', encoding: 'base64' } }]);
  expect(receiver.requests).toHaveLength(1);
});

test('of a 500 with 50 MB only the start is read and kept, and retries end on schedule', async () => {
  const megabyte = Buffer.alloc(1_000_000, 'x');
  let mostSent = 0;
  function* fiftyMegabytes() {
    for (let sent = 1; sent <= 50; sent++) {
      mostSent = Math.max(mostSent, sent);
      yield megabyte;
    }
  }
  const { tenant, subscription } = await subscribed(
    server,
    (_, response) => pipeline(fiftyMegabytes, response.writeHead(500)),
    { retry: { schedule: ['10ms', '10ms'] } },
  );
  await tenant.publish();

  expect(await subscription.deliveries('failed')).toMatchObject([{ attempts: 3 }]);
  for (const { response } of await subscription.attempts(3)) {
    expect(response).toMatchObject({ body: 'x'.repeat(4096), truncated: true });
  }
  expect(mostSent).toBeLessThan(25);
});

test('an answer that trickles without end is cut off at the deadline, and frees its slot', async () => {
  const { tenant, subscription } = await subscribed(
    server,
    (_, response) => {
      response.writeHead(500).flushHeaders();
      const drip = setInterval(() => response.write('.'), 200);
      response.on('close', () => clearInterval(drip));
    },
    { timeout: '1s', maxConcurrency: 1, retry: { schedule: [] } },
  );
  await tenant.publishMany(2);

  expect(await subscription.attempts(2)).toMatchObject(
    Array(2).fill({ statusCode: 500, response: { truncated: true } }),
  );
});

test("an endpoint that always answers 403 gets exactly its ladder's attempts, under one id", async () => {
  const { tenant, receiver, subscription } = await subscribed(server, 403, {
    retry: { schedule: ['20ms', '20ms', '20ms'] },
  });
  const id = await tenant.publish();

  expect(await subscription.deliveries('failed')).toMatchObject([{ attempts: 4, reason: 'exhausted' }]);
  expect((await subscription.attempts()).map(({ number, statusCode }) => [number, statusCode])).toEqual(
    [1, 2, 3, 4].map((number) => [number, 403]),
  );
  expect(idsAt(receiver)).toEqual([id, id, id, id]);
});

test('a redirect is a failure, and is not followed', async () => {
  const { tenant, receiver, subscription } = await subscribed(
    server,
    (_, response) => void response.writeHead(307, { location: '/elsewhere' }).end(),
    { retry: { schedule: [] } },
  );
  await tenant.publish();

  await subscription.deliveries('failed');
  expect((await subscription.attempts())[0].error.message).toMatch(/307.*not followed/);
  expect(receiver.requests.map(({ url }) => url)).toEqual(['/']);
});

test('2,000 events for a hanging path hold up none for a healthy one on the same host and port', async () => {
  const tenant = await server.tenant();
  const receiver = await startReceiver(({ url }) => (url === '/healthy' ? 200 : undefined));
  const hanging = await tenant.subscribe({ url: `${receiver.url}/hanging`, eventTypes: 'slow', timeout: '60s' });
  const healthy = await tenant.subscribe({ url: `${receiver.url}/healthy`, eventTypes: 'quick' });
  await tenant.publishMany(2000, { type: 'slow' });
  await receiver.received(8);
  await tenant.publishMany(10, { type: 'quick' });

  await healthy.deliveries('succeeded', 10);
  expect((await succeed(hanging.get('/attempts'))).data).toEqual([]);
  expect(receiver.requests.filter(({ url }) => url === '/hanging')).toHaveLength(8);
  await succeed(hanging.delete());
});

test('a backlog arrives once each while more is published', async () => {
  const { tenant, receiver, subscription } = await subscribed(server, 200, { status: 'paused' });
  const backlog = await tenant.publishMany(1500);
  await succeed(subscription.post('/resume'));
  const live = await Promise.all(Array.from({ length: 200 }, () => tenant.publish()));

  await waitFor(async () => (await succeed(subscription.get('/deliveries?status=pending'))).data.length === 0);
  expect(idsAt(receiver).sort()).toEqual([...backlog, ...live].sort());
});

test('a replay of many does not starve a new event', async () => {
  let newId = '';
  const { tenant, receiver, subscription } = await subscribed(server, 200, { maxConcurrency: 1 });
  await tenant.publishMany(100);
  await subscription.deliveries('succeeded', 100);
  const published = Promise.resolve().then(async () => {
    await receiver.received(101);
    newId = await tenant.publish();
  });
  receiver.answer = () => published.then(() => 200);
  await succeed(subscription.post('/replays', { since: '2020-01-01T00:00:00Z', only: 'all' }));

  await receiver.received(201);
  expect(idsAt(receiver).indexOf(newId)).toBeLessThan(150);
});

test('a row that commits behind those already sent is still delivered', async () => {
  const { tenant, receiver, subscription } = await subscribed(server, 200, { eventTypes: 'wanted' });
  const early = await tenant.publish({ type: 'unwanted' });
  await tenant.publishMany(300, { type: 'wanted' });
  await receiver.received(300);

  // As another process's slow commit would: an old due time, and no hint.
  await server.sql(
    `WITH woken AS (INSERT INTO hooklane.wakeups (lane_ids) VALUES (ARRAY[$1]))
     INSERT INTO hooklane.pending (due_at, bytes, subscription_id, event_id, type)
     VALUES (hooklane.now() - interval '1 hour', 2, $1, $2, 'unwanted')`,
    [subscription.id, early],
  );
  expect((await receiver.received(301)).at(-1)!.json.id).toBe(early);
});

test('a retry asked for while an attempt is in flight is not undone by its outcome', async () => {
  let retried: Promise<unknown> | undefined;
  const { tenant, receiver, subscription } = await subscribed(server, never, { retry: { schedule: ['1h'] } });
  receiver.answer = ({ json }) => {
    if (retried) return 200;
    return (retried = subscription.post(`/deliveries/${json.id}/retry`)).then(() => 500);
  };
  await tenant.publish();

  expect(await subscription.deliveries('succeeded')).toMatchObject([{ attempts: 2 }]);
});

describe('a transform', () => {
  const transform = `function transform({ data }) {
    if (data.n === 1) return null;
    if (data.n === 2) throw new Error('no twos');
    return { doubled: data.n * 2 };
  }`;

  test('that is turned off is kept, and the data goes out as it was written', async () => {
    const settings = { transform, transformEnabled: false, body: 'data' };
    const { tenant, receiver, subscription } = await subscribed(server, 200, settings);
    await tenant.publish('{"type":"email.sent","data":{"n":1.10}}');
    expect((await receiver.received())[0].body).toBe('{"n":1.10}');
    expect((await subscription.get()).body).toMatchObject(settings);
  });

  test('changes, skips or fails each delivery alone, and a failure can be replayed once mended', async () => {
    const breaker = { minAttempts: 1, failureRate: 0.1 };
    const { tenant, receiver, subscription } = await subscribed(server, 200, { transform, breaker, ordered: true });
    const ids = await tenant.publishMany(4);

    await subscription.deliveries('succeeded', 2);
    expect(receiver.requests.map(({ json }) => json.data)).toEqual([{ doubled: 0 }, { doubled: 6 }]);
    expect(await subscription.deliveries('skipped')).toMatchObject([{ eventId: ids[1], attempts: 0 }]);
    expect(await subscription.deliveries('failed')).toMatchObject([{ eventId: ids[2], reason: 'transform' }]);
    const { data: failures } = await succeed(subscription.get('/attempts?outcome=failed'));
    expect(failures).toMatchObject([
      { error: { code: 'transform_failed', message: expect.stringContaining('no twos') } },
    ]);
    expect(await succeed(subscription.get())).toMatchObject({ status: 'active', statusReason: null });

    await succeed(subscription.patch('', { transform: 'function transform({ data }) { return data.n; }' }));
    await succeed(subscription.post('/replays', { since: '2020-01-01T00:00:00Z', only: 'failed' }));
    expect((await receiver.received(3))[2].json).toMatchObject({ id: ids[2], data: 2 });
  });

  test("that never ends holds up no other subscription's", async () => {
    const { tenant, subscription: endless } = await subscribed(server, 200, {
      transform: 'function transform() { for (;;); }',
    });
    const healthy = await subscribed(server, 200, { transform });
    await tenant.publishMany(1000);
    await endless.deliveries('failed');
    await healthy.tenant.publish({ data: { n: 5 } });

    await healthy.receiver.received();
    expect((await endless.deliveries('pending')).length).toBeGreaterThan(500);
    await succeed(endless.delete());
  });
});
