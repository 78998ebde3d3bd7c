// A heavy tenant beside a quiet one. Each test shows its rule by what happens first; the benchmark has the times.
import pg from 'pg';
import { metricOf } from '../cluster/processes.js';
import { succeed, TenantApi } from '../support/api.js';
import { heldAnswers } from '../support/held-answers.js';
import { Server } from '../support/server.js';
import { subscribed } from '../support/subscribed.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';

const MIB = 2 ** 20;

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

const count = async (rows: string, ...values: unknown[]) =>
  Number((await server.sql(`SELECT count(*) FROM hooklane.${rows}`, values))[0].count);

async function subscribeMany(tenant: TenantApi, how: number, settings: (n: number) => object) {
  for (let n = 0; n < how; n++) await tenant.subscribe(settings(n));
}

/** A new tenant's event gets its 202 and arrives. */
async function quietTenantIsServed(settings: object = {}) {
  const { tenant, receiver } = await subscribed(server, 200, settings);
  await tenant.publish({ data: { items: [{ sku: 'k1' }] } });
  await receiver.received();
}

const remove = (tenant: TenantApi) => succeed(tenant.delete());

test('with all of the bytes in flight taken, others are served, whatever their last answer was', async () => {
  const quiet = await subscribed(server, 503, { retry: { schedule: [] } });
  await quiet.tenant.publish();
  await quiet.subscription.attempts();
  const held = heldAnswers();
  const [heavy, receiver] = [await server.tenant(), await startReceiver(held.answer)];
  // A transform makes 2 MB of each small event, which only the size as rendered shows.
  await subscribeMany(heavy, 40, () => ({
    url: receiver.url,
    transform: 'function transform() { return "x".repeat(2e6); }',
  }));
  await heavy.publishMany(3);
  await receiver.received(20);

  quiet.receiver.answer = 200;
  await quiet.tenant.publish();
  await quiet.subscription.deliveries('succeeded');
  await quietTenantIsServed({ transform: 'function transform(event) { return event.data; }' });
  expect(receiver.requests.reduce((sum, { bytes }) => sum + bytes.length, 0)).toBeLessThanOrEqual(64 * MIB);

  // Each answer makes room for one that waits.
  const sent = receiver.requests.length;
  held.release(200);
  await receiver.received(sent + 20);
  await remove(heavy);
  held.release(200);
});

describe('a publish with very many deliveries', () => {
  let heavy: TenantApi;
  const batch = (key: string) =>
    Array.from({ length: 1000 }, (_, n) => ({ type: 'a', data: n, idempotencyKey: `${key}${n}` }));
  const stored = () =>
    count('pending p JOIN hooklane.subscriptions s ON s.id = subscription_id WHERE tenant_id = $1', heavy.id);

  /** Stops the heavy tenant's commits at their last statement, and nobody else's. */
  async function whileStuck<Result>(work: () => Promise<Result>) {
    const client = new pg.Client(server.env.HOOKLANE_DATABASE_URL);
    await client.connect();
    await client.query('BEGIN');
    await client.query(`INSERT INTO hooklane.idempotency_keys VALUES (now(), $1, 'stuck0', '', '')`, [heavy.id]);
    return work().finally(() => client.end());
  }
  const isStuck = () =>
    waitFor(
      async () =>
        (
          await server.sql(
            `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'transactionid'`,
          )
        ).length > 0,
    );

  beforeAll(async () => {
    heavy = await server.tenant();
    await subscribeMany(heavy, 12, () => ({ url: 'http://127.0.0.1:9/', status: 'paused' }));
  });
  afterAll(() => remove(heavy));

  test('holds up no other, shows nothing until it is whole, and is stored once however often it is sent', async () => {
    const answers = await whileStuck(async () => {
      const answers = [heavy.post('/events/batch', batch('stuck')), heavy.post('/events/batch', batch('stuck'))];
      await isStuck();
      await quietTenantIsServed();
      expect([await stored(), await count('events WHERE tenant_id = $1', heavy.id)]).toEqual([0, 0]);
      return answers;
    });

    const [first, second] = await Promise.all(answers.map(succeed));
    expect(first.data.map(({ id }: any) => id)).toEqual(second.data.map(({ id }: any) => id));
    expect(await stored()).toBe(12_000);
  });

  test('is counted among the commits', async () => {
    const commits = () => metricOf(server, 'hooklane_intake_commit_seconds_count');
    const tenant = await server.tenant();
    await subscribeMany(tenant, 12, () => ({ url: 'http://127.0.0.1:9/', status: 'paused' }));
    const before = await commits();
    await succeed(tenant.post('/events/batch', batch('counted')));
    expect(await commits()).toBe(before + 1);
    await remove(tenant);
  });

  test('is refused whole if it cannot be stored within two minutes', async () => {
    const client = new pg.Client(server.env.HOOKLANE_DATABASE_URL);
    await client.connect();
    await client.query('BEGIN; LOCK hooklane.pending IN SHARE MODE');
    const answer = heavy.post('/events/batch', batch('slow'));
    try {
      await waitFor(async () => {
        const inserts = await server.sql(
          `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'relation'
           AND query ~ '^\\s*INSERT INTO hooklane.pending'`,
        );
        return inserts.length > 0;
      });
      await server.advance(121_000);
    } finally {
      await client.end();
    }

    expect(await answer).toMatchObject({
      status: 413,
      body: { code: 'too_many_deliveries', detail: expect.stringContaining('12,000') },
    });
    expect([await stored(), await count('events WHERE tenant_id = $1', heavy.id)]).toEqual([12_000, 1000]);
  });

  test('stores nothing if its last event conflicts', async () => {
    const events = [...batch('other').slice(1), { type: 'a', data: 'changed', idempotencyKey: 'stuck5' }];
    expect((await heavy.post('/events/batch', events)).status).toBe(409);
    expect(await stored()).toBe(12_000);
  });
});

