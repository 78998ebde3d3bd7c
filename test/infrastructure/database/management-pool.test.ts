import { request } from 'node:http';
import pg from 'pg';
import { type Api, succeed } from '../../support/api.js';
import type { Server } from '../../support/server.js';
import { atEnd, startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';

let server: Server;
let locker: pg.Client;

beforeAll(async () => {
  // Longer than any test waits, so that no query here ends by its time limit.
  server = await startServer({ HOOKLANE_QUERY_TIMEOUT: '1m' });
  locker = new pg.Client(server.env.HOOKLANE_DATABASE_URL);
  await locker.connect();
  atEnd(() => locker.end());
});

// Queries of the audit log, and changes when they come to write their entry, then last for as long as a test likes.
const lockAuditLog = () => locker.query('BEGIN; LOCK TABLE hooklane.audit_entries');
const unlock = () => locker.query('ROLLBACK');
afterEach(unlock);

async function blockedQueries() {
  const [{ count }] = await server.sql(
    `SELECT count(*)::int FROM pg_stat_activity
     WHERE datname = current_database() AND wait_event_type = 'Lock' AND query ~ '^(SELECT|INSERT).*audit_entries'`,
  );
  return count;
}

const untilBlocked = (count: number) => waitFor(async () => (await blockedQueries()) === count);

/** Sends a request, and returns the function with which its client leaves. */
function begin(api: Api, method: string, path: string, body?: object) {
  const call = request(api.url + path, { method, agent: false, headers: { authorization: `Bearer ${api.key}` } });
  call.on('error', () => undefined).end(JSON.stringify(body));
  return () => call.destroy();
}

async function clientsThatLeft() {
  return Number(/status="499"\} (\d+)/.exec((await server.get('/metrics')).text)?.[1] ?? 0);
}

test("a tenant's slow queries fill only its share, and hold up no other tenant", async () => {
  const [heavy, quiet] = [await server.tenant(), await server.tenant()];
  await lockAuditLog();
  const searches = Array.from({ length: 30 }, () => heavy.get('/audit'));
  await untilBlocked(6);
  await succeed(quiet.get('/subscriptions'));
  expect(await blockedQueries()).toBe(6);
  await unlock();
  expect((await Promise.all(searches)).map(({ status }) => status)).toEqual(Array(30).fill(200));
});

test('slow queries of many tenants crowd out neither publishing nor background work', async () => {
  const quiet = await server.tenant({ publishRateLimit: { requests: 100, per: '1m' } });
  const receiver = await startReceiver();
  await quiet.subscribe({ url: receiver.url });
  const { key } = await succeed(server.post('/v1/keys', { name: 'Never used', role: 'publisher' }));
  const heavy = await Promise.all(Array.from({ length: 12 }, () => server.tenant()));
  await lockAuditLog();
  const searches = heavy.map((tenant) => tenant.get('/audit'));
  await untilBlocked(7);

  const { id } = await succeed(quiet.as(key).post('/events', { type: 'email.sent', data: {} }));
  await waitFor(() => receiver.requests.length === 1);
  expect(receiver.requests[0].headers['webhook-id']).toBe(id);
  expect((await server.get('/metrics')).text).toMatch(/^hooklane_subscriptions\{status="active"\} 1/m);
  expect(await blockedQueries()).toBe(7);
  await unlock();
  await Promise.all(searches.map(succeed));
});

test('queries are cancelled on the server, or never started, when their clients have left', async () => {
  const tenant = await server.tenant();
  await lockAuditLog();
  const leaves = Array.from({ length: 20 }, () => begin(tenant, 'GET', '/audit'));
  await untilBlocked(6);
  for (const leave of leaves) leave();
  await untilBlocked(0);
  await Promise.all(Array.from({ length: 20 }, () => succeed(tenant.get('/subscriptions'))));
  expect(await blockedQueries()).toBe(0);
});

test('a change whose client leaves is finished if it has started, and is dropped if it has not', async () => {
  const tenant = await server.tenant();
  const { url } = await startReceiver();
  const [started, waiting] = [await tenant.subscribe({ url }), await tenant.subscribe({ url })];
  const leftBefore = await clientsThatLeft();
  await lockAuditLog();
  const leaveStarted = begin(started, 'POST', '/pause', {});
  await untilBlocked(1);
  const searches = Array.from({ length: 5 }, () => tenant.get('/audit'));
  await untilBlocked(6);
  const leaveWaiting = begin(waiting, 'POST', '/pause', {});
  // By the time that a later request is answered, the server has read that one.
  await succeed(server.get('/v1/tenants'));
  leaveStarted();
  leaveWaiting();
  await waitFor(async () => (await clientsThatLeft()) === leftBefore + 1);
  await unlock();
  await Promise.all(searches);
  await started.becomes('paused');
  expect(await succeed(waiting.get())).toMatchObject({ status: 'active' });
});

test('a read that runs or waits too long gets an error that says so, and a change is given longer', async () => {
  const impatient = await startServer({ ...server.env, HOOKLANE_QUERY_TIMEOUT: '1s' });
  const tenant = await impatient.tenant();
  await lockAuditLog();
  expect(await tenant.get('/audit')).toMatchObject({
    status: 503,
    body: { code: 'query_timeout', detail: expect.stringContaining('1s (HOOKLANE_QUERY_TIMEOUT)') },
  });
  await untilBlocked(0);

  const changes = Array.from({ length: 6 }, () => tenant.post('/portal-links', {}));
  await untilBlocked(6);
  expect(await tenant.get('/subscriptions')).toMatchObject({ status: 503, body: { code: 'database_busy' } });
  await unlock();
  await Promise.all(changes.map(succeed));
});
