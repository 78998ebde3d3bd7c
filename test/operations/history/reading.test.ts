import pg from 'pg';
import { firstIdAt, newId } from '../../../src/core/ids/id.js';
import { type Api, succeed, type TenantApi } from '../../support/api.js';
import type { Server } from '../../support/server.js';
import { atEnd, startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';
import { openStream } from '../streams/open-stream.js';

const AWKWARD = '{"b":1,"10":2,"2":3,"a":1.10,"id":8202522731445525542,"s":"a\\u0000b\\n"}';
const ONE_QUICK_RETRY = { schedule: ['100ms'], jitter: 0 };
const MIB = 1024 * 1024;

let server: Server;
let tenant: TenantApi;

beforeAll(async () => {
  server = await startServer();
});
beforeEach(async () => {
  tenant = await server.tenant();
});

const list = async (api: Api, path: string) => (await succeed(api.get(path))).data;
const idsOf = async (api: Api, path: string, key = 'id') => (await list(api, path)).map((item: any) => item[key]);

async function pagesOf(api: Api, path: string, key = 'id') {
  const pages: string[][] = [];
  for (let cursor = ''; ;) {
    const { data, nextCursor } = await succeed(api.get(`${path}&cursor=${cursor}`));
    pages.push(data.map((item: any) => item[key]));
    if (nextCursor === null) return pages;
    cursor = nextCursor;
  }
}

/** A time after all that has happened so far, and before all that follows. */
async function moment() {
  const time = (await server.now()) + 10;
  await waitFor(async () => (await server.now()) > time + 10);
  return new Date(time).toISOString();
}

/** One delivery that succeeded, one that failed twice, and one that is scheduled. */
async function threeDeliveries() {
  const receiver = await startReceiver(({ json }, response) => {
    response.setHeader('set-cookie', 'session=private');
    return json.type === 'email.bounced' ? 500 : 200;
  });
  const subscription = await tenant.subscribe({ url: `${receiver.url}/in?token=private`, retry: ONE_QUICK_RETRY });
  const sent = await tenant.publish({ type: 'email.sent' });
  await subscription.attempts(1);
  const between = await moment();
  const bounced = await tenant.publish({ type: 'email.bounced' });
  const deliverAt = new Date((await server.now()) + 3_600_000).toISOString();
  const scheduled = await tenant.publish({ type: 'contact.added', deliverAt });
  await subscription.deliveries('failed');
  return { subscription, sent, bounced, scheduled, between, deliverAt };
}

describe('events', () => {
  test('data comes back byte for byte, in the list and alone', async () => {
    const id = await tenant.publish(`{"type":"a","data":${AWKWARD},"labels":{"region":"eu"},"idempotencyKey":"k"}`);
    for (const path of ['/events', `/events/${id}`]) {
      expect((await tenant.get(path)).text).toContain(`"data":${AWKWARD}`);
    }
    expect(await list(tenant, '/events')).toMatchObject([
      { id, type: 'a', labels: { region: 'eu' }, idempotencyKey: 'k', deliverAt: null },
    ]);
  });

  test('pages run from newest to oldest with no gap', async () => {
    const [a, b, c, d] = await tenant.publishMany(4);
    expect(await pagesOf(tenant, '/events?limit=2')).toEqual([
      [d, c],
      [b, a],
    ]);
  });

  test('a page of large events ends early, and the next goes on from there', async () => {
    const ids = [];
    for (let n = 0; n < 3; n++) ids.unshift(await tenant.publish({ data: 'x'.repeat(3 * MIB) }));
    expect(await pagesOf(tenant, '/events?limit=1000')).toEqual([ids.slice(0, 2), ids.slice(2)]);
  });

  test('each filter narrows the list', async () => {
    const a = await tenant.publish({ type: 'email.sent', labels: { region: 'eu', 'aws:zone': 'b' } });
    const between = await moment();
    const b = await tenant.publish({ type: 'email_sent', labels: { region: 'eu', q: 'x=1' }, idempotencyKey: 'k' });
    const c = await tenant.publish({ type: 'soft bounce' });
    const expected = {
      'type=email.sent': [a],
      'type=email_*': [b],
      'type=soft+bounce,email.*': [c, a],
      'label=region:eu': [b, a],
      'label=region=eu&label=q:x=1': [b],
      'label=aws:zone=b': [a],
      'label=region:us': [],
      'idempotencyKey=k': [b],
      [`since=${between}`]: [c, b],
      [`until=${between.replace('Z', '+00:00')}`]: [a],
    };
    for (const [query, ids] of Object.entries(expected)) {
      expect([query, await idsOf(tenant, `/events?${query}`)]).toEqual([query, ids]);
    }
  });

  test("Hooklane's own events are listed only when they are named", async () => {
    const { url } = await startReceiver();
    await tenant.subscribe({ url, eventTypes: ['hooklane.*'] });
    await tenant.subscribe({ url });
    await waitFor(async () => (await list(tenant, '/events?type=hooklane.*')).length > 0);
    expect(await list(tenant, '/events')).toEqual([]);
    expect(await list(tenant, '/events?type=*.created')).toEqual([]);
  });

  test.each([
    ['since=yesterday', 'since'],
    ['until=2030-02-30T00:00:00Z', 'until'],
    ['label=region', 'label'],
    ['cursor=1', 'cursor'],
    ['limit=1001', 'limit'],
    ['idempotencyKey=%00', 'idempotencyKey'],
    ['typ=a', 'typ'],
  ])('?%s is refused, naming the parameter', async (query, path) => {
    expect(await tenant.get(`/events?${query}`)).toMatchObject({ status: 422, body: { errors: [{ path }] } });
  });

  test('one event shows where it went', async () => {
    const { url } = await startReceiver();
    const active = await tenant.subscribe({ url });
    const paused = await tenant.subscribe({ url, status: 'paused' });
    await tenant.subscribe({ url, eventTypes: ['other'] });
    const id = await tenant.publish();
    await active.deliveries('succeeded');
    expect((await succeed(tenant.get(`/events/${id}`))).deliveries).toMatchObject([
      { subscriptionId: paused.id, status: 'pending', attempts: 0 },
      { subscriptionId: active.id, status: 'succeeded', attempts: 1 },
    ]);
  });
});

describe('deliveries and attempts', () => {
  test('pending and finished deliveries form one list, which can be filtered', async () => {
    const { subscription, sent, bounced, scheduled, between, deliverAt } = await threeDeliveries();
    const all = await list(subscription, '/deliveries');
    const finished = { nextAttemptAt: null, finishedAt: expect.any(String) };
    expect(all).toMatchObject([
      { eventId: scheduled, status: 'pending', attempts: 0, nextAttemptAt: deliverAt, finishedAt: null },
      { eventId: bounced, status: 'failed', reason: 'exhausted', attempts: 2, lastStatusCode: 500, ...finished },
      { eventId: sent, type: 'email.sent', status: 'succeeded', reason: null, lastError: null, ...finished },
    ]);
    expect(await succeed(subscription.get(`/deliveries/${bounced}`))).toEqual(all[1]);
    expect(await pagesOf(subscription, '/deliveries?limit=1', 'eventId')).toEqual([[scheduled], [bounced], [sent]]);
    const expected = {
      'status=pending': [scheduled],
      'status=succeeded': [sent],
      'status=expired': [],
      'type=email.bounced': [bounced],
      'type=email.*': [bounced, sent],
      [`since=${between}`]: [scheduled, bounced],
      [`until=${between}`]: [sent],
    };
    for (const [query, ids] of Object.entries(expected)) {
      expect([query, await idsOf(subscription, `/deliveries?${query}`, 'eventId')]).toEqual([query, ids]);
    }
  });

  test('attempts show what was sent and what came back, and can be filtered', async () => {
    const { subscription, sent, bounced, scheduled, between } = await threeDeliveries();
    const all = await list(subscription, '/attempts');
    const failure = { eventIds: [bounced], outcome: 'failed', statusCode: 500, error: { code: 'unexpected_status' } };
    expect(all).toMatchObject([
      { ...failure, number: 2, nextAttemptAt: null },
      {
        ...failure,
        number: 1,
        nextAttemptAt: expect.any(String),
        request: { body: expect.stringContaining('bounced') },
      },
      { eventIds: [sent], outcome: 'succeeded', error: null, test: false, batchId: null, response: { body: '' } },
    ]);
    const [second, first, success] = all.map(({ id }: any) => id);
    expect(await succeed(subscription.get(`/attempts/${first}`))).toEqual(all[1]);
    expect(await pagesOf(subscription, '/attempts?limit=2')).toEqual([[second, first], [success]]);
    const expected = {
      'outcome=failed': [second, first],
      'outcome=succeeded': [success],
      [`eventId=${bounced}`]: [second, first],
      [`eventId=${scheduled}`]: [],
      [`since=${between}`]: [second, first],
      [`until=${between}`]: [success],
    };
    for (const [query, ids] of Object.entries(expected)) {
      expect([query, await idsOf(subscription, `/attempts?${query}`)]).toEqual([query, ids]);
    }
  });

  test('the members of a batch keep its id once they are delivered', async () => {
    const { url } = await startReceiver();
    const subscription = await tenant.subscribe({ url, batch: { maxEvents: 2, maxWait: '30s' } });
    const eventIds = await tenant.publishMany(2);
    const deliveries = await subscription.deliveries('succeeded', 2);
    const [attempt] = await list(subscription, `/attempts?eventId=${eventIds[1]}`);
    expect(attempt).toMatchObject({ eventIds, batchId: expect.stringMatching(/^bat_/) });
    expect(deliveries.map(({ batchId }) => batchId)).toEqual([attempt.batchId, attempt.batchId]);
  });

  test('a viewer sees no signature, cookie or query value', async () => {
    const { subscription } = await threeDeliveries();
    const { token } = await succeed(tenant.post('/portal-links', { readOnly: true }));
    const [attempt] = await list(subscription, '/attempts');
    const { text } = await subscription.as(token).get('/attempts');
    expect(text).toContain(attempt.id);
    expect(attempt.request.headers['webhook-signature']).toMatch(/^v1,/);
    expect(text).not.toContain(attempt.request.headers['webhook-signature']);
    expect(text).not.toContain('private');
  });

  test("another tenant's and another subscription's history is not found", async () => {
    const { subscription, sent } = await threeDeliveries();
    const [attempt] = await subscription.attempts();
    const other = await server.tenant();
    const neighbour = await tenant.subscribe({ url: subscription.created.url });
    const below = [
      'deliveries',
      `deliveries/${sent}`,
      'attempts',
      `attempts/${attempt.id}`,
      'attempts/stream',
      'stats',
    ];
    const answers = await Promise.all([
      other.get(`/events/${sent}`),
      ...below.map((path) => other.get(`/subscriptions/${subscription.id}/${path}`)),
      neighbour.get(`/deliveries/${sent}`),
      neighbour.get(`/attempts/${attempt.id}`),
    ]);
    expect(answers.map(({ body }) => body.code)).toEqual(answers.map(() => 'not_found'));
    expect([await list(other, '/events'), await list(other, '/stats')]).toEqual([[], []]);
  });
});

describe('stats', () => {
  test('a subscription, its tenant and the system count the same attempts and backlog', async () => {
    const before = await succeed(server.get('/v1/stats'));
    const { subscription } = await threeDeliveries();
    const idle = await tenant.subscribe({ url: subscription.created.url, status: 'paused' });
    const slowest = Math.max(...(await subscription.attempts(3)).map(({ durationMs }) => durationMs));
    const totals = { succeeded: 1, failed: 2, successRate: 1 / 3, slowestLatencyMs: slowest };
    const backlog = { count: 1, estimated: false, oldestAgeMs: expect.any(Number) };

    expect(await succeed(subscription.get('/stats'))).toMatchObject({ bucket: '15m', totals, backlog });
    const summaries = await list(tenant, '/stats');
    expect(summaries).toMatchObject([
      { subscriptionId: idle.id, totals: { successRate: null }, backlog: { count: 0, oldestAgeMs: null } },
      { subscriptionId: subscription.id, totals, backlog },
    ]);
    expect(summaries[1].series.failed.reduce((sum: number, count: number) => sum + count)).toBe(2);
    expect(await pagesOf(tenant, '/stats?limit=1', 'subscriptionId')).toEqual([[idle.id], [subscription.id]]);
    expect(await succeed(server.get('/v1/stats'))).toMatchObject({
      totals: { failed: Number(before.totals.failed) + 2 },
      backlog: { count: Number(before.backlog.count) + 1 },
      subscriptions: {
        active: Number(before.subscriptions.active) + 1,
        paused: Number(before.subscriptions.paused) + 1,
      },
    });
  });

  test('a backlog too large to count is estimated, and says so', async () => {
    const subscription = await tenant.subscribe({ url: (await startReceiver()).url, status: 'paused' });
    await server.sql(
      `INSERT INTO hooklane.pending (subscription_id, event_id, type, due_at, bytes)
       SELECT $1, $2 || lpad(n::text, 16, '0'), 'a', now(), 1 FROM generate_series(1, 200000) n`,
      [subscription.id, firstIdAt('evt', await server.now())],
    );
    const { backlog } = await succeed(subscription.get('/stats'));
    expect(backlog.estimated).toBe(true);
    expect(Math.abs(backlog.count - 200_000)).toBeLessThan(30_000);
    await server.sql('DELETE FROM hooklane.pending WHERE subscription_id = $1', [subscription.id]);
  });

  test('minutes add up into buckets, and empty buckets are kept', async () => {
    const subscription = await tenant.subscribe({ url: (await startReceiver()).url });
    const day = new Date((await server.now()) - 3 * 86_400_000).toISOString().slice(0, 10);
    await server.sql(
      `INSERT INTO hooklane.attempt_minutes (subscription_id, minute, succeeded, failed, total_ms, slowest_ms)
       SELECT $1, ($2 || 'T' || time || 'Z')::timestamptz, succeeded, failed, total, slowest
       FROM (VALUES ('08:59', 9, 9, 9, 9), ('09:00', 3, 0, 30, 20), ('09:59', 0, 1, 70, 70), ('11:30', 2, 0, 8, 5),
                    ('12:00', 9, 9, 9, 9)) m (time, succeeded, failed, total, slowest)`,
      [subscription.id, day],
    );
    const stats = await succeed(subscription.get(`/stats?since=${day}T09:00:00Z&until=${day}T12:00:00Z&bucket=1h`));
    expect(stats.buckets).toMatchObject([
      { start: `${day}T09:00:00.000Z`, succeeded: 3, failed: 1, meanLatencyMs: 25, slowestLatencyMs: 70 },
      { start: `${day}T10:00:00.000Z`, succeeded: 0, failed: 0, meanLatencyMs: null, slowestLatencyMs: null },
      { start: `${day}T11:00:00.000Z`, succeeded: 2, failed: 0, meanLatencyMs: 4, slowestLatencyMs: 5 },
    ]);
    expect(stats.totals).toMatchObject({ succeeded: 5, failed: 1, meanLatencyMs: 18, slowestLatencyMs: 70 });
  });
});

describe('streams', () => {
  /** Writes a row as another process would, with an id from `ageMs` ago, and leaves its transaction open. */
  async function beginLate(prefix: 'evt' | 'att', ageMs: number, insert: string, owner: string) {
    const client = new pg.Client(server.env.HOOKLANE_DATABASE_URL);
    await client.connect();
    atEnd(() => client.end());
    const id = firstIdAt(prefix, (await server.now()) - ageMs) + newId(prefix, 0).slice(14);
    await client.query('BEGIN');
    await client.query(insert, [owner, id]);
    return { id, commit: () => client.query('COMMIT') };
  }

  const beginLateEvent = (ageMs: number) =>
    beginLate(
      'evt',
      ageMs,
      `INSERT INTO hooklane.events (tenant_id, id, type, data, received_at, timestamp) VALUES ($1, $2, 'a', '1', now(), now())`,
      tenant.id,
    );

  /** The events that a stream resumed after `id` sends before a new one. */
  async function resumedAfter(id: string) {
    const stream = await openStream(tenant, '/events/stream', { 'last-event-id': id });
    const last = await tenant.publish();
    const ids = async () => (await stream.messages(1)).map(({ json }) => json.id);
    await waitFor(async () => (await ids()).includes(last));
    stream.close();
    return (await ids()).slice(0, -1);
  }

  test('events are streamed from now, by type, as the list shows them', async () => {
    await tenant.publish();
    const stream = await openStream(tenant, '/events/stream?type=email.*');
    await (await server.tenant()).publish();
    await tenant.publish({ type: 'contact.added' });
    const id = await tenant.publish(`{"type":"email.sent","data":${AWKWARD}}`);
    const messages = await stream.messages(1);
    stream.close();
    expect(stream.response.headers['content-type']).toMatch(/^text\/event-stream/);
    expect(messages.map((message) => message.id)).toEqual([id]);
    expect((await tenant.get('/events?limit=1')).text).toContain(`[${messages[0].data}]`);
  });

  test('Last-Event-ID resumes after that event, through many reads', async () => {
    const [first, ...rest] = await tenant.publishMany(1200);
    const stream = await openStream(tenant, '/events/stream', { 'last-event-id': first });
    rest.push(await tenant.publish());
    expect((await stream.messages(1200)).map(({ id }) => id)).toEqual(rest);
    stream.close();
    const refusal = await tenant.call('GET', '/events/stream', undefined, { 'last-event-id': '7' });
    expect(refusal).toMatchObject({ status: 422, body: { errors: [{ path: 'Last-Event-ID' }] } });
  });

  test('an event that another process commits after a younger one is streamed, once', async () => {
    const stream = await openStream(tenant, '/events/stream');
    const { id: late, commit } = await beginLateEvent(150_000);
    const younger = await tenant.publish();
    await stream.messages(1);
    await commit();
    await stream.messages(2);
    const last = await tenant.publish();
    expect((await stream.messages(3)).map(({ id, json }) => [json.id, id])).toEqual([
      [younger, younger],
      [late, younger],
      [last, last],
    ]);
    stream.close();
  });

  test.each([50, 150_000])(
    'an event that commits %i ms late, while the client is away, is not missed',
    async (ageMs) => {
      const stream = await openStream(tenant, '/events/stream');
      await tenant.publish();
      const late = await beginLateEvent(ageMs);
      await tenant.publishMany(3);
      const { id: position } = (await stream.messages(4))[3];
      stream.close();
      await late.commit();
      const begunAfterwards = await beginLateEvent(ageMs + 5000);
      await begunAfterwards.commit();
      expect(await resumedAfter(position)).toEqual([begunAfterwards.id, late.id]);
    },
  );

  test('a stream that ends before its first item is resumed with what has committed since', async () => {
    for (const earlierEvents of [0, 2]) {
      const late = await beginLateEvent(150_000);
      await tenant.publishMany(earlierEvents);
      const stream = await openStream(tenant, '/events/stream');
      const position = await stream.position();
      stream.close();
      await late.commit();
      expect(await resumedAfter(position)).toEqual([late.id]);
    }
  });

  test('an id from before commits were recorded resumes, and so do rows restored from another server', async () => {
    const [, position, old] = await tenant.publishMany(3);
    const [restored] = await tenant.publishMany(1);
    const record = `UPDATE hooklane.events SET written_by = $3, written_after = NULL WHERE tenant_id = $1 AND id <= $2`;
    await server.sql(record, [tenant.id, restored, '999999999999']);
    await server.sql(record, [tenant.id, old, null]);
    const late = await beginLateEvent(10_000);
    await late.commit();
    expect(await resumedAfter(position)).toEqual([late.id, old, restored]);
  });

  test('an attempt that commits late, while the client is away, is not missed', async () => {
    const subscription = await tenant.subscribe({ url: (await startReceiver()).url });
    await tenant.publish();
    await subscription.attempts(1);
    const late = await beginLate(
      'att',
      5000,
      `INSERT INTO hooklane.attempts (subscription_id, id, event_ids, number, started_at, duration_ms, succeeded, test)
       VALUES ($1, $2, '{}', 1, now(), 1, true, false)`,
      subscription.id,
    );
    await tenant.publish();
    const [, { id: position }] = await subscription.attempts(2);
    await late.commit();
    const stream = await openStream(subscription, '/attempts/stream', { 'last-event-id': position });
    expect((await stream.messages(1)).map(({ id, json }) => [json.id, id])).toEqual([[late.id, position]]);
    stream.close();
  });

  test("clients that stop reading give the budget up to another tenant's, and later get every byte", async () => {
    const stalled = await Promise.all(Array.from({ length: 4 }, () => openStream(tenant, '/events/stream')));
    for (const { response } of stalled) response.pause();
    // More than the sockets' buffers take, so that together they would hold the whole budget. It is too large for the reserve.
    const data = `${'é'.repeat(1.9 * MIB)}!`;
    const ids = [];
    for (let n = 0; n < 2; n++) ids.push(await tenant.publish({ data }));
    const other = await server.tenant();
    const reading = await openStream(other, '/events/stream');
    for (let count = 1; count <= 2; count++) {
      await other.publish({ data });
      await reading.messages(count);
    }
    reading.close();
    for (const stream of stalled) {
      stream.response.resume();
      const messages = await stream.messages(2);
      expect(messages.map(({ id, json }) => [id, json.data === data])).toEqual(ids.map((id) => [id, true]));
      stream.close();
    }
  });

  test('a client that stops reading holds up nobody, and then gets everything', async () => {
    const stalled = await openStream(tenant, '/events/stream');
    const reading = await openStream(tenant, '/events/stream');
    stalled.response.pause();
    const ids = [];
    for (let n = 0; n < 4; n++) ids.push(await tenant.publish({ data: 'x'.repeat(3 * MIB) }));
    await reading.messages(4);
    stalled.response.resume();
    expect((await stalled.messages(4)).map(({ id }) => id)).toEqual(ids);
    stalled.close();
    reading.close();
  });

  test('attempts are streamed as the list shows them, until the subscription is deleted', async () => {
    const subscription = await tenant.subscribe({ url: (await startReceiver(500)).url, retry: ONE_QUICK_RETRY });
    const stream = await openStream(subscription, '/attempts/stream');
    await tenant.publish();
    expect((await stream.messages(2)).map(({ json }) => json)).toEqual(await subscription.attempts(2));
    await succeed(subscription.delete());
    await stream.ended();
  });

  test('a tenant has a limited number of streams, and a closed one frees its place', async () => {
    const streams = await Promise.all(Array.from({ length: 50 }, () => openStream(tenant, '/events/stream')));
    expect(await tenant.get('/events/stream')).toMatchObject({ status: 429, body: { code: 'too_many_streams' } });
    for (const stream of streams) stream.close();
    (await waitFor(() => openStream(tenant, '/events/stream'))).close();
  });

  test('a stream ends when its link is revoked, when its link expires, and when the server shuts down', async () => {
    const follow = async (expiresIn: string) => {
      const link = await succeed(tenant.post('/portal-links', { expiresIn }));
      return { link, ...(await openStream(tenant.as(link.token), '/events/stream')) };
    };
    const [revoked, expiring, lasting] = [await follow('1d'), await follow('1h'), await follow('1d')];
    await succeed(tenant.delete(`/portal-links/${revoked.link.id}`));
    await revoked.ended();
    expect(expiring.response.closed).toBe(false);
    await server.advance(3_600_000);
    await expiring.ended();
    expect(lasting.response.closed).toBe(false);
    expect(await server.stop()).toBe(0);
    await lasting.ended();
    expect(lasting.response.complete).toBe(true);
  });
});
