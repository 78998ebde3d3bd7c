import { hours, minutes } from '../../../src/core/time/duration.js';
import { type SubscriptionApi, succeed } from '../../support/api.js';
import type { Answer } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';
import { eventIdsOf, idsAt, ONE_ATTEMPT, replay, setUp } from './scene.js';

const NEXT_DAY = { schedule: ['1d', '1d'], jitter: 0 };

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

const retryAfter =
  (status: number, seconds: number): Answer =>
  (_, response) =>
    void response.writeHead(status, { 'retry-after': seconds }).end();
const dueTimes = async (subscription: SubscriptionApi) =>
  (await subscription.deliveries('pending')).map(({ nextAttemptAt }) => Date.parse(nextAttemptAt));
const caughtUp = ({ id }: SubscriptionApi) =>
  waitFor(
    async () => (await server.sql('SELECT FROM hooklane.catch_ups WHERE subscription_id = $1', [id])).length === 0,
  );

/** A failing subscription whose `count` deliveries have each had one attempt. */
async function failing(count: number, settings: object = {}, answer: Answer = 500) {
  const scene = await setUp(server, { retry: NEXT_DAY, ...settings }, answer);
  const { tenant, subscription } = scene;
  await tenant.publishMany(count - 1);
  await subscription.attempts(count - 1);
  expect((await succeed(subscription.get())).status).toBe('active');
  await server.advance(minutes(15));
  await tenant.publish();
  await subscription.becomes('failing');
  return scene;
}

describe('when a failing endpoint recovers', () => {
  test('what waits for a retry follows at once, and a scheduled event keeps its time', async () => {
    const { tenant, receiver, subscription } = await failing(111);
    const scheduled = await tenant.publish({ deliverAt: new Date((await server.now()) + hours(5)) });
    receiver.answer = 200;
    await tenant.publish();

    await subscription.deliveries('succeeded', 112);
    expect(receiver.requests).toHaveLength(2 * 111 + 1);
    expect(eventIdsOf(await subscription.deliveries('pending'))).toEqual([scheduled]);
  });

  test('a delivery still waits for its own Retry-After, and no longer', async () => {
    const { tenant, receiver, subscription } = await failing(5, {}, retryAfter(500, 7200));
    const asked = (await subscription.attempts(5)).map(({ startedAt }) => Date.parse(startedAt) + hours(2));
    receiver.answer = 200;
    await tenant.publishMany(3);
    await subscription.becomes('active');
    await caughtUp(subscription);

    for (const due of await dueTimes(subscription)) {
      expect(due).toBeGreaterThanOrEqual(Math.min(...asked));
      expect(due).toBeLessThan(Math.max(...asked) + minutes(1));
    }
    expect(receiver.requests).toHaveLength(8);
    await server.advance(hours(2));
    await subscription.deliveries('succeeded', 8);
  });

  test('nothing is brought forward without catchUp, nor by a new URL', async () => {
    const { tenant, receiver, subscription } = await failing(5, { retry: { ...NEXT_DAY, catchUp: false } });
    const before = await dueTimes(subscription);
    receiver.answer = 200;
    await tenant.publishMany(3);
    await subscription.becomes('active');
    await succeed(subscription.patch('', { url: `${receiver.url}/new` }));
    await caughtUp(subscription);
    expect(await dueTimes(subscription)).toEqual(before);
  });

  test('flapping does not use up a ladder early', async () => {
    const answer: Answer = ({ json }) => (json.type === 'lucky' ? 200 : 500);
    const { tenant, subscription } = await failing(5, {}, answer);
    const first = () => subscription.deliveries('pending').then(([delivery]) => delivery);
    const { nextAttemptAt, eventId } = await first();
    for (let attempts = 2; attempts <= 4; attempts++) {
      await tenant.publishMany(3, { type: 'lucky' });
      await waitFor(async () => (await subscription.deliveries('pending')).every((each) => each.attempts > 1));
      await waitFor(async () => (await first()).attempts === attempts);
      expect(await first()).toMatchObject({ eventId, nextAttemptAt });
      await caughtUp(subscription);
      await waitFor(async () => Math.min(...(await dueTimes(subscription))) > (await server.now()));
      await server.advance(minutes(16));
      await tenant.publish();
      await subscription.becomes('failing');
    }

    await server.advance(hours(24));
    await waitFor(async () => (await first()).attempts === 5);
    await server.advance(hours(24));
    expect((await subscription.deliveries('failed', 5))[0]).toMatchObject({
      eventId,
      attempts: 6,
      reason: 'exhausted',
    });
  });

  test('after three quiet days, its next event is sent', async () => {
    const { tenant, receiver, subscription } = await setUp(
      server,
      { retry: { schedule: ['0s', '0s', '0s', '44m'] } },
      500,
    );
    await tenant.publish();
    await subscription.attempts(4);
    await server.advance(minutes(50));
    await subscription.becomes('failing');
    receiver.answer = 200;
    await server.advance(hours(73));

    const id = await tenant.publish();
    expect(eventIdsOf(await subscription.deliveries('succeeded'))).toEqual([id]);
    expect(await subscription.becomes('active')).toMatchObject({ statusReason: 'recovered' });
  });
});

