import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { waitFor } from '../support/wait.js';
import { restartCleanly } from './process-faults.js';
import { programOf, ReplicatedPostgres } from './replicated-postgres.js';
import type { Fault, Trial } from './trial.js';

// A worker that hears nothing starts no request after a second.
const LAST_REQUESTS = 2000;
const STANDBY_SPELL = 4000;

const FAILOVER = {
  refusals: [503],
  load: 'heavy',
  isFailover: true,
  prepare: ({ cluster }: Trial) => cluster.postgresAs(ReplicatedPostgres).restoreStandby(),
} as const satisfies Partial<Fault>;

async function expectNotReady(trial: Trial) {
  const answers = await Promise.all(trial.cluster.processes.map((server) => server.get('/readyz')));
  const statuses = answers.map(({ status }) => status);
  trial.check(
    statuses.every((status) => status === 503),
    `/readyz answered ${statuses.join(', ')}`,
  );
}

export const connectionsSilent: Fault = {
  ...FAILOVER,
  name: 'Connections go silent',
  async strike({ cluster }) {
    // A scrape leaves an idle connection in the management pool, for some later query to be stuck on.
    await Promise.all(cluster.processes.map((server) => server.get('/metrics')));
    await pause(2000);
    await cluster.subscribers.inFlight();
    cluster.postgresAs(ReplicatedPostgres).relay.silence();
    return performance.now();
  },
};

export const addressAtStandby: Fault = {
  ...FAILOVER,
  name: 'Address leads to a standby for 4 s',
  async strike(trial) {
    const postgres = trial.cluster.postgresAs(ReplicatedPostgres);
    const { relay } = postgres;
    const { target } = relay;
    postgres.pointAtStandby();
    relay.cut();
    await pause(STANDBY_SPELL);
    await expectNotReady(trial);
    relay.target = target;
    return performance.now();
  },
};

export const standbyLost: Fault = {
  ...FAILOVER,
  name: 'Synchronous standby lost and replaced',
  async strike({ cluster }) {
    const postgres = cluster.postgresAs(ReplicatedPostgres);
    await postgres.loseStandby();
    for (const server of cluster.processes) await waitFor(async () => (await server.get('/readyz')).status === 503);
    await postgres.restoreStandby();
    return performance.now();
  },
};

export const standbyPromoted = (name: string): Fault => ({
  ...FAILOVER,
  name,
  async strike(trial) {
    const { subscribers } = trial.cluster;
    const postgres = trial.cluster.postgresAs(ReplicatedPostgres);
    const recorded = await trial.recorded();
    await subscribers.inFlight();
    const struckAt = performance.now();
    await postgres.losePrimary();
    await Promise.all([expectNotReady(trial), pause(LAST_REQUESTS)]);
    trial.excuseUnrecorded(subscribers.laneIds, recorded, struckAt);
    await postgres.promoteStandby();
    return performance.now();
  },
});

export const startDuringDump: Fault = {
  name: 'Start during pg_dump',
  restartsProcesses: true,
  refusals: [0, 503],
  // More than a pipe holds.
  prepare: ({ cluster }) => cluster.sql('CREATE TABLE public.filler AS SELECT generate_series(1, 200000)'),
  async strike(trial) {
    const { cluster } = trial;
    // Nobody reads its output yet, so it stops when the pipe is full, with a lock on every table.
    const dump = spawn(programOf('pg_dump'), [cluster.postgres.directUrl], { stdio: ['ignore', 'pipe', 'inherit'] });
    const ended = once(dump, 'exit');
    try {
      await waitFor(() => dump.stdout.readableLength > 0);
      for (const server of [cluster.apis[0], cluster.workers[0]]) await restartCleanly(trial, server);
      const locks = await cluster.sql(
        `SELECT FROM pg_locks JOIN pg_stat_activity USING (pid)
         WHERE application_name = 'pg_dump' AND relation = 'hooklane.workers'::regclass`,
      );
      trial.check(locks.length > 0, 'The dump ended before the processes had started');
    } finally {
      dump.stdout.resume();
    }
    trial.check((await ended)[0] === 0, 'The dump failed');
    return performance.now();
  },
};
