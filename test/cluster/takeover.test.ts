import { workerIdOf } from '../faults/cluster.js';
import { createDatabase } from '../support/postgres.js';
import { Relay } from '../support/relay.js';
import type { Server } from '../support/server.js';
import { atEnd, startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { holderOf } from './processes.js';

let env: Server['env'];
let server: Server;

// A trigger notes each change of a lane's holder, and whether the old holder's lease still had time to run.
beforeAll(async () => {
  const database = await createDatabase();
  atEnd(() => database.drop());
  env = { HOOKLANE_DATABASE_URL: database.url, HOOKLANE_LOG_LEVEL: 'debug' };
  server = await startServer({ ...env });
  await server.sql(`
    CREATE TABLE public.moves (lane text, holder text, at timestamptz, early boolean);
    CREATE FUNCTION public.note_move() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN
      INSERT INTO public.moves
      VALUES (NEW.id, NEW.holder, clock_timestamp(), (SELECT expires_at > now() FROM hooklane.workers WHERE id = OLD.holder));
      RETURN NULL;
    END$$;
    CREATE TRIGGER note_move AFTER UPDATE ON hooklane.lanes FOR EACH ROW
    WHEN (OLD.holder IS DISTINCT FROM NEW.holder) EXECUTE FUNCTION public.note_move()`);
});

const movesOf = (lane: string) => server.sql('SELECT * FROM public.moves WHERE lane = $1 ORDER BY at', [lane]);

/** An ordered subscription with three events, whose receiver holds the first request. */
async function stalledLane() {
  const tenant = await server.tenant();
  let answer: (status: number) => void = () => undefined;
  const receiver = await startReceiver(() => new Promise((resolve) => (answer = resolve)));
  const subscription = await tenant.subscribe({ url: receiver.url, ordered: true, timeout: '60s' });
  const ids = await tenant.publishMany(3);
  await receiver.received();
  receiver.answer = 200;
  const arrivals = () => receiver.requests.map(({ json }) => json.id);
  return { subscription, ids, arrivals, answerFirst: () => answer(200) };
}

test('a lane that is handed over is left for its next holder, and taken back if that does not come', async () => {
  const tenant = await server.tenant();
  const receiver = await startReceiver();
  const lanes = [await tenant.subscribe({ url: receiver.url }), await tenant.subscribe({ url: receiver.url })];
  await server.sql(`INSERT INTO hooklane.workers (id, expires_at) VALUES ('wrk_slow', now() + interval '1 hour')`);

  // Each publish makes this process want the lane back.
  const [, released, claimed] = await waitFor(async () => {
    await tenant.publish();
    return (await Promise.all(lanes.map(({ id }) => movesOf(id)))).find((moves) => moves.length >= 3);
  });
  expect([released.holder, claimed.holder]).toEqual([null, workerIdOf(server)]);
  expect(claimed.at - released.at).toBeGreaterThan(1900);
  await server.sql(`DELETE FROM hooklane.workers WHERE id = 'wrk_slow'`);
  for (const lane of lanes) await lane.delete();
});

test('the lanes of a killed worker are taken over before its lease runs out, and keep their order', async () => {
  const { subscription, ids, arrivals } = await stalledLane();
  await server.stop('SIGKILL');
  // However long the restart takes, the lease outlasts it.
  await server.sql(`UPDATE hooklane.workers SET expires_at = now() + interval '1 hour'`);
  await server.start();
  await subscription.deliveries('succeeded', 3);
  expect(arrivals()).toEqual([ids[0], ...ids]);
  await subscription.delete();
});

describe('a live worker whose session ends', () => {
  let relay: Relay;
  let worker: Server;

  beforeAll(async () => {
    const relayed = await Relay.before(env.HOOKLANE_DATABASE_URL!);
    ({ relay } = relayed);
    atEnd(() => relay.close());
    await server.stop();
    server.env.HOOKLANE_ROLE = 'api';
    [worker] = await Promise.all([
      startServer({ ...env, HOOKLANE_DATABASE_URL: relayed.url, HOOKLANE_ROLE: 'worker' }),
      server.start(),
    ]);
  });

  const endSession = (workerId: string) =>
    server.sql(
      `SELECT pg_terminate_backend(pid) FROM pg_locks, hooklane.workers
       WHERE id = $1 AND mode = 'ExclusiveLock' AND (classid::bigint << 32) | objid::bigint = session_lock`,
      [workerId],
    );

  test('keeps its lanes if it is back at once, and sends nothing twice', async () => {
    const lane = await stalledLane();
    expect(await endSession(workerIdOf(worker))).toHaveLength(1);
    lane.answerFirst();
    await lane.subscription.deliveries('succeeded', 3);
    expect(lane.arrivals()).toEqual(lane.ids);
    expect(await movesOf(lane.subscription.id)).toHaveLength(1);
    await lane.subscription.delete();
  });

  test('is not ready while it cannot listen, gives up its lanes, and sends no more of them', async () => {
    const { subscription, ids, arrivals, answerFirst } = await stalledLane();
    const successor = await startServer({ ...env, HOOKLANE_ROLE: 'worker' });
    const [oldId, { target }] = [workerIdOf(worker), relay];
    // Its pools go on working.
    relay.target = undefined;
    await endSession(oldId);
    await waitFor(async () => (await holderOf(server, subscription.id)) === workerIdOf(successor));
    expect((await movesOf(subscription.id))[1]).toMatchObject({ holder: null, early: true });
    expect((await worker.get('/readyz')).status).toBe(503);

    answerFirst();
    relay.target = target;
    await waitFor(async () => workerIdOf(worker) !== oldId && (await worker.get('/readyz')).status === 200);
    expect(await subscription.deliveries('succeeded', 3)).toMatchObject(ids.map(() => ({ attempts: 1 })));
    expect(arrivals()).toEqual([ids[0], ...ids]);
  });
});