describe('a new URL', () => {
  test('is tried at once, in order, whatever the old one asked for', async () => {
    const settings = { ordered: true, retry: { schedule: ['20m', '1d'] }, breaker: { minAttempts: 2 } };
    const { tenant, receiver, subscription } = await setUp(server, settings, 500);
    const ids = await tenant.publishMany(4);
    await subscription.attempts();
    receiver.answer = retryAfter(503, 36_000);
    await server.advance(minutes(23));
    await subscription.becomes('failing');

    const mended = await startReceiver();
    expect(await succeed(subscription.patch('', { url: mended.url }))).toMatchObject({
      status: 'active',
      statusDetail: null,
      outageStartedAt: null,
    });
    await subscription.deliveries('succeeded', 4);
    expect(idsAt(mended)).toEqual(ids);
  });

  test('starts with a clean record', async () => {
    const { tenant, receiver, subscription } = await failing(5, { retry: { schedule: ['9d'] } });
    await server.advance(hours(73));
    await succeed(subscription.patch('', { url: `${receiver.url}/also-broken` }));
    await tenant.publish();
    await subscription.attempts(11);
    expect((await succeed(subscription.get())).status).toBe('active');
  });

  test('gets a delivery that was in flight to the old one, even on its last attempt', async () => {
    const mended = await startReceiver();
    const { tenant, receiver, subscription } = await setUp(server, ONE_ATTEMPT);
    receiver.answer = async () => {
      await succeed(subscription.patch('', { url: mended.url }));
      await tenant.publish();
      await mended.received();
      return 500;
    };
    await tenant.publish();
    expect(await subscription.deliveries('succeeded', 2)).toMatchObject([{ attempts: 2 }, { attempts: 1 }]);
  });
});

describe('retry-now', () => {
  test('sends what waits for a retry, batches whole and under their ids, and is audited', async () => {
    const settings = { retry: NEXT_DAY, batch: { maxEvents: 3, maxWait: '10s' } };
    const { tenant, receiver, subscription } = await setUp(server, settings, 500);
    await tenant.publishMany(6);
    await tenant.publish({ deliverAt: new Date((await server.now()) + hours(5)) });
    await subscription.attempts(2);
    receiver.answer = 200;

    expect(await subscription.post('/retry-now')).toMatchObject({ status: 202, body: { queued: 6 } });
    await subscription.deliveries('succeeded', 6);
    expect(idsAt(receiver).slice(2).sort()).toEqual(idsAt(receiver).slice(0, 2).sort());
    expect(await succeed(subscription.post('/retry-now'))).toEqual({ queued: 0 });
    const { data } = await succeed(tenant.get('/audit'));
    expect(data[0]).toMatchObject({ action: 'subscription.retried', changes: { deliveries: { to: 6 } } });
  });

  test('does not break a Retry-After', async () => {
    const { tenant, subscription } = await setUp(server, {}, retryAfter(429, 600));
    await tenant.publish();
    await subscription.attempts();
    const before = await dueTimes(subscription);
    expect(await succeed(subscription.post('/retry-now'))).toEqual({ queued: 0 });
    expect(await dueTimes(subscription)).toEqual(before);
  });

  test('takes effect after a pause, and is refused while archived', async () => {
    const { tenant, receiver, subscription } = await setUp(server, { retry: NEXT_DAY }, 500);
    await tenant.publish();
    await subscription.attempts();
    receiver.answer = 200;
    await succeed(subscription.post('/pause'));
    expect(await succeed(subscription.post('/retry-now'))).toEqual({ queued: 1 });
    await succeed(subscription.post('/archive'));
    expect(await subscription.post('/retry-now')).toMatchObject({ status: 409, body: { code: 'wrong_status' } });
    expect(receiver.requests).toHaveLength(1);
    await succeed(subscription.post('/unarchive'));
    await subscription.deliveries('succeeded');
  });
});

test('stats count the deliveries that ran out of retries, and say where to replay them from', async () => {
  const { tenant, receiver, subscription } = await setUp(
    server,
    { ...ONE_ATTEMPT, breaker: { failOnGone: false } },
    410,
  );
  const exhausted = async () => (await succeed(subscription.get('/stats'))).exhausted;
  await tenant.publishMany(3);
  expect(await subscription.deliveries('failed', 3)).toMatchObject(Array(3).fill({ reason: 'exhausted' }));
  const { since, ...counted } = await exhausted();
  expect(counted).toEqual({ count: 3, capped: false, lastAt: expect.any(String) });

  receiver.answer = 200;
  await replay(subscription, { since });
  await subscription.deliveries('succeeded', 3);
  expect(await exhausted()).toEqual({ count: 0, capped: false, since: null, lastAt: null });
});
