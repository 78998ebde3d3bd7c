import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { Api, succeed } from '../support/api.js';
import { createDatabase, queryOnce } from '../support/postgres.js';
import { Relay } from '../support/relay.js';
import type { Server } from '../support/server.js';
import { atEnd, startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';

const role = `role_${randomUUID().replaceAll('-', '')}`;

let adminUrl: string;
let relay: Relay;
let server: Server;

// The role may create no schema, and its defaults are none that Hooklane would choose.
beforeAll(async () => {
  atEnd(() => queryOnce(process.env.TEST_POSTGRES_URL!, `DROP ROLE ${role}`));
  const database = await createDatabase();
  atEnd(() => database.drop());
  adminUrl = database.url;
  const defaults = {
    DateStyle: 'SQL, DMY',
    TimeZone: 'Asia/Kathmandu',
    extra_float_digits: -10,
    default_transaction_isolation: 'serializable',
    idle_session_timeout: '300ms',
  };
  await queryOnce(
    adminUrl,
    `CREATE ROLE ${role} LOGIN PASSWORD 'secret';
     CREATE SCHEMA hooklane AUTHORIZATION ${role}; CREATE SCHEMA hooklane_queue AUTHORIZATION ${role};
     ${Object.entries(defaults)
       .map(([name, value]) => `ALTER ROLE ${role} SET ${name} = '${value}'`)
       .join(';')}`,
  );
  const relayed = await Relay.before(adminUrl.replace(/\/\/.*@/, `//${role}:secret@`));
  ({ relay } = relayed);
  atEnd(() => relay.close());
  server = await startServer({ HOOKLANE_DATABASE_URL: relayed.url });
});

const readiness = (status: number) => waitFor(async () => (await server.get('/readyz')).status === status);

/** Waits until managing, publishing, delivery and background jobs have each worked. */
async function everythingWorks() {
  const tenant = await waitFor(() => server.tenant());
  const receiver = await startReceiver();
  await waitFor(() => tenant.subscribe({ url: receiver.url }));
  await waitFor(() => tenant.publish());
  await receiver.received();
  await queryOnce(adminUrl, 'DELETE FROM hooklane.schedules');
  await waitFor(async () => (await queryOnce(adminUrl, 'SELECT FROM hooklane.schedules')).length > 0);
  await readiness(200);
}

test("a role's own settings change nothing: events are delivered, and an expired key is refused", async () => {
  await everythingWorks();
  const { id, key } = await succeed(server.post('/v1/keys', { name: 'old', role: 'admin' }));
  await queryOnce(adminUrl, `UPDATE hooklane.api_keys SET expires_at = now() - interval '1 day' WHERE id = '${id}'`);
  expect((await new Api(() => server.url, key).get('/v1/tenants')).body.code).toBe('expired_credentials');
  expect(server.output).not.toMatch(/"level":"(warn|error)"/);
});

test('after its connections go silent the process is not ready, and then everything works again', async () => {
  await server.get('/metrics');
  const { target } = relay;
  relay.silence();
  relay.target = undefined;
  const answers = await Promise.all([
    server.post('/v1/tenants/default/events', { type: 'email.sent', data: {} }),
    server.get('/v1/tenants'),
    server.get('/readyz'),
  ]);
  expect(answers.map(({ status }) => status)).toEqual([503, 503, 503]);
  relay.target = target;
  await everythingWorks();
});

test('while the database takes no writes the process is not ready, and afterwards everything works again', async () => {
  await queryOnce(adminUrl, `ALTER ROLE ${role} SET default_transaction_read_only = on`);
  relay.cut();
  await waitFor(() => relay.links.length > 20);
  expect((await server.get('/readyz')).status).toBe(503);
  expect((await server.put('/v1/tenants/default', {})).body.code).toBe('database_unavailable');
  await queryOnce(adminUrl, `ALTER ROLE ${role} RESET default_transaction_read_only`);
  await everythingWorks();
});

describe('while a dump holds a lock on every table', () => {
  let dump: pg.Client;

  beforeAll(async () => {
    dump = new pg.Client(adminUrl);
    await dump.connect();
    atEnd(() => dump.end());
    await server.stop();
    const tables = await dump.query(
      `SELECT schemaname || '.' || tablename AS name FROM pg_tables WHERE tableowner = $1`,
      [role],
    );
    await dump.query(`BEGIN; LOCK TABLE ${tables.rows.map(({ name }) => name).join()} IN ACCESS SHARE MODE`);
  });

  test('a process starts', async () => {
    await server.start();
    await everythingWorks();
  });

  test('a migration gives way, and runs when the dump has ended', async () => {
    await server.stop();
    await queryOnce(adminUrl, `DELETE FROM hooklane.migrations WHERE name LIKE 'WorkerSessions%'`);
    const started = server.start();
    await waitFor(() => server.output.includes('A table is in use'));
    await dump.query('ALTER TABLE hooklane.workers DROP COLUMN session_lock; COMMIT');
    await started;
    await readiness(200);
  });
});
