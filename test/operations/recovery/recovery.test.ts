import { Webhook } from 'standardwebhooks';
import { hours, minutes } from '../../../src/core/time/duration.js';
import { succeed } from '../../support/api.js';
import type { Received } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';
import { completion, eventIdsOf, idsAt, LONG_AGO, ONE_ATTEMPT, replay, setUp, SLOW_RETRY } from './scene.js';

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

const inAnHour = async () => new Date((await server.now()) + hours(1)).toISOString();

describe('changes of status', () => {
  // A status is the 200 that the call gives. An action is the route that its 409 names.
  const FROM = ['active', 'failing', 'failed', 'paused', 'archived'];
  test.each([
    ['pause', ['paused', 'paused', 'paused', 'paused', '/unarchive']],
    ['resume', ['active', '/reactivate', '/reactivate', 'active', '/unarchive']],
    ['reactivate', ['active', 'active', 'active', '/resume', '/unarchive']],
    ['archive', ['archived', 'archived', 'archived', 'archived', 'archived']],
    ['unarchive', ['active', '/reactivate', '/reactivate', '/resume', 'active']],
  ])('%s, from each status', async (action, expected) => {
    const { subscription } = await setUp(server);
    const results = [];
    for (const status of FROM) {
      await server.sql('UPDATE hooklane.subscriptions SET status = $2 WHERE id = $1', [subscription.id, status]);
      const answer = await subscription.post(`/${action}`);
      results.push(answer.status === 409 ? /(\/\w+)\.$/.exec(answer.body.detail)![1] : answer.body.status);
    }
    expect(results).toEqual(expected);
  });

  test('a paused subscription collects events, and resuming delivers them; each change is audited once', async () => {
    const { tenant, receiver, subscription } = await setUp(server);
    const paused = await succeed(subscription.post('/pause'));
    expect(paused).toMatchObject({ status: 'paused', statusReason: 'manual' });
    expect((await subscription.post('/pause')).body.statusChangedAt).toBe(paused.statusChangedAt);
    const ids = await tenant.publishMany(3);
    await subscription.deliveries('pending', 3);
    expect(receiver.requests).toEqual([]);

    await succeed(subscription.post('/resume'));
    await subscription.deliveries('succeeded', 3);
    expect(idsAt(receiver).sort()).toEqual(ids);
    const actions = (await tenant.get('/audit')).body.data.map(({ action }: any) => action);
    expect(actions.slice(0, 3)).toEqual(['subscription.resumed', 'subscription.paused', 'subscription.created']);
  });

  test('a skipped backlog is not sent, until it is replayed', async () => {
    const { tenant, receiver, subscription } = await setUp(server, { status: 'paused' });
    const skipped = await tenant.publishMany(3);
    expect((await subscription.post('/resume', { backlog: 'drop' })).status).toBe(422);
    await succeed(subscription.post('/resume', { backlog: 'skip' }));
    const later = await tenant.publish();
    await subscription.deliveries('succeeded');
    expect(eventIdsOf(await subscription.deliveries('skipped'))).toEqual(skipped);
    expect(idsAt(receiver)).toEqual([later]);

    await replay(subscription, { only: 'missing' });
    await subscription.deliveries('succeeded', 4);
    expect(idsAt(receiver).sort()).toEqual([...skipped, later]);
  });

  test('an archived subscription collects nothing, and keeps what it had', async () => {
    const { tenant, subscription } = await setUp(server, { status: 'paused' });
    const kept = await tenant.publish();
    await succeed(subscription.post('/archive'));
    await tenant.publish();
    expect((await subscription.post(`/deliveries/${kept}/retry`)).status).toBe(409);
    expect((await subscription.post('/replays', { since: LONG_AGO })).body.detail).toContain('/unarchive');

    await succeed(subscription.post('/unarchive'));
    const later = await tenant.publish();
    await subscription.deliveries('succeeded', 2);
    expect(eventIdsOf((await subscription.get('/deliveries')).body.data)).toEqual([later, kept]);
  });

  test('nothing changes unless the endpoint passes its challenge', async () => {
    const echo = ({ url }: any, response: any) =>
      void response.end(new URL(url, 'http://host').searchParams.get('challenge'));
    const { receiver, subscription } = await setUp(server, { challenge: true }, echo);
    receiver.answer = 500;
    await succeed(subscription.post('/pause'));
    expect((await subscription.post('/resume')).status).toBe(400);
    expect((await subscription.get()).body.status).toBe('paused');
    receiver.answer = echo;
    expect((await subscription.post('/resume')).body.status).toBe('active');
  });
});

