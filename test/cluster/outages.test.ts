import pg from 'pg';
import { Postgres } from '../faults/stores.js';
import { succeed } from '../support/api.js';
import { DnsServer } from '../support/dns-server.js';
import type { Server } from '../support/server.js';
import { atEnd, startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { metricOf } from './processes.js';

let postgres: Postgres;
let dns: DnsServer;
let server: Server;

beforeAll(async () => {
  // Only the process crashes here, so what it has written need not have reached the disk.
  postgres = new Postgres({ fsync: 'off', shared_buffers: '16MB' });
  atEnd(() => postgres.remove());
  await postgres.start();
  dns = await new DnsServer().listen();
  atEnd(() => dns.close());
  server = await startServer({ HOOKLANE_DATABASE_URL: postgres.url, HOOKLANE_DNS_SERVERS: dns.address });
});

test('PostgreSQL crashes during a transaction and a request: the process answers 503, and then resumes', async () => {
  const tenant = await server.tenant();
  let answer: (status: number) => void = () => undefined;
  const receiver = await startReceiver(() => new Promise((resolve) => (answer = resolve)));
  const subscription = await tenant.subscribe({ url: `${receiver.url}/old`, timeout: '60s' });
  const inFlight = await tenant.publish();
  await receiver.received();
  receiver.answer = 200;

  const blocker = new pg.Client(postgres.url).on('error', () => undefined);
  await blocker.connect();
  await blocker.query('BEGIN; SELECT FROM hooklane.subscriptions FOR UPDATE');
  const interrupted = subscription.patch('', { url: `${receiver.url}/lost` });
  await waitFor(async () => (await server.sql('SELECT FROM pg_locks WHERE NOT granted')).length > 0);
  await postgres.crash('SIGKILL');

  const unavailable = { status: 503, body: { code: 'database_unavailable' } };
  expect(await interrupted).toMatchObject(unavailable);
  await waitFor(async () => (await server.get('/readyz')).status === 503);
  answer(200);
  const refused = await tenant.post('/events', { type: 'email.sent', data: {} });
  expect(refused).toMatchObject(unavailable);
  expect(refused.headers.get('retry-after')).toBe('1');
  expect(await subscription.get()).toMatchObject(unavailable);
  expect((await server.get('/healthz')).status).toBe(200);

  await postgres.start();
  await waitFor(async () => (await server.get('/readyz')).status === 200);
  expect(await subscription.deliveries('succeeded')).toMatchObject([{ eventId: inFlight, attempts: 1 }]);
  expect((await succeed(subscription.get())).url).toBe(`${receiver.url}/old`);
  const next = await tenant.publish();
  expect((await receiver.received(2)).map(({ json }) => json.id)).toEqual([inFlight, next]);
  // It hears of the moved clock by LISTEN or by that connection's heartbeat.
  await server.advance(1000);
  expect(server.output).not.toContain('"level":"error"');
});

test('a resolver that stalls on twenty names holds up no other endpoint, and counts toward the timeout', async () => {
  const receiver = await startReceiver();
  const urlOf = (name: string) => `http://${name}:${receiver.port}/${name}`;
  const stalled = Array.from({ length: 20 }, (_, index) => `slow${index}.test`);
  const tenant = await server.tenant();
  const subscribe = (name: string, settings: object = {}) => {
    dns.names.set(name, ['127.0.0.1']);
    return tenant.subscribe({ url: urlOf(name), retry: { schedule: [] }, eventTypes: 'stalls', ...settings });
  };
  for (const name of stalled) await subscribe(name, { timeout: '60s' });
  const impatient = await subscribe('impatient.test', { timeout: '300ms' });
  const healthy = await subscribe('quick.test', { eventTypes: 'email.sent' });
  for (const name of [...stalled, 'impatient.test']) dns.names.set(name, 'stall');
  dns.queries.length = 0;

  await tenant.publish({ type: 'stalls' });
  await waitFor(() => stalled.every((name) => dns.queries.includes(name)));
  await tenant.publish();
  await healthy.deliveries('succeeded');
  expect(await metricOf(server, 'hooklane_attempts_in_flight')).toBeGreaterThanOrEqual(stalled.length);
  expect(await impatient.attempts()).toMatchObject([{ outcome: 'failed', error: { code: 'timeout' } }]);
  expect(receiver.requests.map(({ url }) => url)).toEqual(['/quick.test']);
});
