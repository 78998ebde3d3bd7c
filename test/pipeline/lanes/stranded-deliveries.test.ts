import pg from 'pg';
import { succeed, TenantApi } from '../../support/api.js';
import { Server } from '../../support/server.js';
import { subscribed } from '../../support/subscribed.js';
import { startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

const metric = async (name: string) =>
  Number(new RegExp(`^${name} (.+)$`, 'm').exec((await server.get('/metrics')).text)?.[1]);
const holdRepairs = () =>
  server.sql(
    `INSERT INTO hooklane.schedules VALUES ('repair', 'infinity') ON CONFLICT (name) DO UPDATE SET due_at = 'infinity'`,
  );
const repairNow = () => server.sql(`DELETE FROM hooklane.schedules WHERE name = 'repair'`);

/** Stores deliveries behind the lanes' backs, as a fault might leave them. */
async function strand(tenant: TenantApi, subscriptionId: string, track: string, batchId: string | null) {
  const ids = await tenant.publishMany(3, { type: 'unwanted' });
  await server.sql(
    `INSERT INTO hooklane.pending (due_at, bytes, subscription_id, event_id, type, track, batch_id)
     SELECT hooklane.now() - interval '1 hour', 7, $1, unnest($2::text[]), 'unwanted', $3, $4`,
    [subscriptionId, ids, track, batchId],
  );
  return ids;
}

test.each([
  ['members of a batch whose first has gone', 'member', 'bat_gone'],
  ['members of no batch', 'member', null],
  ['a lane that nothing would wake', 'new', null],
])('%s show in the backlog, and are repaired and counted', async (_, track, batchId) => {
  await waitFor(async () => (await server.sql(`SELECT FROM hooklane.schedules WHERE name = 'repair'`)).length > 0);
  await holdRepairs();
  const { tenant, receiver, subscription } = await subscribed(server, 200, { eventTypes: ['wanted'], ordered: true });
  await waitFor(async () => (await server.sql('SELECT FROM hooklane.wakeups')).length === 0);
  const repairedBefore = await metric('hooklane_deliveries_repaired_total');
  const ids = await strand(tenant, subscription.id, track, batchId);
  if (track === 'new') {
    await server.sql('UPDATE hooklane.lanes SET holder = NULL, due_at = NULL, epoch = epoch + 1 WHERE id = $1', [
      subscription.id,
    ]);
  } else if (batchId) {
    await waitFor(async () => (await metric('hooklane_backlog_oldest_age_seconds')) >= 3600);
    expect(await metric('hooklane_backlog_deliveries')).toBe(3);
  }
  await repairNow();

  await subscription.deliveries('succeeded', 3);
  expect([...new Set(receiver.requests.map(({ json }) => json.id))]).toEqual(ids);
  await waitFor(async () => (await metric('hooklane_deliveries_repaired_total')) === repairedBefore + 3);
});

test('deliveries of a subscription that is gone are removed, and those that only wait are left alone', async () => {
  const { tenant, subscription } = await subscribed(server, 500, {
    batch: { maxEvents: 3 },
    retry: { schedule: ['1h'] },
    eventTypes: ['email.*'],
  });
  await tenant.publishMany(3);
  await subscription.attempts();
  await succeed(subscription.post('/pause'));
  const waiting = () => server.sql('SELECT * FROM hooklane.pending ORDER BY event_id');
  const before = await waiting();
  await strand(tenant, 'sub_gone', 'new', null);

  await waitFor(async () => (await repairNow(), (await waiting()).length === 3));
  expect(await waiting()).toEqual(before);
});

test("a metric shows an open snapshot's age", async () => {
  const client = new pg.Client(server.env.HOOKLANE_DATABASE_URL);
  await client.connect();
  await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
  await waitFor(async () => (await metric('hooklane_oldest_snapshot_age_seconds')) > 1).finally(() => client.end());
});
