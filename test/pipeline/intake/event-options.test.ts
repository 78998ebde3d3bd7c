import pg from 'pg';
import { Webhook } from 'standardwebhooks';
import { Hooklane, publishInTransaction } from '../../../sdk/src/index.js';
import { eventIdsOf, idsAt, replay, setUp, SLOW_RETRY } from '../../operations/recovery/scene.js';
import { createKey } from '../../resources/auth/credentials.js';
import { succeed, TenantApi } from '../../support/api.js';
import { heldAnswers } from '../../support/held-answers.js';
import type { Server } from '../../support/server.js';
import { atEnd, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';

const EVENT = { type: 'email.sent', data: {} };
const TEXT = '\ufeff { "b" : 1.0 }\r\n\u0000é😊,"\\';

let server: Server;

beforeAll(async () => {
  server = await startServer();
});

async function connect() {
  const client = new pg.Client(server.env.HOOKLANE_DATABASE_URL);
  await client.connect();
  atEnd(() => client.end());
  return client;
}

const eventsOf = async (tenant: TenantApi, query = '') => (await succeed(tenant.get(`/events?${query}`))).data;
const stored = (tenant: TenantApi, count: number) =>
  waitFor(async () => {
    const events = await eventsOf(tenant);
    return events.length === count && events;
  });
const refusals = (tenant: TenantApi, count: number) =>
  waitFor(async () => {
    const text =
      'SELECT refused_because FROM hooklane.outbox WHERE tenant_id = $1 AND refused_because IS NOT NULL ORDER BY id';
    const rows = await server.sql(text, [tenant.id]);
    return rows.length === count && rows.map((row) => row.refused_because);
  });

describe('createTenant', () => {
  test('makes a missing tenant once, however many publish at the same time', async () => {
    const tenant = new TenantApi(server.as((await createKey(server, 'app')).key), 'made-by-publishing');
    expect((await tenant.post('/events', EVENT)).status).toBe(404);
    const answers = await Promise.all([
      ...Array.from({ length: 8 }, () => tenant.post('/events?createTenant=true', EVENT)),
      tenant.post('/events/batch?createTenant=true', [EVENT, EVENT]),
    ]);
    expect(answers.map(({ status }) => status)).toEqual(Array(9).fill(202));
    expect(await eventsOf(tenant)).toHaveLength(10);
    expect((await tenant.get('/audit')).body.data).toMatchObject([{ action: 'tenant.created' }]);
  });

  test('leaves no tenant behind when the publish is refused', async () => {
    const tenant = new TenantApi(server, 'never-made');
    const publisher = tenant.as((await createKey(server, 'publisher')).key);
    const twice = { ...EVENT, externalId: 'a' };
    const answers = [
      await publisher.post('/events?createTenant=true', EVENT),
      await tenant.post('/events?createTenant=yes', EVENT),
      await tenant.post('/events?createTenant=true', { type: 'a' }),
      await tenant.post('/events?createTenant=true', { ...EVENT, deliverAt: '2999-01-01T00:00:00Z' }),
      await tenant.post('/events?createTenant=true', { ...EVENT, subscriptionId: 'sub_none' }),
      await tenant.post('/events/batch?createTenant=true', [twice, twice]),
      await new TenantApi(server, ' padded').post('/events?createTenant=true', EVENT),
      await tenant.get(),
    ];
    expect(answers.map(({ status }) => status)).toEqual([403, 422, 422, 422, 422, 409, 422, 404]);
  });

  test('in SQL, makes no transaction wait for another, and no tenant for one that rolls back or is refused', async () => {
    const [one, other] = [await connect(), await connect()];
    const [made, rolledBack, refused] = ['made', 'rolled-back', 'refused'].map(
      (id) => new TenantApi(server, `sql-${id}`),
    );
    const publish = (client: pg.Client, { id }: TenantApi, more = {}) =>
      publishInTransaction(client, { ...EVENT, ...more }, { tenant: id, createTenant: true });
    await one.query('BEGIN');
    await publish(one, made);
    await publish(one, rolledBack);
    await publish(other, made);
    await publish(other, refused, { deliverAt: '2999-01-01T00:00:00Z' });
    await stored(made, 1);
    await one.query('ROLLBACK');
    expect(await refusals(refused, 1)).toEqual([expect.stringContaining('deliverAt')]);
    expect([(await rolledBack.get()).status, (await refused.get()).status]).toEqual([404, 404]);
    expect((await made.get('/audit')).body.data).toMatchObject([{ action: 'tenant.created', actor: { type: 'sql' } }]);
    await expect(publish(one, new TenantApi(server, 'a\nb'))).rejects.toMatchObject({ code: '22023' });
  });

  test('waits out the deletion of a tenant with the same id, and starts it empty', async () => {
    const [bySql, byHttp] = [await server.tenant(), await server.tenant()];
    for (const tenant of [bySql, byHttp]) {
      await tenant.publish({ externalId: 'a', data: 'old' });
      await succeed(tenant.delete());
    }
    const event = { ...EVENT, externalId: 'a', data: 'new' };
    await publishInTransaction(await connect(), event, { tenant: bySql.id, createTenant: true });
    await waitFor(async () => (await byHttp.post('/events?createTenant=true', event)).status === 202);
    for (const tenant of [bySql, byHttp]) expect(await stored(tenant, 1)).toMatchObject([{ data: 'new' }]);
  });
});

describe('externalId', () => {
  test("is an address within its tenant, wherever an event's id is", async () => {
    const { tenant, subscription } = await setUp(server);
    const externalId = `order/42 é${'x'.repeat(246)}`;
    const [id, name] = [await tenant.publish({ externalId }), encodeURIComponent(externalId)];
    await subscription.deliveries('succeeded');
    expect((await tenant.get(`/events/${name}`)).body).toMatchObject({ id, externalId });
    expect(await eventsOf(tenant, `externalId=${name}`)).toMatchObject([{ id }]);
    expect((await tenant.get(`/events/${name}/attempts`)).body.data).toHaveLength(1);
    expect((await subscription.get(`/attempts?eventId=${name}`)).body.data).toHaveLength(1);
    expect((await subscription.get(`/deliveries/${name}`)).body.eventId).toBe(id);
    expect((await subscription.post(`/deliveries/${name}/retry`)).body.eventId).toBe(id);

    const other = await server.tenant();
    expect((await other.get(`/events/${name}`)).status).toBe(404);
    expect(await other.publish({ externalId })).not.toBe(id);
    expect((await other.post('/events', { ...EVENT, externalId: id })).status).toBe(422);
  });

  test('is refused a second time, unless the key makes that a repeat, and a batch then stores nothing', async () => {
    const tenant = await server.tenant();
    const event = { ...EVENT, externalId: 'a', idempotencyKey: 'k' };
    const id = await tenant.publish(event);
    expect(await tenant.post('/events', event)).toMatchObject({ status: 200, body: { id } });
    expect((await tenant.post('/events', { ...event, externalId: 'b' })).body.code).toBe('idempotency_conflict');
    const batch = await tenant.post('/events/batch', [
      { ...EVENT, externalId: 'b' },
      { ...event, idempotencyKey: 'l' },
    ]);
    expect(batch.body).toMatchObject({
      status: 409,
      code: 'external_id_taken',
      errors: [{ path: 'events[1].externalId' }],
    });
    await tenant.publish({ externalId: 'b' });
    await publishInTransaction(await connect(), { ...EVENT, externalId: 'a' }, { tenant: tenant.id });
    expect(await refusals(tenant, 1)).toEqual([expect.stringContaining('belongs to another event')]);
    expect(await eventsOf(tenant)).toHaveLength(2);
  });

  test('goes to one of the publishes that race for it, and those that share their commits are stored', async () => {
    const tenant = await server.tenant();
    // A commit of another process, which this one cannot see yet and has to wait for.
    const rival = await connect();
    await rival.query('BEGIN');
    await rival.query(`INSERT INTO hooklane.external_ids VALUES ($1, 'id-0', 'evt_rival')`, [tenant.id]);
    const answers = Promise.all(
      Array.from({ length: 30 }, (_, n) => tenant.post('/events', { ...EVENT, externalId: `id-${n % 10}` })),
    );
    await waitFor(
      async () =>
        (
          await server.sql(
            `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'transactionid'`,
          )
        ).length > 0,
    );
    await rival.query('COMMIT');
    const statuses = (await answers).map(({ status }) => status).sort();
    expect(statuses).toEqual([...Array(9).fill(202), ...Array(21).fill(409)]);
  });
});

test('a list as a label matches by any of its values, once, in routing, filters, history and replays', async () => {
  const { tenant, receiver, subscription } = await setUp(server, { labels: { channel: ['a', 'b'] } });
  const filtered = await tenant.subscribe({ url: receiver.url, filter: 'labels.channel == "c"' });
  const both = await tenant.publish({ labels: { channel: ['a', 'b'] } });
  await tenant.publish({ labels: { channel: [] } });
  await publishInTransaction(await connect(), { ...EVENT, labels: { channel: ['x', 'c'] } }, { tenant: tenant.id });
  const [bySql] = await stored(tenant, 3);
  expect(bySql.labels).toEqual({ channel: ['x', 'c'] });
  expect(eventIdsOf(await subscription.deliveries('succeeded'))).toEqual([both]);
  expect(eventIdsOf(await filtered.deliveries('succeeded'))).toEqual([bySql.id]);
  expect(await eventsOf(tenant, 'label=channel:b')).toMatchObject([{ id: both }]);
  const late = await tenant.subscribe({ url: receiver.url, labels: { channel: 'x' } });
  expect(await replay(late, { only: 'missing' })).toMatchObject({ scanned: 3, queued: 1 });
});

describe('raw', () => {
  test('is signed and sent byte for byte, also when it is read back for a retry', async () => {
    const { tenant, receiver, subscription } = await setUp(server, { body: 'data', reserialize: true });
    const hooklane = new Hooklane({ url: server.url, apiKey: server.key!, tenant: tenant.id });
    const { id } = await hooklane.publish({ type: 'a', raw: { text: TEXT, contentType: 'text/csv; charset=utf-8' } });
    await subscription.deliveries('succeeded');
    await hooklane.deliveries.retry(subscription.id, id);
    for (const { bytes, headers } of await receiver.received(2)) {
      expect([bytes, headers['content-type']]).toEqual([Buffer.from(TEXT), 'text/csv; charset=utf-8']);
      const signature = new Webhook(subscription.secret).sign(
        id,
        new Date(Number(headers['webhook-timestamp']) * 1000),
        TEXT,
      );
      expect(headers['webhook-signature']).toBe(signature);
    }
    expect((await tenant.get(`/events/${id}`)).body).toMatchObject({
      data: TEXT,
      raw: { contentType: 'text/csv; charset=utf-8' },
    });

    await hooklane.publishInTransaction(await connect(), { type: 'a', raw: { text: ' 1.0\n' } });
    expect((await receiver.received(3))[2]).toMatchObject({
      body: ' 1.0\n',
      headers: { 'content-type': 'application/json' },
    });
  });

  test.each([
    ['an envelope', {}, expect.stringContaining('"data":"a,b\\n"'), 'application/json'],
    [
      'a batch',
      { body: 'data', batch: { maxEvents: 2, maxWait: '100ms', encoding: 'jsonl' } },
      '"a,b\\n"\n',
      'application/jsonl',
    ],
    [
      'a transform to text',
      { body: 'data', transform: 'function transform(e) { return e.data + "c" }' },
      'a,b\nc',
      'text/csv',
    ],
    [
      'a transform to JSON',
      { body: 'data', transform: 'function transform(e) { return [e.data] }' },
      '["a,b\\n"]',
      'application/json',
    ],
    ['a filter', { body: 'data', filter: 'data.startsWith("a,")' }, 'a,b\n', 'text/csv'],
  ])('is a string to %s', async (_, settings, body, contentType) => {
    const { tenant, receiver } = await setUp(server, settings);
    await succeed(tenant.post('/events/batch', [{ type: 'a', raw: { text: 'a,b\n', contentType: 'text/csv' } }]));
    expect(await receiver.received()).toMatchObject([{ body, headers: { 'content-type': contentType } }]);
  });

  test('is held to an enforced schema as the JSON that it holds', async () => {
    const tenant = await server.tenant();
    const schema = { type: 'object', required: ['id'] };
    await succeed(server.put('/v1/event-types/raw.checked', { description: 'Checked', schema, enforce: true }));
    const statusOf = async (text: string) =>
      (await tenant.post('/events', { type: 'raw.checked', raw: { text } })).status;
    expect([await statusOf('{ "id": 1 }'), await statusOf('{}'), await statusOf('id')]).toEqual([202, 422, 422]);
  });
});

test.each([
  [{ raw: { text: '', contentType: 'text/plain\r\nx-injected: 1' } }, 'raw.contentType'],
  [{ raw: { text: '', contentType: 'text/plain; a=b\n' } }, 'raw.contentType'],
  [{ raw: { text: 'a' }, data: 1 }, 'raw'],
  [{ data: 1, externalId: '' }, 'externalId'],
  [{ data: 1, eraseAfter: 'soon' }, 'eraseAfter'],
  [{ data: 1, labels: { a: ['b', 1.5] } }, 'labels.a[1]'],
  [{ data: 1, labels: { a: Array(40).fill('b'), c: Array(25).fill('d') } }, 'labels.c'],
])('%j is refused over HTTP and in SQL', async (fields, path) => {
  const event: any = { type: 'a', ...fields };
  expect((await server.post('/v1/tenants/default/events', event)).body).toMatchObject({
    status: 422,
    errors: [{ path }],
  });
  await expect(publishInTransaction(await connect(), event)).rejects.toMatchObject({ code: '22023' });
});

test('an event that names a subscription goes to it alone, past its filters, and a replay keeps to that', async () => {
  const { tenant, receiver, subscription: other } = await setUp(server);
  await tenant.publish();
  const named = await tenant.subscribe({ url: receiver.url, eventTypes: ['other'] });
  const id = await tenant.publish({ subscriptionId: named.id });
  await named.deliveries('succeeded');
  await other.deliveries('succeeded');
  expect((await tenant.get(`/events/${id}`)).body).toMatchObject({
    subscriptionId: named.id,
    deliveries: [{ subscriptionId: named.id }],
  });
  expect((await replay(other, { only: 'missing' })).queued).toBe(0);
  expect((await replay(named, { only: 'all' })).queued).toBe(1);

  await succeed(named.post('/archive'));
  const stranger = await server.tenant();
  for (const publisher of [tenant, stranger]) {
    const subscriptionId = publisher === tenant ? named.id : other.id;
    expect((await publisher.post('/events', { ...EVENT, subscriptionId })).body.errors).toMatchObject([
      { path: 'subscriptionId' },
    ]);
  }
});

describe('a resend', () => {
  const triggers = (attempts: any[]) => attempts.map(({ trigger }) => trigger);

  test('is one manual attempt, past the filters, after which a failure has no retry and stops nothing', async () => {
    const settings = { eventTypes: ['other'], breaker: { failOnExhaustion: true } };
    const { tenant, receiver, subscription } = await setUp(server, settings, 500);
    const id = await tenant.publish();
    expect((await subscription.post(`/deliveries/${id}/resend`)).status).toBe(202);
    expect(await subscription.deliveries('failed')).toMatchObject([{ eventId: id, reason: 'manual', attempts: 1 }]);
    expect((await subscription.get()).body.status).toBe('active');
    receiver.answer = 200;
    await succeed(subscription.post(`/deliveries/${id}/resend`));
    await subscription.deliveries('succeeded');
    expect(await subscription.attempts(2)).toMatchObject(Array(2).fill({ trigger: 'manual', nextAttemptAt: null }));
  });

  test('leaves a pending delivery on its ladder, where a retry moves it on', async () => {
    const { tenant, subscription } = await setUp(server, { retry: { schedule: ['1h', '5h'] } }, 500);
    const id = await tenant.publish();
    const [first] = await subscription.attempts();
    await succeed(subscription.post(`/deliveries/${id}/resend`));
    expect((await subscription.attempts(2))[1].nextAttemptAt).toBe(first.nextAttemptAt);
    await succeed(subscription.post(`/deliveries/${id}/retry`));
    const attempts = await subscription.attempts(3);
    expect(attempts[2].nextAttemptAt > first.nextAttemptAt).toBe(true);
    expect(triggers(attempts)).toEqual(['scheduled', 'manual', 'manual']);
  });

  test('that comes while an attempt is in flight is still made, and still starts no ladder', async () => {
    const held = heldAnswers();
    const { tenant, receiver, subscription } = await setUp(server, SLOW_RETRY, held.answer);
    const id = await tenant.publish();
    await receiver.received();
    await succeed(subscription.post(`/deliveries/${id}/resend`));
    receiver.answer = 500;
    held.release(200);
    expect(await subscription.deliveries('failed')).toMatchObject([{ reason: 'manual', attempts: 2 }]);
    expect(triggers(await subscription.attempts(2))).toEqual(['scheduled', 'manual']);
  });

  test('shares no batch with deliveries that are to be retried', async () => {
    const { tenant, receiver, subscription } = await setUp(server, {
      ...SLOW_RETRY,
      batch: { maxEvents: 10, maxWait: '100ms' },
    });
    const [once, retried] = await tenant.publishMany(2);
    await subscription.deliveries('succeeded', 2);
    receiver.answer = 500;
    for (const path of ['/pause', `/deliveries/${once}/resend`, `/deliveries/${retried}/retry`, '/resume']) {
      await succeed(subscription.post(path));
    }
    await subscription.attempts(3);
    expect(eventIdsOf(await subscription.deliveries('failed'))).toEqual([once]);
    expect(await subscription.deliveries('pending')).toMatchObject([{ eventId: retried, attempts: 2 }]);
  });
});

test('a replay finds what a subscription missed while it was archived, by type and label if asked', async () => {
  const { tenant, receiver, subscription } = await setUp(server);
  await succeed(subscription.post('/archive'));
  const id = await tenant.publish({ labels: { a: ['b'] } });
  await tenant.publish();
  await tenant.publish({ type: 'other', labels: { a: 'b' } });
  await succeed(subscription.post('/unarchive'));
  const narrowed = { eventTypes: ['email.*'], labels: { a: 'b' } };
  expect(await replay(subscription, { only: 'missing', ...narrowed })).toMatchObject({ ...narrowed, queued: 1 });
  expect(await subscription.attempts()).toMatchObject([{ trigger: 'manual' }]);
  expect(idsAt(receiver)).toEqual([id]);
});
