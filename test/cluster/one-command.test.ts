// HOOKLANE_PROCESSES: one `serve` that runs several processes.
import { get } from 'node:http';
import { Cli, scratch } from '../cli/command.js';
import { heldAnswers } from '../support/held-answers.js';
import { Server } from '../support/server.js';
import { subscribed } from '../support/subscribed.js';
import { atEnd, startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { metricOf } from './processes.js';

const TWO = { HOOKLANE_PROCESSES: '2' };

const logOf = (server: Server) =>
  server.output
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));

/** Gives both processes a lane to serve, and learns their ids from what they log. */
async function childrenOf(server: Server) {
  const [tenant, { url }] = [await server.tenant(), await startReceiver()];
  for (let count = 0; count < 6; count++) await tenant.subscribe({ url });
  const before = logOf(server).length;
  return waitFor(async () => {
    await tenant.publish();
    const logged = new Set<number>(
      logOf(server)
        .slice(before)
        .filter((line) => line.subscriptionId)
        .map(({ pid }) => pid),
    );
    return logged.size === 2 && [...logged];
  });
}

function isAlive(pid: number) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

test('metrics add up over the processes, and one that dies is replaced with no count lost', async () => {
  const server = await startServer(TWO);
  const [killed, survivor] = await childrenOf(server);
  const held = await server.tenant();
  await held.subscribe({ url: server.url, status: 'paused' });
  const before = await metricOf(server, 'hooklane_events_published_total');
  // Each opens a connection, and the processes take connections in turn.
  await Promise.all(Array.from({ length: 20 }, () => held.publish()));
  const published = () => Promise.all([1, 2, 3, 4].map(() => metricOf(server, 'hooklane_events_published_total')));
  expect(await published()).toEqual(Array(4).fill(before + 20));
  await waitFor(async () => (await metricOf(server, 'hooklane_backlog_deliveries')) === 20);
  expect(await metricOf(server, 'hooklane_processes')).toBe(2);

  process.kill(killed, 'SIGKILL');
  await waitFor(async () => (await metricOf(server, 'hooklane_processes_replaced_total')) === 1);
  await waitFor(async () => (await metricOf(server, 'hooklane_processes')) === 2);
  expect(await published()).toEqual(Array(4).fill(before + 20));
  const now = await childrenOf(server);
  expect([now.includes(survivor), now.includes(killed)]).toEqual([true, false]);

  // The port that the system chose outlasts them all.
  for (const pid of now) process.kill(pid, 'SIGKILL');
  await waitFor(async () => (await metricOf(server, 'hooklane_processes_replaced_total')) === 3);
}, 120_000);

test('a connection that was on its way to a process that died is closed', async () => {
  const server = await startServer(TWO);
  const [dying] = await childrenOf(server);
  process.kill(dying, 'SIGSTOP');
  const ends: unknown[] = [];
  for (let count = 0; count < 4; count++) {
    get(`${server.url}/healthz`, { agent: false }, (answer) => ends.push(answer.resume().statusCode)).on('error', () =>
      ends.push('closed'),
    );
  }
  try {
    await waitFor(() => ends.length === 3);
  } finally {
    process.kill(dying, 'SIGKILL');
  }
  await waitFor(() => ends.length === 4);
  expect(ends).toEqual([200, 200, 200, 'closed']);
});

test('a frozen process holds up no scrape, and none outlives a killed supervisor', async () => {
  const server = await startServer(TWO);
  const pids = await childrenOf(server);
  const published = await metricOf(server, 'hooklane_events_published_total');
  process.kill(pids[0], 'SIGSTOP');
  try {
    const scrapes = [1, 2, 3, 4, 5, 6].map(() => metricOf(server, 'hooklane_events_published_total'));
    expect(await Promise.any(scrapes)).toBe(published);
  } finally {
    process.kill(pids[0], 'SIGCONT');
  }
  await server.stop('SIGKILL');
  const others = `SELECT FROM pg_stat_activity
    WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()`;
  await waitFor(async () => (await server.sql(others)).length === 0);
});

test('on the embedded database, a shutdown waits for the attempt in flight and leaves nothing running', async () => {
  const server = new Server({ ...TWO, HOOKLANE_DATA_DIR: `${scratch}/two`, HOOKLANE_SHUTDOWN_GRACE: '50s' });
  atEnd(() => server.stop());
  await server.start();
  const held = heldAnswers();
  const { tenant, receiver, subscription } = await subscribed(server, held.answer);
  await tenant.publish();
  await receiver.received();

  const stopped = server.stop();
  const stopping = () => logOf(server).filter(({ msg }) => msg === 'Shutting down');
  await waitFor(() => stopping().length === 2);
  held.release(200);
  expect(await stopped).toBe(0);
  expect(stopping().filter(({ pid }) => isAlive(pid))).toEqual([]);
  expect(logOf(server).filter(({ level }) => level !== 'info')).toEqual([]);

  await server.start();
  expect(await subscription.deliveries('succeeded')).toMatchObject([{ attempts: 1 }]);
  expect(receiver.requests).toHaveLength(1);
}, 120_000);

test('what stops the start is said once', async () => {
  const { port } = await startReceiver();
  const env = {
    ...TWO,
    HOOKLANE_DATABASE_URL: `postgres://nobody@127.0.0.1:${port}/none?sslmode=require`,
    HOOKLANE_ENCRYPTION_KEY: Buffer.alloc(32, 7).toString('base64'),
  };
  expect(await new Cli({ ...env, HOOKLANE_PORT: String(port) }).error('serve')).toContain('is taken');
  expect(await new Cli({ ...env, HOOKLANE_PORT: '0' }).error('serve')).toContain(`127.0.0.1:${port}`);
  expect(await new Cli({ HOOKLANE_PROCESSES: '0' }).error('serve')).toContain(
    'must be auto, or a whole number from 1 to 64',
  );
});