describe('reactivating', () => {
  test.each([[['reactivate']], [['pause', 'resume']], [['archive', 'unarchive']]])(
    'by %j delivers what the outage cost, and nothing older',
    async (actions) => {
      const { tenant, receiver, subscription } = await setUp(server, ONE_ATTEMPT, 500);
      const older = await tenant.publish();
      await subscription.deliveries('failed');
      receiver.answer = 200;
      await tenant.publish();
      await subscription.deliveries('succeeded');
      await server.advance(hours(1));

      receiver.answer = 500;
      const exhausted = await tenant.publish();
      await subscription.deliveries('failed', 2);
      receiver.answer = 410;
      const gone = await tenant.publish();
      await subscription.becomes('failed');
      const held = await tenant.publish();
      const scheduled = await tenant.publish({ deliverAt: await inAnHour() });

      receiver.answer = 200;
      receiver.requests.length = 0;
      for (const action of actions) await succeed(subscription.post(`/${action}`));
      await subscription.deliveries('succeeded', 4);
      expect(idsAt(receiver).sort()).toEqual([exhausted, gone, held]);
      expect(eventIdsOf(await subscription.deliveries('failed'))).toEqual([older]);
      expect(eventIdsOf(await subscription.deliveries('pending'))).toEqual([scheduled]);
      expect((await subscription.get()).body).toMatchObject({ status: 'active', statusDetail: null });
    },
  );

  // For the full size: BACKLOG=100000 npm test -- test/operations/recovery -t 'large backlog'
  test(
    'delivers all of a large backlog, once each',
    async () => {
      const { tenant, receiver, subscription } = await setUp(server, {}, 410);
      const gone = await tenant.publish();
      await subscription.becomes('failed');
      const held = await tenant.publishMany(Number(process.env.BACKLOG ?? 1200));
      expect(idsAt(receiver)).toEqual([gone]);

      receiver.answer = 200;
      receiver.requests.length = 0;
      await succeed(subscription.post('/reactivate'));
      await waitFor(() => receiver.requests.length > held.length, minutes(4));
      expect(idsAt(receiver).sort()).toEqual([gone, ...held]);
    },
    minutes(5),
  );

  test('makes a waiting retry due now, on a fresh ladder', async () => {
    const { tenant, receiver, subscription } = await setUp(server, SLOW_RETRY, 500);
    const waiting = await tenant.publish();
    await subscription.attempts();
    receiver.answer = 410;
    await tenant.publish();
    await subscription.becomes('failed');

    receiver.answer = 500;
    await succeed(subscription.post('/reactivate'));
    await subscription.attempts(4);
    const pending = await subscription.deliveries('pending', 2);
    expect(pending).toMatchObject([{ eventId: waiting, attempts: 2 }, { attempts: 2 }]);
  });

  test('keeps the order of an ordered subscription', async () => {
    const breaker = { minAttempts: 2, window: '1m' };
    const { tenant, receiver, subscription } = await setUp(server, { ...SLOW_RETRY, ordered: true, breaker }, 500);
    const ids = await tenant.publishMany(4);
    await subscription.attempts();
    await server.advance(minutes(70));
    // The first has run out of retries, and the second waits for its retry.
    await subscription.attempts(3);
    await subscription.becomes('failing');

    receiver.answer = 200;
    receiver.requests.length = 0;
    await succeed(subscription.post('/reactivate'));
    await receiver.received(4);
    expect(idsAt(receiver)).toEqual(ids);
  });

  test('can skip the backlog; without SMTP the notice is still recorded and logged', async () => {
    const { tenant, subscription } = await setUp(server, {}, 410);
    const gone = await tenant.publish();
    await subscription.becomes('failed');
    const held = await tenant.publish();
    expect((await subscription.post('/reactivate', { backlog: 'skip' })).body.status).toBe('active');
    expect((await subscription.get('/deliveries')).body.data).toMatchObject([
      { eventId: held, status: 'skipped' },
      { eventId: gone, status: 'failed' },
    ]);
    await waitFor(async () => (await tenant.get('/notifications')).body.data[0].email.status === 'no_smtp');
    await waitFor(() => new RegExp(`"subscriptionId":"${subscription.id}".*"Notice"`).test(server.output));
  });
});