describe('costly filters', () => {
  const items = Array.from({ length: 100 }, (_, n) => ({ sku: `s${n}` }));
  let heavy: TenantApi;
  const events = () => count('events WHERE tenant_id = $1', heavy.id);

  beforeEach(async () => {
    heavy = await server.tenant();
    await subscribeMany(heavy, 20, (n) => ({
      url: 'http://127.0.0.1:9/',
      status: 'paused',
      filter: `data.items.exists(i, i.sku == "k${n}")`,
    }));
  });
  afterEach(() => remove(heavy));

  test('hold up no other publish, and a change of routes meanwhile is not lost', async () => {
    const quiet = await subscribed(server, 200);
    let isAnswered = false;
    const publishing = heavy.publishMany(500, { data: { items } }).finally(() => (isAnswered = true));
    for (let n = 1; n <= 3; n++) {
      await quiet.tenant.publish();
      await quiet.receiver.received(n);
    }
    const added = await heavy.subscribe({ url: 'http://127.0.0.1:9/', status: 'paused' });
    expect(isAnswered).toBe(false);

    await publishing;
    expect(await count('pending WHERE subscription_id = $1', added.id)).toBe(500);
  });

  test("in the outbox make steady progress, and hold up no other tenant's rows", async () => {
    const quiet = await subscribed(server, 200);
    await server.sql(`SELECT hooklane.publish($1, 'a', $2) FROM generate_series(1, 5000)`, [heavy.id, { items }]);
    await server.sql(`SELECT hooklane.publish($1, 'a', '1')`, [quiet.tenant.id]);

    await quiet.receiver.received();
    await waitFor(events);
    expect(await events()).toBeLessThan(2500);
  });
});

test('a filter too costly for the event loop gives the same answers from its thread', async () => {
  const { tenant, subscription } = await subscribed(server, 200, {
    filter: 'data.items.exists(i, i == 4999)',
    status: 'paused',
  });
  const numbers = (length: number) => Array.from({ length }, (_, n) => n);
  const ids = [];
  for (const data of [{ items: numbers(5000) }, { items: numbers(4999) }, { items: [4999], text: 'x'.repeat(MIB) }]) {
    ids.push(await tenant.publish({ data }));
  }
  expect((await subscription.deliveries('pending')).map(({ eventId }) => eventId)).toEqual([ids[0], ids[2]]);
});

test('a replay does not make its lane drop what it is building', async () => {
  const tenant = await server.tenant();
  const since = new Date(await server.now()).toISOString();
  await tenant.publishMany(3000);
  const receiver = await startReceiver(200);
  const subscription = await tenant.subscribe({ url: receiver.url });
  const listener = new pg.Client(server.env.HOOKLANE_DATABASE_URL);
  const resets: string[] = [];
  listener.on(
    'notification',
    ({ payload = '' }) => payload.includes(`"subscription","${subscription.id}"`) && resets.push(payload),
  );
  await listener.connect();
  await listener.query('LISTEN hooklane');

  const { id } = await succeed(subscription.post('/replays', { since, only: 'missing' }));
  await waitFor(async () => (await succeed(subscription.get(`/replays/${id}`))).status === 'completed');
  const fresh = await tenant.publish();
  await waitFor(() => receiver.requests.some(({ headers }) => headers['webhook-id'] === fresh));
  await succeed(subscription.post('/pause'));
  await listener.query('SELECT').finally(() => listener.end());

  // The pause is the one change that made the lane start afresh.
  expect(resets).toHaveLength(1);
});
