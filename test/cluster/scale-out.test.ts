import { setTimeout as pause } from 'node:timers/promises';
import { ALL_ATTEMPTS } from '../support/history-sql.js';
import { succeed, type TenantApi } from '../support/api.js';
import type { Receiver } from '../support/receiver.js';
import type { Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { holderOf, metricOf, through } from './processes.js';

const idsAt = (receiver: Receiver) => receiver.requests.map(({ json }) => json.id);

let first: Server;
let second: Server;

beforeAll(async () => {
  first = await startServer();
  second = await startServer({ ...first.env, HOOKLANE_ROLE: 'api' });
});

/** Runs `work` again and again until the returned function is called. */
function repeatedly(work: () => Promise<unknown>) {
  const stopped = new AbortController();
  const running = (async () => {
    while (!stopped.signal.aborted) await work();
  })();
  return () => (stopped.abort(), running);
}

async function watchedLane(tenant: TenantApi, settings: Record<string, unknown>) {
  const inFlight = { now: 0, most: 0 };
  const receiver = await startReceiver(async () => {
    inFlight.most = Math.max(inFlight.most, ++inFlight.now);
    await pause(100);
    inFlight.now--;
    return 200;
  });
  return { settings, inFlight, receiver, subscription: await tenant.subscribe({ url: receiver.url, ...settings }) };
}

test('lanes spread to a worker that joins and come back when it leaves, and their limits hold throughout', async () => {
  const RATE = { requests: 5, per: '4s' };
  const tenant = await first.tenant();
  // The half of the lanes that has been held longest moves, which is one of each kind.
  const kinds = [{ rateLimit: RATE }, { maxConcurrency: 2 }, { ordered: true }];
  const lanes: Awaited<ReturnType<typeof watchedLane>>[] = [];
  for (const settings of [...kinds, ...kinds]) {
    const lane = await watchedLane(tenant, settings);
    lanes.push(lane);
    await tenant.publish();
    await lane.receiver.received();
  }
  // The first process publishes too, so it is always the quickest to want a lane back.
  const published: string[] = [];
  const stopPublishing = repeatedly(async () => {
    published.push(await through(published.length % 4 === 0 ? second : first, tenant).publish());
  });

  const original = await holderOf(first, lanes[0].subscription.id);
  const joiner = await startServer({ ...first.env, HOOKLANE_ROLE: 'worker' });
  const movedLanes = () => first.sql('SELECT id FROM hooklane.lanes WHERE holder <> $1', [original]);
  const allDeliver = async (ids: string[]) => {
    const receivers = lanes.filter(({ subscription }) => ids.includes(subscription.id)).map(({ receiver }) => receiver);
    await Promise.all(receivers.map((receiver) => receiver.received(receiver.requests.length + 1)));
  };
  await waitFor(async () => (await movedLanes()).length === 3).finally(stopPublishing);
  const moved = (await movedLanes()).map(({ id }) => id);
  await allDeliver(moved);
  await waitFor(async () => (await metricOf(joiner, 'hooklane_attempts_total')) > 0);
  expect(await joiner.stop()).toBe(0);
  await allDeliver(moved);
  for (const { subscription } of lanes) await succeed(subscription.post('/pause'));
  await waitFor(async () => (await metricOf(first, 'hooklane_attempts_in_flight')) === 0);

  const movedKinds = lanes.filter(({ subscription }) => moved.includes(subscription.id)).map((lane) => lane.settings);
  expect(new Set(movedKinds)).toEqual(new Set(kinds));
  for (const { settings, inFlight, receiver, subscription } of lanes) {
    const ids = idsAt(receiver);
    expect(new Set(ids).size).toBe(ids.length);
    if (settings.maxConcurrency) expect(inFlight.most).toBe(2);
    if (settings.ordered) {
      const arrived = ids.filter((id) => published.includes(id));
      expect([inFlight.most, arrived]).toEqual([1, published.slice(0, arrived.length)]);
    }
    if (settings.rateLimit) {
      // By the sender's own stamps, as a busy receiver sees requests late and bunched.
      const times = (
        await first.sql(`SELECT started_at FROM ${ALL_ATTEMPTS} WHERE subscription_id = $1 ORDER BY 1`, [
          subscription.id,
        ])
      ).map((row) => row.started_at.getTime());
      expect(times.length).toBeGreaterThan(RATE.requests);
      const spans = times.slice(RATE.requests).map((time, index) => time - times[index]);
      expect(Math.min(...spans)).toBeGreaterThanOrEqual(4000);
    }
  }
});

test('publishes under one idempotency key, through two processes at once, make one event', async () => {
  const tenant = await first.tenant();
  const receiver = await startReceiver();
  const subscription = await tenant.subscribe({ url: receiver.url });
  const event = { type: 'email.sent', data: {}, idempotencyKey: 'once' };

  const answers = await Promise.all(
    Array.from({ length: 50 }, (_, index) => through(index % 2 ? first : second, tenant).post('/events', event)),
  );
  const { id } = answers[0].body;
  expect(answers.map(({ body }) => body.id)).toEqual(Array(50).fill(id));
  expect(answers.map(({ status }) => status).sort()).toEqual([...Array(49).fill(200), 202]);
  expect((await tenant.get('/events')).body.data).toHaveLength(1);
  expect(await subscription.deliveries('succeeded')).toMatchObject([{ eventId: id, attempts: 1 }]);
  expect(idsAt(receiver)).toEqual([id]);
});

test('a subscription created through one process gets the very next event published through another', async () => {
  const tenant = await first.tenant();
  const receiver = await startReceiver();
  for (let round = 0; round < 6; round++) {
    const [creator, publisher] = round % 2 ? [first, second] : [second, first];
    const type = `round.${round}`;
    // Leaves the publisher with cached routes that are about to be stale.
    await through(publisher, tenant).publish({ type });
    await through(creator, tenant).subscribe({ url: receiver.url, eventTypes: [type] });
    const id = await through(publisher, tenant).publish({ type });
    expect((await receiver.received(round + 1))[round].json.id).toBe(id);
  }
});

describe('a change through one process reaches the worker that holds the lane', () => {
  async function heldLane() {
    const tenant = through(second, await first.tenant());
    const receiver = await startReceiver();
    const subscription = await tenant.subscribe({ url: `${receiver.url}/old` });
    await tenant.publish();
    await subscription.deliveries('succeeded');
    expect(await holderOf(first, subscription.id)).not.toBeNull();
    return { tenant, receiver, subscription };
  }

  test('a new URL', async () => {
    const { tenant, receiver, subscription } = await heldLane();
    await succeed(subscription.patch('', { url: `${receiver.url}/new` }));
    await tenant.publish();
    expect((await receiver.received(2)).map(({ url }) => url)).toEqual(['/old', '/new']);
  });

  test('a pause, and the resume', async () => {
    const { tenant, receiver, subscription } = await heldLane();
    const witness = await tenant.subscribe({ url: (await startReceiver()).url });
    await succeed(subscription.post('/pause'));
    const id = await tenant.publish();
    await witness.deliveries('succeeded');
    expect(receiver.requests).toHaveLength(1);

    await succeed(subscription.post('/resume'));
    expect((await receiver.received(2))[1].json.id).toBe(id);
  });
});