describe('one delivery', () => {
  test('is retried at once, whether it waits, has failed or has succeeded', async () => {
    const { tenant, receiver, subscription } = await setUp(server, SLOW_RETRY, 500);
    const eventId = await tenant.publish();
    const retry = () => subscription.post(`/deliveries/${eventId}/retry`);
    await subscription.attempts();
    expect(await retry()).toMatchObject({ status: 202, body: { eventId, status: 'pending' } });
    await subscription.deliveries('failed');
    receiver.answer = 200;
    await retry();
    await subscription.deliveries('succeeded');
    await retry();
    expect((await subscription.attempts(4)).map(({ number }) => number)).toEqual([1, 2, 3, 4]);
    expect(idsAt(receiver)).toEqual(Array(4).fill(eventId));
  });

  test('is skipped, which frees an ordered lane', async () => {
    const answer = ({ json }: any) => (json.data.n === 0 ? 500 : 200);
    const { tenant, subscription } = await setUp(server, { ...SLOW_RETRY, ordered: true }, answer);
    const [stuck, next] = await tenant.publishMany(2);
    await subscription.attempts();
    expect(await subscription.post(`/deliveries/${stuck}/skip`)).toMatchObject({
      status: 202,
      body: { eventIds: [stuck] },
    });
    await subscription.deliveries('succeeded');
    expect(await subscription.deliveries('skipped')).toMatchObject([{ eventId: stuck, attempts: 1 }]);
    expect(await subscription.post(`/deliveries/${stuck}/skip`)).toMatchObject({ status: 202, body: { eventIds: [] } });
    expect(await subscription.post(`/deliveries/${next}/skip`)).toMatchObject({
      status: 409,
      body: { code: 'delivery_finished' },
    });
  });

  test('takes its batch with it', async () => {
    const batch = { maxEvents: 3, maxWait: '30s' };
    const { tenant, receiver, subscription } = await setUp(server, { retry: { schedule: ['1h', '1h'] }, batch }, 500);
    const ids = await tenant.publishMany(3);
    await subscription.attempts();
    expect((await subscription.post(`/deliveries/${ids[1]}/retry`)).body.eventIds).toEqual(ids);
    await subscription.attempts(2);
    expect(new Set(idsAt(receiver)).size).toBe(1);
    expect(receiver.requests[1].body).toBe(receiver.requests[0].body);

    await succeed(subscription.post(`/deliveries/${ids[2]}/skip`));
    expect(eventIdsOf(await subscription.deliveries('skipped'))).toEqual(ids);
    expect(await server.sql('SELECT FROM hooklane.batches WHERE subscription_id = $1', [subscription.id])).toEqual([]);
  });

  test('that does not exist is a 404', async () => {
    const { tenant, subscription } = await setUp(server, { eventTypes: ['other'] });
    for (const eventId of [await tenant.publish(), 'nonsense']) {
      expect((await subscription.post(`/deliveries/${eventId}/retry`)).status).toBe(404);
      expect((await subscription.post(`/deliveries/${eventId}/skip`)).status).toBe(404);
    }
  });
});

