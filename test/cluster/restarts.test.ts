import type { ServerResponse } from 'node:http';
import { workerIdOf } from '../faults/cluster.js';
import { deliveryOf, Ledger } from '../faults/ledger.js';
import { Publishers } from '../faults/publishers.js';
import { seeded } from '../faults/random.js';
import { Subscribers } from '../faults/subscribers.js';
import type { TenantApi } from '../support/api.js';
import type { Server } from '../support/server.js';
import { atEnd, startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { drained, endLease, holderOf, metricOf, through } from './processes.js';

let api: Server;
/** Publishes and delivers, so that stopping it catches both under way. */
let server: Server;

beforeAll(async () => {
  api = await startServer({ HOOKLANE_ROLE: 'api', HOOKLANE_LOG_LEVEL: 'debug' });
  server = await startServer({ ...api.env, HOOKLANE_ROLE: 'all' });
  // A publisher must not find another test's server on the port that this one had.
  server.env.HOOKLANE_PORT = new URL(server.url).port;
});

describe('under load', () => {
  let tenant: TenantApi;
  let subscribers: Subscribers;

  beforeAll(async () => {
    tenant = await api.tenant();
    subscribers = await new Subscribers(seeded('restarts')).subscribe(tenant);
    atEnd(() => subscribers.close());
  });

  async function ledgerOf(restart: (ledger: Ledger) => Promise<void>) {
    const ledger = (subscribers.ledger = new Ledger(subscribers.lanes));
    const publishers = new Publishers([tenant, through(server, tenant)], ledger, 'restarts');
    try {
      await waitFor(() => ledger.caughtUpAt(0));
      await subscribers.inFlight();
      await restart(ledger);
      const restartedAt = performance.now();
      await waitFor(() => ledger.caughtUpAt(restartedAt));
    } finally {
      await publishers.stop();
    }
    await drained(api);
    return ledger;
  }

  test('SIGTERM and a restart lose nothing, and send nothing twice', async () => {
    const ledger = await ledgerOf(async () => {
      expect(await server.stop()).toBe(0);
      expect(await api.sql('SELECT FROM hooklane.workers')).toEqual([]);
      await server.start();
    });
    expect(ledger.breaches()).toEqual([]);
  });

  test('SIGKILL and a restart lose nothing, and repeat only what was not on record', async () => {
    const unrecorded = new Set<string>();
    const ledger = await ledgerOf(async ({ receipts }) => {
      await server.stop('SIGKILL');
      const killed = `SELECT FROM hooklane.workers WHERE pg_try_advisory_xact_lock_shared(session_lock)`;
      await waitFor(async () => (await api.sql(killed)).length > 0);
      const pending = await api.sql('SELECT subscription_id, event_id FROM hooklane.pending');
      for (const row of pending) unrecorded.add(deliveryOf(row.subscription_id, row.event_id));
      for (const delivery of unrecorded) if (!receipts.has(delivery)) unrecorded.delete(delivery);
      await server.start();
    });
    expect(ledger.duplicates).not.toEqual([]);
    expect(ledger.breaches(unrecorded)).toEqual([]);
  });
});

test('a ladder of short retries runs to its end though the worker restarts midway', async () => {
  const tenant = await api.tenant();
  const receiver = await startReceiver(() => {
    if (receiver.requests.length === 15) server.process.kill('SIGTERM');
    return 500;
  });
  const subscription = await tenant.subscribe({ url: receiver.url, retry: { schedule: ['10ms'], maxAttempts: 31 } });
  await tenant.publish();
  await waitFor(() => !server.running);
  expect(receiver.requests.length).toBeLessThan(31);
  await server.start();

  expect(await subscription.deliveries('failed')).toMatchObject([{ attempts: 31 }]);
  const numbers = receiver.requests.map(({ headers }) => Number(headers['hooklane-attempt']));
  expect(numbers).toEqual(Array.from({ length: 31 }, (_, index) => index + 1));
  await drained(api);
});

test('a worker frozen past its lease overwrites nothing when it wakes, and joins again', async () => {
  const tenant = await api.tenant();
  const responses: ServerResponse[] = [];
  const receiver = await startReceiver((_request, response) => void responses.push(response));
  // Without a retry, a failure that was recorded would end the delivery.
  const subscription = await tenant.subscribe({ url: receiver.url, retry: { schedule: [] }, timeout: '60s' });
  const id = await tenant.publish();
  await receiver.received();
  const frozenId = workerIdOf(server);
  server.process.kill('SIGSTOP');
  await endLease(api, frozenId);
  const successor = await startServer({ ...api.env, HOOKLANE_ROLE: 'worker' });
  await receiver.received(2);

  responses[0].writeHead(500).end();
  server.process.kill('SIGCONT');
  await waitFor(async () => (await metricOf(server, 'hooklane_attempts_in_flight')) === 0);
  expect(await subscription.deliveries('pending')).toMatchObject([{ attempts: 0 }]);
  expect(await holderOf(api, subscription.id)).toBe(workerIdOf(successor));

  responses[1].writeHead(200).end();
  expect(await subscription.deliveries('succeeded')).toMatchObject([{ attempts: 1 }]);
  expect(await subscription.attempts()).toMatchObject([{ number: 1, statusCode: 200 }]);
  expect(receiver.requests.map(({ headers }) => headers['webhook-id'])).toEqual([id, id]);
  await waitFor(() => workerIdOf(server) !== frozenId);
});
