import pg from 'pg';
import { RedisServer } from '../support/redis.js';
import type { Server } from '../support/server.js';
import { startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { jobsRun, keysOn, makeJobsDue, scheduledJobsRan, started } from './jobs.js';

const QUEUE = 'hooklane:chores';
const JOB = `${QUEUE}:retention-scheduled`;

let redis: RedisServer;
let server: Server;

beforeAll(async () => {
  redis = await started(new RedisServer());
  server = await startServer({ HOOKLANE_REDIS_URL: redis.url });
});

beforeEach(settled);

/** The jobs have run, and nothing is left of them. */
async function settled() {
  await scheduledJobsRan(server);
  await waitFor(async () => (await keysOn(redis)).every((key) => !key.includes('-scheduled')));
}

const has = async (key: string) => (await redis.command('EXISTS', key)) === 1;

test.each([
  ['its list', `${QUEUE}:wait`],
  ['its own key', JOB],
  ['the key that wakes workers', `${QUEUE}:marker`],
])('a job that waits runs though %s is evicted', async (_, key) => {
  await redis.command('HSET', `${QUEUE}:meta`, 'paused', 1);
  await makeJobsDue(server);
  await waitFor(() => has(JOB));
  await redis.command('DEL', key);
  await redis.command('HDEL', `${QUEUE}:meta`, 'paused');
  await settled();
});

test.each([
  ['its list', `${QUEUE}:active`],
  ['its own key', JOB],
  ['its lock', `${JOB}:lock`],
])('a job that is running runs the next time too, though %s is evicted', async (_, key) => {
  const blocker = new pg.Client(server.env.HOOKLANE_DATABASE_URL);
  await blocker.connect();
  try {
    // Retention deletes from this table, and so waits.
    await blocker.query('BEGIN; LOCK hooklane.idempotency_keys');
    await makeJobsDue(server);
    await waitFor(() => has(`${JOB}:lock`));
    expect(await redis.command('DEL', key)).toBe(1);
  } finally {
    await blocker.end();
  }
  await scheduledJobsRan(server);
  await jobsRun(server);
});

test('a finished job that a worker of an earlier release has kept does not hold its id', async () => {
  await redis.command('HSET', JOB, 'finishedOn', 1);
  await redis.command('ZADD', `${QUEUE}:completed`, 1, 'retention-scheduled');
  await jobsRun(server);
});

test('a Redis that refuses every job is asked a few times a second, and used again once it is well', async () => {
  const refusals = async () => Number((await redis.info('errorstat_NOPERM'))?.slice('count='.length) ?? 0);
  const startedAt = performance.now();
  await redis.command('ACL', 'SETUSER', 'default', '-@scripting');
  await makeJobsDue(server);
  await waitFor(async () => (await refusals()) >= 10);
  expect(await refusals()).toBeLessThan((10 * (performance.now() - startedAt)) / 1000);

  await redis.command('ACL', 'SETUSER', 'default', '+@all');
  await scheduledJobsRan(server);
});