describe('a replay', () => {
  test.each([
    ['failed', ['failed']],
    ['unsuccessful', ['failed', 'skipped']],
    ['missing', ['never routed', 'skipped']],
    ['all', ['never routed', 'failed', 'succeeded', 'skipped']],
  ])('of %s queues %j', async (only, expected) => {
    const tenant = await server.tenant();
    const receiver = await startReceiver(({ json }) => (json.type === 'failed' ? 500 : 200));
    await tenant.publish({ type: 'never routed' });
    const subscription = await tenant.subscribe({ url: receiver.url, ...ONE_ATTEMPT });
    for (const type of ['failed', 'succeeded']) {
      await tenant.publish({ type });
      await subscription.deliveries(type);
    }
    await succeed(subscription.post('/pause'));
    await succeed(subscription.post(`/deliveries/${await tenant.publish({ type: 'skipped' })}/skip`));
    await tenant.publish({ type: 'pending' });

    const done = await replay(subscription, { only });
    expect(done).toMatchObject({ status: 'completed', progress: 1, queued: expected.length, scanned: done.total });
    expect((await subscription.deliveries('pending')).map(({ type }) => type)).toEqual([...expected, 'pending']);
    expect((await subscription.get('/replays')).body).toEqual({ data: [done], nextCursor: null, prevCursor: null });
  });

  test('sends the same bytes under the same id', async () => {
    const data = '{"b":1,"10":2,"2":3,"a":1.10,"id":8202522731445525542}';
    const { tenant, receiver, subscription } = await setUp(server);
    const id = await tenant.publish(`{"type":"order.paid","data":${data}}`);
    await subscription.deliveries('succeeded');
    await replay(subscription, { only: 'all' });
    const [first, again] = await receiver.received(2);
    expect(again.body).toContain(`"data":${data}`);
    expect(again.body).toBe(first.body);
    expect(idsAt(receiver)).toEqual([id, id]);
  });

  test('keeps to its range, the present filters and the time of a scheduled event', async () => {
    const tenant = await server.tenant();
    const wanted = { type: 'order.paid', labels: { region: 'eu' }, data: { total: 50 } };
    const mark = async () => {
      await server.advance(minutes(1));
      return new Date((await server.now()) - 30_000).toISOString();
    };
    await tenant.publish(wanted);
    const since = await mark();
    const due = await tenant.publish(wanted);
    const deliverAt = await inAnHour();
    const scheduled = await tenant.publish({ ...wanted, deliverAt });
    for (const other of [{ type: 'x' }, { labels: {} }, { data: { total: 5 } }])
      await tenant.publish({ ...wanted, ...other });
    const until = await mark();
    await tenant.publish(wanted);

    const { url } = await startReceiver();
    const subscription = await tenant.subscribe({
      url,
      eventTypes: 'order.*',
      labels: wanted.labels,
      filter: 'data.total > 10',
    });
    expect(await replay(subscription, { since, until, only: 'all' })).toMatchObject({ scanned: 5, queued: 2 });
    expect(eventIdsOf(await subscription.deliveries('succeeded'))).toEqual([due]);
    expect(await subscription.deliveries('pending')).toMatchObject([{ eventId: scheduled, nextAttemptAt: deliverAt }]);
  });

  test('is cancelled if its subscription is archived first', async () => {
    const { subscription } = await setUp(server);
    const { id } = await replay(subscription, { only: 'all' });
    await succeed(subscription.post('/archive'));
    await server.sql(`UPDATE hooklane.replays SET status = 'running' WHERE id = $1`, [id]);
    expect(await completion(subscription, id)).toMatchObject({ status: 'cancelled' });
  });

  test('filters events that are too large to read in one step', async () => {
    const tenant = await server.tenant();
    for (let n = 0; n < 6; n++) await tenant.publish({ data: { n, text: 'x'.repeat(1_500_000) } });
    const subscription = await tenant.subscribe({
      url: (await startReceiver()).url,
      status: 'paused',
      filter: 'data.n != 4',
    });
    expect(await replay(subscription, { only: 'missing' })).toMatchObject({ queued: 5 });
  });

  test("by one tenant's portal token sends nothing to another tenant", async () => {
    const [ours, theirs] = [await setUp(server, ONE_ATTEMPT, 500), await setUp(server, ONE_ATTEMPT, 500)];
    const [id] = [await ours.tenant.publish(), await theirs.tenant.publish()];
    for (const { subscription, receiver } of [ours, theirs]) {
      await subscription.deliveries('failed');
      receiver.answer = 200;
    }
    const { token } = await succeed(ours.tenant.post('/portal-links'));
    const request = { since: LONG_AGO, only: 'all' };
    expect((await theirs.subscription.as(token).post('/replays', request)).status).toBe(404);
    expect((await ours.tenant.as(token).post(`/subscriptions/${theirs.subscription.id}/replays`, request)).status).toBe(
      404,
    );

    const done = await replay(ours.subscription.as(token), request);
    expect(done.queued).toBe(1);
    expect((await theirs.subscription.get(`/replays/${done.id}`)).status).toBe(404);
    await ours.subscription.deliveries('succeeded');
    expect(idsAt(ours.receiver)).toEqual([id, id]);
    expect((await theirs.subscription.get('/deliveries')).body.data).toMatchObject([{ status: 'failed', attempts: 1 }]);
    expect(theirs.receiver.requests).toHaveLength(1);
  });

  test.each([
    [{}, 'since is required'],
    [{ since: '2020-01-01T00:00:00' }, 'since has no offset'],
    [{ since: '9000-01-01T00:00:00Z' }, 'since must not be in the future'],
    [{ since: LONG_AGO, until: LONG_AGO }, 'until must be later than since'],
    [{ since: LONG_AGO, only: 'some' }, 'only must be "failed" or "unsuccessful" or "missing" or "all"'],
  ])('of %j is refused', async (request, detail) => {
    const { subscription } = await setUp(server);
    expect((await subscription.post('/replays', request)).body).toMatchObject({
      status: 422,
      detail: expect.stringContaining(detail),
    });
  });
});

