import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { publishInTransaction } from '../../../sdk/src/index.js';
import { days, hours } from '../../../src/core/time/duration.js';
import { succeed, type TenantApi } from '../../support/api.js';
import { heldAnswers } from '../../support/held-answers.js';
import type { Answer } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { atEnd, startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';
import { eventIdsOf, idsAt, replay, setUp, SLOW_RETRY } from '../recovery/scene.js';

const PASS_ON = 'function transform(event) { return event.data }';

let server: Server;
let worker: Server;
let database: pg.Client;

async function connect() {
  const client = new pg.Client(server.env.HOOKLANE_DATABASE_URL);
  await client.connect();
  atEnd(() => client.end());
  return client;
}

// The process that erases is never the one that sends.
beforeAll(async () => {
  server = await startServer({ HOOKLANE_ROLE: 'api' });
  worker = await startServer({ ...server.env, HOOKLANE_ROLE: 'all' });
  database = await connect();
});

const newSecret = () => `secret-${randomUUID()}`;

/** Answers with what it was sent, in a header and in a body that is not text. */
const echo =
  (status: number): Answer =>
  ({ body, bytes }, response) => {
    response.writeHead(status, { 'x-echo': /secret-[\w-]+/.exec(body)?.[0] ?? '' });
    response.end(status === 200 ? body : Buffer.concat([Buffer.of(0xff), bytes]));
  };

/** The tables that hold the text: as it is, compressed by PostgreSQL, as bytes, or in base64 at any offset. */
async function tablesWith(text: string) {
  const base64 = ['', 'x', 'xx'].map((pad) =>
    Buffer.from(pad + text)
      .toString('base64')
      .slice(4, -4),
  );
  const forms = [text, Buffer.from(text).toString('hex'), ...base64];
  const { rows: tables } = await database.query(
    `SELECT oid::regclass::text AS name, relname FROM pg_class
     WHERE relkind IN ('r', 'p') AND NOT relispartition AND relnamespace::regnamespace::text LIKE 'hooklane%' ORDER BY 2`,
  );
  const found: string[] = [];
  for (const { name, relname } of tables) {
    const { rows } = await database.query(`SELECT FROM ${name} t WHERE t::text ~ ANY($1) LIMIT 1`, [
      forms.map((form) => form.replaceAll('+', '\\+')),
    ]);
    if (rows.length > 0) found.push(relname);
  }
  return found;
}

function completion(tenant: TenantApi, id: string) {
  return waitFor(async () => {
    const erasure = await succeed(tenant.get(`/erasures/${id}`));
    return erasure.status === 'completed' && erasure;
  });
}

const erase = async (tenant: TenantApi, which: object) =>
  completion(tenant, (await succeed(tenant.post('/erasures', which))).id);

const refusedRows = (tenant: TenantApi, count: number) =>
  waitFor(async () => {
    const text = 'SELECT FROM hooklane.outbox WHERE tenant_id = $1 AND refused_because IS NOT NULL';
    return (await database.query(text, [tenant.id])).rowCount === count;
  });

test("PostgreSQL's statistics take no sample of an event's data, or of what its receiver answered", async () => {
  const secret = newSecret();
  const { tenant, subscription } = await setUp(server, SLOW_RETRY, echo(500));
  const succeeding = await tenant.subscribe({ url: (await startReceiver(echo(200))).url });
  for (let n = 0; n < 3; n++) await tenant.publish({ type: 'sampled', data: secret });
  await Promise.all([subscription.attempts(3), succeeding.attempts(3)]);
  // As autovacuum does, which passes over the tables that only hold partitions.
  const { rows: partitions } = await database.query(
    `SELECT oid::regclass::text AS name FROM pg_class WHERE relispartition AND relkind = 'r'`,
  );
  await database.query(`ANALYZE ${partitions.map(({ name }) => name).join()}`);

  const samplesWith = async (text: string) =>
    (await database.query('SELECT FROM pg_stats WHERE concat(most_common_vals, histogram_bounds) ~ $1', [text]))
      .rowCount;
  expect(await samplesWith('sampled')).toBeGreaterThan(0);
  expect(await samplesWith(secret)).toBe(0);
});

test("erasing an event reaches every copy of its data, and nothing of another event's", async () => {
  const [secret, kept] = [newSecret(), newSecret()];
  const { tenant, receiver, subscription: failing } = await setUp(server, SLOW_RETRY, echo(500));
  const { url } = await startReceiver(echo(200));
  const succeeding = await tenant.subscribe({ url, transform: PASS_ON });
  const throwing = await tenant.subscribe({ url, transform: 'function transform(e) { throw new Error(e.data.text) }' });
  const batching = await tenant.subscribe({
    url: receiver.url,
    transform: PASS_ON,
    batch: { maxEvents: 2, maxWait: '1m' },
    ...SLOW_RETRY,
  });
  await tenant.subscribe({ url, eventTypes: ['hooklane.*'] });
  // Large enough to be compressed and stored apart, and with what PostgreSQL's JSON functions refuse.
  const event = {
    type: 'a',
    externalId: 'x',
    idempotencyKey: 'k',
    data: { text: secret, nul: '\0"', padding: 'ab'.repeat(20_000) },
  };
  const [{ id }, { id: keptId }] = (
    await succeed(tenant.post('/events/batch', [event, { type: 'a', data: { text: kept } }]))
  ).data;
  await publishInTransaction(database, { ...event, idempotencyKey: 'other' }, { tenant: tenant.id });
  await Promise.all([
    failing.attempts(2),
    succeeding.attempts(2),
    throwing.attempts(2),
    batching.attempts(),
    refusedRows(tenant, 1),
  ]);
  expect(await tablesWith(secret)).toEqual(['attempts', 'batches', 'events', 'outbox']);
  const { rows } = await database.query('SELECT fingerprint FROM hooklane.idempotency_keys WHERE event_id = $1', [id]);
  const [before] = await batching.attempts();

  receiver.answer = 200;
  const sentBefore = receiver.requests.length;
  expect((await tenant.delete('/events/x/data')).status).toBe(204);
  expect(await tablesWith(secret)).toEqual([]);
  expect(await tablesWith(rows[0].fingerprint)).toEqual([]);

  expect((await tenant.get(`/events/${id}`)).body).toMatchObject({
    data: null,
    erasedAt: expect.any(String),
    externalId: 'x',
  });
  expect((await failing.get(`/deliveries/${id}`)).body).toMatchObject({
    status: 'skipped',
    reason: 'erased',
    lastStatusCode: 500,
  });
  const attemptAt = async (eventId: string) => (await failing.get(`/attempts?eventId=${eventId}`)).body.data[0];
  expect(await attemptAt(id)).toMatchObject({
    request: {
      method: 'POST',
      url: expect.stringContaining(receiver.url),
      bytes: expect.any(Number),
      body: null,
      erased: true,
    },
    response: { headers: {}, body: '', erased: true },
  });
  expect((await attemptAt(keptId)).request.body).toContain(kept);

  // The rest of the batch goes under a new id.
  await batching.deliveries('succeeded');
  const after = (await batching.attempts(2))[1];
  expect(after.eventIds).toEqual([keptId]);
  expect(after.batchId).not.toBe(before.batchId);

  // Nothing brings the data back, or sends the event without it.
  expect(await tenant.post('/events', event)).toMatchObject({ status: 200, body: { id } });
  for (const action of ['retry', 'resend']) {
    expect((await failing.post(`/deliveries/${id}/${action}`)).body).toMatchObject({
      status: 409,
      code: 'event_erased',
    });
  }
  expect(await replay(succeeding, { only: 'all' })).toMatchObject({ queued: 1 });
  expect((await tenant.delete(`/events/${id}/data`)).status).toBe(204);
  expect((await tenant.get('/audit')).body.data.filter(({ action }: any) => action === 'event.erased')).toHaveLength(1);
  expect(receiver.requests).toHaveLength(sentBefore + 1);
  expect(await tablesWith(secret)).toEqual([]);
});

test.each([
  ['alone', {}],
  ['in a batch', { batch: { maxEvents: 2, maxWait: '1m' } }],
])('an attempt that is in flight %s is recorded without the data', async (_, settings) => {
  const [secret, held] = [newSecret(), heldAnswers()];
  const { tenant, receiver, subscription } = await setUp(
    server,
    { ...settings, maxConcurrency: 1 },
    async (request, response) => {
      response.writeHead(await held.answer()).end(request.body);
    },
  );
  const events = [secret, 'other'].map((data) => ({ type: 'a', data }));
  const [{ id }, { id: otherId }] = (await succeed(tenant.post('/events/batch', events))).data;
  await receiver.received();
  await succeed(tenant.delete(`/events/${id}/data`));
  receiver.answer = 200;
  held.release(500);
  expect(eventIdsOf(await subscription.deliveries('succeeded'))).toEqual([otherId]);
  expect(await subscription.attempts(2)).toMatchObject([
    { statusCode: 500, request: { erased: true } },
    { statusCode: 200 },
  ]);
  expect(await tablesWith(secret)).toEqual([]);
});

test('an outcome that is being written while the erasure commits is recorded without the data', async () => {
  const [secret, held] = [newSecret(), heldAnswers()];
  const { tenant, receiver, subscription } = await setUp(server, {}, held.answer);
  const id = await tenant.publish({ data: secret });
  await receiver.received();
  const waiting = (count: number) =>
    waitFor(async () => {
      const text = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
      return (await database.query(text)).rowCount! >= count;
    });
  // Holds the erasure at its audit entry, when it has ended the delivery and looked for attempts.
  const blocker = await connect();
  await blocker.query('BEGIN; LOCK hooklane.audit_entries IN SHARE MODE');
  const erased = tenant.delete(`/events/${id}/data`);
  await waiting(1);
  held.release(500);
  await waiting(2);
  await blocker.query('COMMIT');
  await succeed(erased);
  await subscription.attempts();
  expect(await tablesWith(secret)).toEqual([]);
});

test('what another process has read ahead and cached is not sent', async () => {
  const held = heldAnswers();
  const { tenant, receiver, subscription } = await setUp(worker, { maxConcurrency: 1 }, held.answer);
  const first = await tenant.publish();
  await receiver.received();
  const [erased, last] = await tenant.publishMany(2);
  await succeed(server.delete(`/v1/tenants/${tenant.id}/events/${erased}/data`));
  // Notifications arrive in order, so the worker has heard of the erasure once it has followed the clock.
  await worker.advance(5000);
  receiver.answer = 200;
  held.release(200);
  await subscription.deliveries('succeeded', 2);
  expect(idsAt(receiver)).toEqual([first, last]);
});

test('a delivery that an earlier release makes pending again ends unsent', async () => {
  const { tenant, receiver, subscription } = await setUp(server, { eventTypes: ['other'] });
  const id = await tenant.publish();
  await succeed(tenant.delete(`/events/${id}/data`));
  await database.query(
    `INSERT INTO hooklane.pending (due_at, bytes, subscription_id, event_id, type, track)
     VALUES (hooklane.now(), 4, $1, $2, 'a', 'replay')`,
    [subscription.id, id],
  );
  await database.query('INSERT INTO hooklane.wakeups (lane_ids) VALUES ($1)', [[subscription.id]]);
  expect(await subscription.deliveries('skipped')).toMatchObject([{ reason: 'erased', attempts: 0 }]);
  expect(receiver.requests).toEqual([]);
});

test("erasing one attempt's response leaves its request and the event", async () => {
  const secret = newSecret();
  const { tenant, subscription } = await setUp(
    server,
    SLOW_RETRY,
    (_, response) => void response.writeHead(500).end(secret),
  );
  await tenant.publish({ data: 'kept' });
  const [attempt] = await subscription.attempts();
  expect((await subscription.delete(`/attempts/${attempt.id}/response`)).status).toBe(204);
  expect(await subscription.attempts()).toMatchObject([
    { statusCode: 500, request: attempt.request, response: { erased: true } },
  ]);
  expect(await tablesWith(secret)).toEqual([]);
});

describe('an erasure', () => {
  test('by a label with a name that JavaScript treats specially takes no other event', async () => {
    const tenant = await server.tenant();
    await tenant.publish('{"type": "a", "data": 1, "labels": {"__proto__": "x"}}');
    await tenant.publish();
    const { id } = await succeed(tenant.post('/erasures', '{"labels": {"__proto__": "x"}}'));
    expect(await completion(tenant, id)).toMatchObject({ erased: 1, scanned: 2 });
  });

  test('takes the events in its range, and must be told what to take', async () => {
    const tenant = await server.tenant();
    const times: string[] = [];
    for (const data of ['before', 'within', 'after']) {
      await server.advance(10);
      times.push(new Date(await server.now()).toISOString());
      await tenant.publish({ data });
      await server.advance(10);
    }
    expect(await erase(tenant, { since: times[1], until: times[2] })).toMatchObject({
      erased: 1,
      total: 1,
      progress: 1,
    });
    expect((await tenant.get('/events')).body.data.map(({ data }: any) => data)).toEqual(['after', null, 'before']);
    for (const which of [{}, { labels: {} }, { since: times[1], until: times[0] }]) {
      expect((await tenant.post('/erasures', which)).status).toBe(422);
    }
  });

  test('by label reaches the outbox, spares the rest, outlives a crash, and holds up no other tenant', async () => {
    const [secret, kept] = [newSecret(), newSecret()];
    const [tenant, other] = [await server.tenant(), await server.tenant()];
    const marked = { type: 'a', labels: { user: ['u1', 'u2'] }, data: secret };
    const ids = await tenant.publishMany(450, marked);
    await tenant.publish({ labels: { user: 'u1' }, data: secret });
    await tenant.publish({ labels: { user: 'u3' }, data: kept });
    await other.publish({ ...marked, data: 'theirs' });
    for (const event of [marked, { ...marked, labels: {}, data: kept }]) {
      await publishInTransaction(database, { ...event, deliverAt: '2999-01-01T00:00:00Z' }, { tenant: tenant.id });
    }
    const tooDeep = `{"type":"a","labels":{"user": [ 42 ]},"data":${'['.repeat(200)}"${secret}"${']'.repeat(200)}}`;
    await database.query('INSERT INTO hooklane.outbox (operational, tenant_id, event) VALUES (false, $1, $2)', [
      tenant.id,
      tooDeep,
    ]);
    await refusedRows(tenant, 3);

    const blocker = await connect();
    await blocker.query('BEGIN');
    await blocker.query('SELECT FROM hooklane.events WHERE id = $1 FOR UPDATE', [ids[300]]);
    const { id } = await succeed(tenant.post('/erasures', { labels: { user: ['u1', '42'] } }));
    await waitFor(async () => (await tenant.get(`/erasures/${id}`)).body.erased === 200);
    expect((await tenant.get(`/erasures/${id}`)).body).toMatchObject({ status: 'running', scanned: 200, total: 452 });
    expect(await erase(other, { labels: { user: 'u2' } })).toMatchObject({ erased: 1 });

    await worker.stop('SIGKILL');
    await blocker.query('COMMIT');
    await publishInTransaction(database, marked, { tenant: tenant.id });
    await succeed(tenant.post('/erasures', { labels: { user: 'u2' } }));
    await worker.start();
    expect(await completion(tenant, id)).toMatchObject({ erased: 451, scanned: 452 });
    expect(await tablesWith(secret)).toEqual([]);
    expect(await tablesWith(kept)).toEqual(['events', 'outbox']);
  });
});

test('eraseAfter erases at its time, a refused row too, and retention frees an external id', async () => {
  const [secret, later] = [newSecret(), newSecret()];
  const { tenant, subscription } = await setUp(server, {}, echo(200));
  await tenant.publish({ data: secret, eraseAfter: '1h', externalId: 'x' });
  await tenant.publish({ data: later, eraseAfter: new Date((await server.now()) + days(100)).toISOString() });
  for (const more of [{}, { subscriptionId: 'sub_none' }]) {
    await publishInTransaction(
      database,
      { type: 'a', raw: { text: secret }, eraseAfter: '90m', ...more },
      { tenant: tenant.id },
    );
  }
  await Promise.all([subscription.attempts(3), refusedRows(tenant, 1)]);
  expect(await tablesWith(secret)).toEqual(['events', 'outbox', 'successes']);
  const tooEarly = { type: 'a', data: 1, eraseAfter: '1h', deliverAt: new Date((await server.now()) + hours(2)) };
  expect((await tenant.post('/events', tooEarly)).body.errors).toMatchObject([{ path: 'eraseAfter' }]);

  await server.advance(hours(2));
  await waitFor(async () => (await tablesWith(secret)).length === 0);
  expect(await tablesWith(later)).toEqual(['events', 'successes']);
  const again = () => tenant.post('/events', { type: 'a', data: 1, externalId: 'x' });
  expect((await again()).status).toBe(409);

  await server.advance(days(32));
  await waitFor(async () => (await again()).status === 202);
  await waitFor(async () => (await database.query('SELECT FROM hooklane.scheduled_erasures')).rowCount === 0);
});
