import { jest } from '@jest/globals';
import pg from 'pg';
import { FINISHED_DELIVERIES } from '../../support/history-sql.js';
import { succeed } from '../../support/api.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';
import { completion, LONG_AGO, setUp } from './scene.js';

// More than one step of a reactivation, and several of a replay.
const EVENTS = 5500;

// Each test starts the server again, which takes most of a minute on a machine that is overloaded.
jest.setTimeout(150_000);

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

async function countsOf(subscriptionId: string) {
  const [counts] = await server.sql(
    `SELECT (SELECT count(*)::int FROM hooklane.pending WHERE subscription_id = $1) AS pending,
            (SELECT count(*)::int FROM ${FINISHED_DELIVERIES} WHERE subscription_id = $1) AS finished`,
    [subscriptionId],
  );
  return counts;
}

/** Ends all of a subscription's pending deliveries as failed, far sooner than as many attempts would. */
const exhaustAll = (subscriptionId: string) =>
  server.sql(
    `WITH ended AS (DELETE FROM hooklane.pending WHERE subscription_id = $1 RETURNING *)
     INSERT INTO hooklane.deliveries (finished_at, attempts, subscription_id, event_id, type, status, reason)
     SELECT hooklane.now(), 1, subscription_id, event_id, type, 'failed', 'exhausted' FROM ended`,
    [subscriptionId],
  );

/** Holds one finished delivery's row, starts work that needs it, and kills the server once that work is stuck there. */
async function killOnReaching(eventId: string, start: () => Promise<unknown>) {
  const client = new pg.Client(server.env.HOOKLANE_DATABASE_URL);
  await client.connect();
  try {
    await client.query('BEGIN');
    await client.query('SELECT FROM hooklane.deliveries WHERE event_id = $1 FOR UPDATE', [eventId]);
    const [{ pid }] = (await client.query('SELECT pg_backend_pid() AS pid')).rows;
    await start();
    const blocked = 'SELECT FROM pg_stat_activity WHERE $1 = ANY(pg_blocking_pids(pid))';
    await waitFor(async () => (await server.sql(blocked, [pid])).length > 0);
    await server.stop('SIGKILL');
  } finally {
    await client.end();
  }
}

test('a replay that is killed midway goes on from its cursor, and queues each event once', async () => {
  const { tenant, subscription } = await setUp(server, { status: 'paused' });
  const ids = await tenant.publishMany(2500);
  await exhaustAll(subscription.id);

  let replayId = '';
  await killOnReaching(ids[1500], async () => {
    replayId = (await succeed(subscription.post('/replays', { since: LONG_AGO }))).id;
  });
  const { pending, finished } = await countsOf(subscription.id);
  expect(pending).toBeGreaterThan(0);
  expect(finished).toBeGreaterThan(0);
  expect(await server.sql('SELECT status, queued FROM hooklane.replays')).toEqual([
    { status: 'running', queued: pending },
  ]);

  // With its job gone too, only the sweep can bring the replay back.
  await server.sql('DROP SCHEMA hooklane_queue CASCADE');
  await server.start();
  const done = await completion(subscription, replayId);
  expect(done).toMatchObject({ status: 'completed', queued: 2500, scanned: done.total });
  expect(await countsOf(subscription.id)).toEqual({ pending: 2500, finished: 0 });
});

test('a reactivation that is killed midway loses nothing, and the same call finishes it', async () => {
  const tenant = await server.tenant();
  const receiver = await startReceiver(410);
  const subscription = await tenant.subscribe({ url: receiver.url, batch: { maxEvents: 500, maxWait: '1s' } });
  const first = await tenant.publish();
  await subscription.becomes('failed');
  const ids = [first, ...(await tenant.publishMany(EVENTS - 1))];
  await exhaustAll(subscription.id);

  await killOnReaching(ids.at(-1)!, () => Promise.resolve(void subscription.post('/reactivate').catch(() => {})));
  expect(await countsOf(subscription.id)).toEqual({ pending: 5000, finished: EVENTS - 5000 });

  receiver.answer = 200;
  receiver.requests.length = 0;
  await server.start();
  expect((await subscription.get()).body.status).toBe('failed');
  await succeed(subscription.post('/reactivate'));
  await waitFor(async () => (await countsOf(subscription.id)).pending === 0);
  expect(receiver.requests.flatMap(({ json }) => json.events.map(({ id }: any) => id)).sort()).toEqual(ids);
});
