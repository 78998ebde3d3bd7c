import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { PublishFunctionOptions1797811200111 } from '../../migrations/1797811200111-publish-function-options.js';
import { MultiTenantHooklane, publishInTransaction, RawJson } from '../../sdk/src/index.js';
import { LOCK_ALL_TABLES } from '../../src/infrastructure/database/lock-all-tables.js';
import { succeed } from '../support/api.js';
import type { Server } from '../support/server.js';
import { atEnd, startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';

const AWKWARD = '{"b":1,"10":2,"2":3,"a":1.10,"a":8202522731445525542,"s":"a\\u0000é😊\\ud800"}';

let server: Server;
let application: pg.Client;

/** A connection as a new role, which has been granted what the documentation says, or only the schema. */
async function connect({ granted = true } = {}) {
  const role = `application_${randomBytes(6).toString('hex')}`;
  await server.sql(`CREATE ROLE ${role}; GRANT USAGE ON SCHEMA hooklane TO ${role}`);
  if (granted) await server.sql(`GRANT EXECUTE ON FUNCTION hooklane.publish TO ${role}`);
  const client = new pg.Client(server.env.HOOKLANE_DATABASE_URL);
  await client.connect();
  atEnd(() => client.end());
  await client.query(`SET ROLE ${role}; SET TIME ZONE 'Asia/Tokyo'`);
  return client;
}

async function setUp() {
  const [tenant, receiver] = [await server.tenant(), await startReceiver()];
  const subscription = await tenant.subscribe({ url: receiver.url, body: 'data', ordered: true });
  const publish = (data: unknown, more = {}, client = application) =>
    publishInTransaction(client, { type: 'order.paid', data, ...more }, { tenant: tenant.id });
  const bodies = async (count: number) => (await receiver.received(count)).map(({ body }) => body);
  return { tenant, subscription, publish, bodies };
}

beforeAll(async () => {
  server = await startServer();
  application = await connect();
});

test("a tenant's client publishes to that tenant", async () => {
  const { tenant, bodies } = await setUp();
  const hooklane = new MultiTenantHooklane({ url: server.url, apiKey: 'unused' });
  await hooklane.forTenant(tenant.id).publishInTransaction(application, { type: 'a', data: 1 }, { tenant: undefined });
  expect(await bodies(1)).toEqual(['1']);
});

test('what is committed is delivered, in order and byte for byte, and what is rolled back is not', async () => {
  const { publish, bodies } = await setUp();
  await application.query('BEGIN');
  await publish('rolled back');
  await application.query('ROLLBACK; BEGIN');
  await publish(new RawJson(AWKWARD));
  await application.query('SAVEPOINT part');
  await publish('rolled back too');
  await application.query('ROLLBACK TO part');
  await publish(null);
  await publish({ id: 2n ** 64n });
  await application.query('COMMIT');
  expect(await bodies(3)).toEqual([AWKWARD, 'null', '{"id":18446744073709551616}']);
});

test('labels, times and the idempotency key mean what they do over HTTP', async () => {
  const { tenant, publish } = await setUp();
  const deliverAt = new Date(Date.now() + 3_600_000).toISOString();
  const fields = {
    type: 'say "é"\\',
    labels: { a: '"' },
    idempotencyKey: 'k"',
    deliverAt,
    timestamp: '2020-01-02T03:04:05.678Z',
  };
  await publish(1, fields);
  await publish(1, { ...fields, deliverAt: new Date(deliverAt) });
  await waitFor(
    async () => (await server.sql('SELECT FROM hooklane.outbox WHERE tenant_id = $1', [tenant.id])).length === 0,
  );
  expect((await tenant.get('/events')).body.data).toMatchObject([fields]);
  expect((await tenant.post('/events', { ...fields, data: 1 })).status).toBe(200);
});

test('plain SQL may name its arguments', async () => {
  const { tenant, bodies } = await setUp();
  await application.query(
    `SELECT hooklane.publish($1, 'order.paid', json_build_object('z', 1.10, 'a', 2), labels => '{"a": "b"}')`,
    [tenant.id],
  );
  expect(await bodies(1)).toEqual(['{"z":1.10,"a":2}']);
});

test('an untyped parameter is json to a driver, and jsonb is taken with a cast', async () => {
  const { tenant, bodies } = await setUp();
  // Some drivers encode a value by the type that PostgreSQL infers for its parameter.
  await application.query(`PREPARE untyped AS SELECT hooklane.publish($1, $2, $3, $4)`);
  const { rows } = await application.query(
    `SELECT parameter_types::text FROM pg_prepared_statements WHERE name = 'untyped'`,
  );
  expect(rows).toEqual([{ parameter_types: '{text,text,json,json}' }]);
  await application.query(`SELECT hooklane.publish($1, 'a', jsonb_build_object('z', 1.10, 'a', 2)::json)`, [tenant.id]);
  expect(await bodies(1)).toEqual(['{"a":2,"z":1.10}']);
});

test('whole numbers and booleans are labels too, as their text', async () => {
  const { tenant, bodies } = await setUp();
  const labels = '{"id": 8202522731445525542 , "paid": true, "list": [ -1, "a" ], "none": []}';
  await application.query(`SELECT hooklane.publish($1, 'a', '1', $2)`, [tenant.id, labels]);
  await bodies(1);
  expect((await tenant.get('/events')).body.data).toMatchObject([
    { labels: { id: '8202522731445525542', paid: 'true', list: ['-1', 'a'] } },
  ]);
});

test('an open transaction holds up no publish, delivery or change', async () => {
  const { tenant, subscription, publish, bodies } = await setUp();
  const slow = await connect();
  await slow.query('BEGIN');
  await publish('slow', { idempotencyKey: 'shared' }, slow);

  await publish('by SQL');
  await bodies(1);
  await tenant.publish({ data: 'by HTTP' });
  await succeed(subscription.patch('', { eventTypes: ['*'] }));
  await succeed(tenant.put('', { name: 'Renamed' }));
  await server.sql('SELECT FROM hooklane.tenants WHERE id = $1 FOR UPDATE', [tenant.id]);
  expect(await bodies(2)).toEqual(['"by SQL"', '"by HTTP"']);

  await slow.query('COMMIT');
  expect((await bodies(3))[2]).toBe('"slow"');
});

test('a role may not publish until it is granted that, and the grant opens no table', async () => {
  const { publish } = await setUp();
  await expect(publish(1, {}, await connect({ granted: false }))).rejects.toThrow(
    'permission denied for function publish',
  );
  await expect(application.query('SELECT FROM hooklane.outbox')).rejects.toThrow('permission denied');
});

test("the caller's search path does not reach into the function", async () => {
  const { publish, bodies } = await setUp();
  await server.sql(`CREATE SCHEMA own; GRANT USAGE ON SCHEMA own TO PUBLIC;
    CREATE FUNCTION own.length(text) RETURNS integer LANGUAGE sql AS 'SELECT 1000'`);
  const client = await connect();
  await client.query('SET search_path = own, pg_catalog');
  await publish(1, {}, client);
  expect(await bodies(1)).toEqual(['1']);
});

test.each<[string, object, string]>([
  ["one of Hooklane's own types", { type: 'hooklane.subscription.failed' }, 'must not start with "hooklane."'],
  ['no type', { type: undefined }, 'type must be 1 to 256'],
  ['a long type', { type: 'a'.repeat(257) }, 'type must be 1 to 256'],
  ['a wildcard', { type: 'a.*' }, 'type must not contain'],
  ['a line break', { type: 'a\nb' }, 'type must not contain'],
  ['no data', { data: undefined }, 'data is required'],
  ['too much data', { data: 'a'.repeat(4 * 1024 * 1024) }, 'limit of 4 MiB'],
  ['a list of labels', { labels: ['a'] }, 'labels must be an object'],
  ['a fraction as a label', { labels: { a: 1.5 } }, 'whole numbers or booleans as values'],
  ['null in a list of labels', { labels: { a: ['b', null] } }, 'whole numbers or booleans as values'],
  ['a long label', { labels: { a: ['b'.repeat(256)] } }, 'strings of at most 255'],
  ['a nameless label', { labels: { '': 'a' } }, 'labels must have names'],
  ['33 labels', { labels: Object.fromEntries(Array.from({ length: 33 }, (_, n) => [n, ''])) }, 'at most 32'],
  ['an empty key', { idempotencyKey: '' }, 'idempotency_key must be'],
  ['a far year', { deliverAt: '12000-01-01T00:00:00Z' }, 'years 1 to 9999'],
  ['a time without an offset', { deliverAt: '2030-01-01T00:00:00' }, 'with an offset'],
  ['an unknown field', { payload: 1 }, 'no field "payload"'],
])('%s is refused in the transaction', async (_, fields, message) => {
  await expect(publishInTransaction(application, { type: 'a', data: 1, ...fields })).rejects.toThrow(message);
});

test('so is a tenant that is unknown or deleted', async () => {
  const deleted = await server.tenant();
  await succeed(deleted.delete());
  for (const tenant of ['nobody', deleted.id]) {
    const call = publishInTransaction(application, { type: 'a', data: 1 }, { tenant });
    await expect(call).rejects.toMatchObject({
      code: '23503',
      message: expect.stringContaining(`no tenant '${tenant}'`),
    });
  }
});

test('an event that intake refuses is kept with the reason, and can be submitted again', async () => {
  const { tenant, publish, bodies } = await setUp();
  await succeed(
    server.put('/v1/event-types/strict', { description: 'Strict', schema: { type: 'string' }, enforce: true }),
  );
  await publish(1, { type: 'strict' });
  await publish(2);
  expect(await bodies(1)).toEqual(['2']);
  expect(
    await server.sql('SELECT event, refused_because FROM hooklane.outbox WHERE tenant_id = $1', [tenant.id]),
  ).toEqual([{ event: '{"type":"strict","data":1}', refused_because: expect.stringMatching(/^data must be/) }]);

  await succeed(server.delete('/v1/event-types/strict'));
  await server.sql('UPDATE hooklane.outbox SET refused_because = NULL WHERE tenant_id = $1', [tenant.id]);
  expect(await bodies(2)).toEqual(['2', '1']);
});

test('a row that the database cannot store is refused alone, and the rest keep their order', async () => {
  const { tenant, publish, bodies } = await setUp();
  await server.sql(`ALTER TABLE hooklane.events ADD CONSTRAINT unstorable CHECK (1 / (type <> 'unstorable')::int = 1)`);
  await application.query('BEGIN');
  for (const n of [1, 2, 3, 4]) await publish(n, n === 3 ? { type: 'unstorable' } : {});
  await application.query('COMMIT');
  expect(await bodies(3)).toEqual(['1', '2', '4']);
  expect(await server.sql('SELECT refused_because FROM hooklane.outbox WHERE tenant_id = $1', [tenant.id])).toEqual([
    { refused_because: 'The database cannot store it: division by zero.' },
  ]);
  await server.sql('ALTER TABLE hooklane.events DROP CONSTRAINT unstorable');
});

test('grants on the function of an earlier release, and a view that is bound to it, outlast the migration', async () => {
  const migration = new PublishFunctionOptions1797811200111();
  const runner: any = { query: (text: string) => server.sql(text) };
  const { tenant, bodies } = await setUp();
  await migration.down(runner);
  const [granted, other] = [await connect(), await connect({ granted: false })];
  const call = (more = '') => `SELECT hooklane.publish('${tenant.id}', 'a', '1'${more})`;
  await server.sql(`CREATE VIEW public.bound AS ${call()}`);
  await expect(granted.query(call(', create_tenant => true'))).rejects.toMatchObject({ code: '42883' });

  await migration.up(runner);
  await granted.query(call());
  await granted.query(call(', create_tenant => true'));
  await server.sql('TABLE public.bound');
  await expect(other.query(call())).rejects.toMatchObject({ code: '42501' });
  expect(await bodies(3)).toEqual(['1', '1', '1']);
  await connect();
});

test('an alias names its tenant, also one that it is given while a row waits to create a tenant of that name', async () => {
  const { tenant, bodies } = await setUp();
  const publish = (data: number, alias: string) =>
    publishInTransaction(application, { type: 'a', data }, { tenant: alias, createTenant: true });
  await application.query('BEGIN');
  await publish(1, 'known-later');
  await succeed(tenant.put('', { alias: 'known-later' }));
  await application.query('COMMIT');
  await bodies(1);
  await publishInTransaction(application, { type: 'a', data: 2 }, { tenant: 'known-later' });
  await succeed(server.post('/v1/tenants/known-later/events?createTenant=true', { type: 'a', data: 3 }));
  expect((await bodies(3)).sort()).toEqual(['1', '2', '3']);
});

test('a migration holds no table while it waits for an open transaction, so the two cannot deadlock', async () => {
  const [open, migrating] = [await connect(), await connect()];
  await open.query('RESET ROLE; BEGIN; SELECT FROM hooklane.outbox');
  const [{ pid }] = (await migrating.query('SELECT pg_backend_pid() AS pid')).rows;
  const locked = migrating.query(`RESET ROLE; BEGIN; ${LOCK_ALL_TABLES}`);
  const locks = () =>
    server.sql(
      `SELECT relname AS name, granted FROM pg_locks JOIN pg_class ON oid = relation
       WHERE pid = $1 AND mode = 'AccessExclusiveLock'`,
      [pid],
    );
  await waitFor(async () => {
    expect(await locks()).toEqual([{ name: 'outbox', granted: false }]);
    return true;
  });
  await publishInTransaction(open, { type: 'a', data: 1 });
  await open.query('COMMIT');
  await locked;
  expect(await locks()).toContainEqual({ name: 'tenants', granted: true });
  await migrating.query('COMMIT');
});