describe('a test delivery', () => {
  // The library's verify would refuse the timestamp, since this server's clock has been moved.
  function expectSigned({ body, headers }: Received, secret: string) {
    const sentAt = new Date(Number(headers['webhook-timestamp']) * 1000);
    expect(headers['webhook-signature']).toBe(new Webhook(secret).sign(headers['webhook-id'], sentAt, body));
  }

  test("is the catalog's example, signed, and goes out and is recorded even while paused", async () => {
    await succeed(
      server.put('/v1/event-types/invoice.paid', '{"description":"Paid","example":{"id":8202522731445525542}}'),
    );
    const { receiver, subscription } = await setUp(server, { status: 'paused', eventTypes: ['invoice.*'] });
    const attempt = await succeed(subscription.post('/test'));
    expect(attempt).toMatchObject({ outcome: 'succeeded', statusCode: 200, test: true });
    expectSigned(receiver.requests[0], subscription.secret);
    expect(receiver.requests[0].json.type).toBe('invoice.paid');
    expect(receiver.requests[0].body).toContain('"data":{"id":8202522731445525542}');
    expect(await subscription.attempts()).toEqual([attempt]);
    expect((await subscription.get('/deliveries')).body.data).toEqual([]);
  });

  test('never counts against the endpoint', async () => {
    const { subscription } = await setUp(server, {}, 410);
    expect((await subscription.post('/test')).body).toMatchObject({
      outcome: 'failed',
      statusCode: 410,
      nextAttemptAt: null,
    });
    expect((await subscription.get()).body.status).toBe('active');
  });

  test('goes through the transform and the batch wrapper', async () => {
    const transform = `function transform({ type }) {
      if (type === 'broken') throw new Error('no good');
      return type === 'unwanted' ? null : { was: type };
    }`;
    const { receiver, subscription } = await setUp(server, { transform, batch: { maxEvents: 10 } });
    expect((await subscription.post('/test', { eventType: 'a.b' })).body.batchId).toMatch(/^bat_/);
    const broken = await succeed(subscription.post('/test', { eventType: 'broken' }));
    expect(broken).toMatchObject({ outcome: 'failed', error: { code: 'transform_failed' } });
    expect((await subscription.post('/test', { eventType: 'unwanted' })).body.code).toBe('transform_skipped');
    expect((await subscription.post('/test', { eventType: 'a.*' })).status).toBe(422);
    expect(receiver.requests.map(({ json }) => json)).toMatchObject([
      { events: [{ type: 'a.b', data: { was: 'a.b' } }] },
    ]);
  });

  test('tries unsaved settings, and says what it signed with', async () => {
    const tenant = await server.tenant();
    const receiver = await startReceiver();
    const attempt = await succeed(tenant.post('/subscriptions/test', { url: receiver.url, eventType: 'a.b' }));
    expectSigned(receiver.requests[0], attempt.secret);
    expect(receiver.requests[0].json.type).toBe('a.b');

    const brought = await succeed(tenant.post('/subscriptions/test', { url: receiver.url, secret: attempt.secret }));
    expect(brought).not.toHaveProperty('secret');
    const asymmetric = await succeed(
      tenant.post('/subscriptions/test', { url: receiver.url, format: 'standard-ed25519' }),
    );
    expect(asymmetric.publicKey).toMatch(/^whpk_/);
    expect(asymmetric).not.toHaveProperty('secret');
    expect((await tenant.post('/subscriptions/test', { url: 'nonsense' })).status).toBe(422);
    expect((await tenant.get('/subscriptions')).body.data).toEqual([]);
  });

  test('tries a change to a saved subscription, with its key and hidden headers, and audits a new address', async () => {
    const { tenant, subscription } = await setUp(server, { headers: { 'x-api-key': 'hunter2' } });
    const moved = await startReceiver();
    const request = { subscriptionId: subscription.id, url: moved.url, method: 'PUT' };
    expect(await succeed(tenant.post('/subscriptions/test', request))).not.toHaveProperty('secret');
    const { method, headers } = moved.requests[0];
    expect([method, headers['x-api-key']]).toEqual(['PUT', 'hunter2']);
    expectSigned(moved.requests[0], subscription.secret);

    expect((await subscription.get()).body).toMatchObject({ url: subscription.created.url, method: 'POST' });
    expect((await tenant.get('/audit')).body.data[0].action).toBe('subscription.tested');
    expect((await (await server.tenant()).post('/subscriptions/test', request)).status).toBe(404);
    expect((await tenant.post('/subscriptions/test', {})).body.errors).toMatchObject([{ path: 'url' }]);
  });
});
