import { gzipSync } from 'node:zlib';
import pg from 'pg';
import { succeed, TenantApi } from '../../support/api.js';
import type { Server } from '../../support/server.js';
import { subscribed } from '../../support/subscribed.js';
import { startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';

const event = (fields: object = {}) => ({ type: 'email.sent', data: {}, ...fields });
const stored = async (tenant: TenantApi) => (await succeed(tenant.get('/events?limit=1000'))).data;

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

/** Keeps intake from committing until `work` is done. */
async function whileCommitsAreBlocked<T>(work: () => Promise<T>) {
  const client = new pg.Client(server.env.HOOKLANE_DATABASE_URL);
  await client.connect();
  await client.query('BEGIN; LOCK hooklane.idempotency_keys IN SHARE MODE');
  return work().finally(() => client.end());
}

const commitIsWaiting = () =>
  waitFor(async () => {
    const waiting = await server.sql(
      `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`,
    );
    return waiting.length > 0;
  });

test('a publish is answered only once it is committed, and those that wait share a commit', async () => {
  const tenant = await server.tenant();
  let answered = 0;
  const publishes = await whileCommitsAreBlocked(async () => {
    const started = Array.from({ length: 40 }, () => tenant.publish().then(() => answered++));
    await commitIsWaiting();
    await succeed(tenant.get());
    expect(answered).toBe(0);
    return started;
  });
  await Promise.all(publishes);

  const [{ events, commits }] = await server.sql(
    'SELECT count(*)::int AS events, count(DISTINCT xmin::text)::int AS commits FROM hooklane.events WHERE tenant_id = $1',
    [tenant.id],
  );
  expect(events).toBe(40);
  expect(commits).toBeLessThan(20);
});

test('an event that the database refuses does not fail those that share its commit', async () => {
  const tenant = await server.tenant();
  await server.sql(`ALTER TABLE hooklane.events ADD CONSTRAINT no_poison CHECK (type <> 'poison') NOT VALID`);
  const answers = await whileCommitsAreBlocked(async () => {
    const types = Array.from({ length: 21 }, (_, index) => (index === 10 ? 'poison' : 'fine'));
    const started = types.map((type) => tenant.post('/events', event({ type })));
    await commitIsWaiting();
    return started;
  });

  const statuses = (await Promise.all(answers)).map(({ status }) => status);
  expect(statuses).toEqual([...Array(10).fill(202), 500, ...Array(10).fill(202)]);
  expect(await stored(tenant)).toHaveLength(20);
  await waitFor(() => server.output.includes('no_poison'));
  server.output = '';
});

test('a full buffer is a 429 with Retry-After, and what was buffered is still stored', async () => {
  const tenant = await server.tenant();
  for (let count = 0; count < 45; count++) await tenant.subscribe({ url: 'http://127.0.0.1:9/', status: 'paused' });
  const batch = Array(1000).fill(event());
  const { answers, first } = await whileCommitsAreBlocked(async () => {
    const answers = Array.from({ length: 4 }, () => tenant.post('/events/batch', batch));
    return { answers, first: await Promise.race(answers) };
  });

  expect(first).toMatchObject({ status: 429, body: { code: 'intake_full' } });
  expect(first.headers.get('retry-after')).toBe('1');
  expect((await Promise.all(answers)).map(({ status }) => status).sort()).toEqual([202, 202, 202, 429]);
  expect(await server.sql('SELECT FROM hooklane.events WHERE tenant_id = $1', [tenant.id])).toHaveLength(3000);
});

test('the answer gives the id, the type and the time', async () => {
  const tenant = await server.tenant();
  const answer = await tenant.post('/events', event({ type: 'soft bounce', timestamp: '2024-02-29T12:00:00+02:00' }));
  expect([answer.status, answer.body]).toEqual([
    202,
    { id: expect.stringMatching(/^evt_\w+$/), type: 'soft bounce', timestamp: '2024-02-29T10:00:00.000Z' },
  ]);
});

describe('an idempotency key', () => {
  test('gives the first id for the same content, and a 409 for other content', async () => {
    const tenant = await server.tenant();
    const first = await tenant.post('/events', event({ idempotencyKey: 'k', labels: { a: '1', b: '2' } }));
    const again = await tenant.post('/events', event({ labels: { b: '2', a: '1' } }), { 'idempotency-key': 'k' });
    const other = await tenant.post('/events', event({ idempotencyKey: 'k', data: 1 }));

    expect([first.status, again.status, other.status]).toEqual([202, 200, 409]);
    expect(again.body).toEqual(first.body);
    expect(other.body.code).toBe('idempotency_conflict');
    expect(await stored(tenant)).toHaveLength(1);
  });

  test('belongs to one tenant', async () => {
    const [one, two] = [await server.tenant(), await server.tenant()];
    expect(await one.publish({ idempotencyKey: 'k' })).not.toBe(await two.publish({ idempotencyKey: 'k' }));
  });

  test('used by 50 publishes at once makes one event and one delivery', async () => {
    const { tenant, subscription } = await subscribed(server, 200);
    const ids = await Promise.all(Array.from({ length: 50 }, () => tenant.publish({ idempotencyKey: 'k' })));

    expect(new Set(ids).size).toBe(1);
    await subscription.deliveries('succeeded');
    expect((await succeed(subscription.get('/deliveries'))).data).toHaveLength(1);
  });

  test('that was used before leaves the publishes which share its commit to be stored once each', async () => {
    const [tenant, other] = [await server.tenant(), await server.tenant()];
    const id = await tenant.publish({ idempotencyKey: 'old' });
    await other.publish();
    const started = await whileCommitsAreBlocked(async () => {
      const first = other.post('/events', event());
      await commitIsWaiting();
      const rest = [
        tenant.post('/events', event({ idempotencyKey: 'new' })),
        tenant.post('/events', event()),
        tenant.publish({ idempotencyKey: 'old' }),
        tenant.post('/events', event({ idempotencyKey: 'old', data: 1 })),
        other.post('/events', event({ idempotencyKey: 'old' })),
      ];
      await succeed(tenant.get());
      return [first, ...rest];
    });

    expect(await Promise.all(started)).toMatchObject([
      { status: 202 },
      { status: 202 },
      { status: 202 },
      id,
      { status: 409 },
      { status: 202 },
    ]);
    expect([(await stored(tenant)).length, (await stored(other)).length]).toEqual([3, 3]);
  });

  test('in a batch marks duplicates, and a conflict stores none of the batch', async () => {
    const tenant = await server.tenant();
    const keyed = (idempotencyKey: string, data = 0) => event({ idempotencyKey, data });
    const id = await tenant.publish(keyed('old'));
    const conflict = await tenant.post('/events/batch', [keyed('new'), keyed('old', 1)]);
    expect(conflict).toMatchObject({ status: 409, body: { errors: [{ path: 'events[1].idempotencyKey' }] } });

    const { data } = await succeed(
      tenant.post('/events/batch', { events: [keyed('new'), keyed('old'), keyed('new')] }),
    );
    expect(data).toEqual([
      { id: expect.any(String), duplicate: false },
      { id, duplicate: true },
      { id: data[0].id, duplicate: true },
    ]);
    expect(await stored(tenant)).toHaveLength(2);
  });
});

test.each([
  ['JSON Lines with CRLF and a blank line', Buffer.from('{"type":"a","data":"é"}\r\n\r\n{"type":"a","data":2}')],
  [
    'UTF-16 with a byte-order mark',
    Buffer.from('\ufeff{"type":"a","data":"é"}\r\n{"type":"a","data":2}\r\n', 'utf16le'),
  ],
  ['gzip', gzipSync('[{"type":"a","data":"é"},{"type":"a","data":2}]')],
])("a batch in %s, under curl's content type, gives the same events", async (_, body) => {
  const tenant = await server.tenant();
  await succeed(tenant.post('/events/batch', body, { 'content-type': 'application/x-www-form-urlencoded' }));
  expect((await stored(tenant)).map(({ data }: any) => data)).toEqual([2, 'é']);
});

test.each([
  ['cut-off JSON', '/events', '{"data":""', 400, /line 1, column 11/],
  ['no body', '/events', '', 400, /empty/],
  ['bytes that are not UTF-8', '/events', Buffer.from('{"type":"a","data":"\xe9"}', 'latin1'), 400, /UTF-8/],
  ['a NUL in the type', '/events', event({ type: 'a\0' }), 422, /type.*NUL/],
  ['a lone surrogate in a label', '/events', event({ labels: { a: '\ud800' } }), 422, /labels\.a.*surrogate/],
  ['a mistyped field', '/events', event({ lables: {} }), 422, /Did you mean "labels"/],
  ["one of Hooklane's own types", '/events', event({ type: 'hooklane.subscription.failed' }), 422, /own events/],
  ['a deliverAt past retention', '/events', event({ deliverAt: '2999-01-01T00:00:00Z' }), 422, /deliverAt.*26d/],
  ['an event over 4 MiB', '/events', event({ data: 'x'.repeat(4 * 2 ** 20) }), 413, /4 MiB/],
  ['a bad item in a batch', '/events/batch', [event(), { data: 1 }], 422, /events\[1\]\.type/],
  ['1,001 events', '/events/batch', Array(1001).fill(event()), 413, /1,000/],
  ['a gzip bomb', '/events/batch', gzipSync(Buffer.alloc(2 ** 25)), 413, /16 MiB/],
])('%s is refused with its cause, and nothing is stored', async (_, path, body, status, detail) => {
  const tenant = await server.tenant();
  const answer = await tenant.post(path, body);

  expect(answer).toMatchObject({
    status,
    body: { detail: expect.stringMatching(detail), requestId: expect.any(String) },
  });
  expect(answer.headers.get('content-type')).toMatch(/^application\/problem\+json/);
  expect(await stored(tenant)).toEqual([]);
});

test('an event of nearly 4 MiB is delivered whole', async () => {
  const { tenant, receiver } = await subscribed(server, 200);
  const data = 'x'.repeat(4 * 2 ** 20 - 2);
  await tenant.publish({ data });
  expect((await receiver.received())[0].json.data === data).toBe(true);
});

test('a tenant that does not exist, or no longer does, is a 404', async () => {
  const tenant = await server.tenant();
  await tenant.publish();
  await succeed(tenant.delete());
  for (const gone of [tenant, new TenantApi(server, 'nobody')]) {
    expect(await gone.post('/events', event())).toMatchObject({ status: 404, body: { code: 'not_found' } });
  }
});

test('the next publish is routed by a change that has just returned', async () => {
  const { tenant, subscription } = await subscribed(server, 200, { status: 'paused' });
  for (const type of ['a', 'b', 'c']) {
    await succeed(subscription.patch('', { eventTypes: [type] }));
    await Promise.all(['a', 'b', 'c'].map((published) => tenant.publish({ type: published })));
  }
  expect((await subscription.deliveries('pending')).map(({ type }) => type)).toEqual(['a', 'b', 'c']);
});
