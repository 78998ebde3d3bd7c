import { readdirSync } from 'node:fs';
import { TenantApi } from '../support/api.js';
import { freePort } from '../support/free-port.js';
import { createDatabase, queryOnce } from '../support/postgres.js';
import { type Env, Server } from '../support/server.js';
import { atEnd, startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';

let url: string;
let api: Server;
let worker: Server;
let processes: Server[];

beforeAll(async () => {
  const database = await createDatabase();
  atEnd(() => database.drop());
  ({ url } = database);
  processes = await Promise.all(
    ['api', 'worker', 'all'].map((role) =>
      startServer({ HOOKLANE_DATABASE_URL: url, HOOKLANE_ROLE: role, HOOKLANE_LOG_LEVEL: 'debug' }),
    ),
  );
  [api, worker] = processes;
});

test('processes that start together on an empty database migrate it once, and the queue works', async () => {
  const output = () => processes.map((server) => server.output).join('');
  const migrations = readdirSync(new URL('../../migrations', import.meta.url));
  expect(await api.sql('SELECT FROM hooklane.migrations')).toHaveLength(migrations.length);
  expect(output().match(/"Migrated"/g)).toHaveLength(migrations.length);

  // A schedule is written by a job that has run.
  await waitFor(async () => (await api.sql('SELECT FROM hooklane.schedules')).length > 0);
  expect(output()).not.toMatch(/"level":"(warn|error)"/);
});

test('a worker serves health and metrics, and nothing else', async () => {
  for (const path of ['/healthz', '/readyz', '/metrics']) expect((await worker.get(path)).status).toBe(200);
  for (const path of ['/', '/docs', '/openapi.json', '/v1/tenants']) expect((await worker.get(path)).status).toBe(404);
  const { status, body } = await worker.post('/v1/tenants/default/events', { type: 'email.sent', data: {} });
  expect([status, body.detail]).toEqual([404, expect.stringContaining('is a worker')]);
});

test('an API process takes no lease', async () => {
  expect(await api.sql('SELECT FROM hooklane.workers')).toHaveLength(2);
});

describe('a start that cannot succeed', () => {
  /** What it printed, which must be one line, before it ended with 1. */
  async function complaintOf(env: Env) {
    const server = new Server({ HOOKLANE_DATABASE_URL: url, ...env });
    atEnd(() => server.stop('SIGKILL'));
    await expect(server.start()).rejects.toThrow('The server ended with 1');
    expect(server.output).toMatch(/^hooklane: .*\n$/);
    return server.output;
  }

  test.each([
    ['HOOKLANE_ROLE', 'sender'],
    ['HOOKLANE_REDIS_URL', 'not a URL'],
  ])('names a bad %s', async (name, value) => {
    expect(await complaintOf({ [name]: value })).toContain(name);
  });

  test('names a port that is taken', async () => {
    const { port } = new URL(api.url);
    expect(await complaintOf({ HOOKLANE_PORT: port })).toMatch(new RegExp(`Port ${port} .* is taken.*HOOKLANE_PORT`));
  });

  test('names a database that cannot be reached, without its password', async () => {
    const address = `127.0.0.1:${await freePort()}/events`;
    const complaint = await complaintOf({ HOOKLANE_DATABASE_URL: `postgres://ada:hunter2@${address}` });
    expect(complaint).toContain(`Cannot connect to PostgreSQL at ${address}`);
    expect(complaint).not.toContain('hunter2');
  });

  test('refuses a schema from a newer release', async () => {
    await queryOnce(url, `INSERT INTO hooklane.migrations (timestamp, name) VALUES (9000000000000, 'Future')`);
    const complaint = await complaintOf({}).finally(() =>
      queryOnce(url, `DELETE FROM hooklane.migrations WHERE name = 'Future'`),
    );
    expect(complaint).toContain('migrated by a newer Hooklane (Future)');
  });

  test("refuses a queue's schema from a newer release", async () => {
    await queryOnce(url, `INSERT INTO hooklane_queue.migration VALUES (9000, 'future', 9000)`);
    const complaint = await complaintOf({}).finally(() =>
      queryOnce(url, 'DELETE FROM hooklane_queue.migration WHERE version = 9000'),
    );
    expect(complaint).toContain('version 9000 or newer');
  });
});

test('without its Redis a server says so, delivers all the same, and stops cleanly', async () => {
  const address = `127.0.0.1:${await freePort()}`;
  const server = await startServer({ HOOKLANE_REDIS_URL: `redis://:hunter2@${address}` });
  const tenant = new TenantApi(server, 'default');
  const receiver = await startReceiver();
  await tenant.subscribe({ url: receiver.url });
  const id = await tenant.publish();

  expect((await receiver.received())[0].json.id).toBe(id);
  expect(await server.stop()).toBe(0);
  const lines = server.output.trim().split('\n');
  expect(lines.map((line) => JSON.parse(line)).filter(({ level }) => level !== 'info')).toContainEqual(
    expect.objectContaining({ level: 'warn', error: expect.stringContaining(address) }),
  );
  expect(server.output).not.toContain('hunter2');
});
