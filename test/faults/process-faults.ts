import { setTimeout as pause } from 'node:timers/promises';
import { ALL_ATTEMPTS } from '../support/history-sql.js';
import { RedisServer } from '../support/redis.js';
import type { Server } from '../support/server.js';
import { waitFor } from '../support/wait.js';
import { workerIdOf } from './cluster.js';
import { deliveryOf } from './ledger.js';
import { Postgres } from './stores.js';
import type { Fault, Trial } from './trial.js';

// A frozen worker is waited for until its lease of 15 s has run out, and a dead one is not.
const FROZEN_TAKEOVER_LIMIT = 20_000;
const DEAD_TAKEOVER_LIMIT = 3000;
// From the moment that a worker is ready again, when none was left to take over.
const RESTART_TAKEOVER_LIMIT = 2000;

/** Signals one worker while a request of its own is in flight. */
async function interruptWorker(trial: Trial, signal: NodeJS.Signals, takeoverLimit: number) {
  const { cluster } = trial;
  const worker = cluster.workers[Math.floor(trial.random() * cluster.workers.length)];
  const laneIds = await cluster.lanesOf(worker);
  await cluster.subscribers.inFlight(laneIds);
  worker.process.kill(signal);
  const struckAt = performance.now();
  const takenOver = expectTakeover(trial, [workerIdOf(worker)], struckAt, takeoverLimit);
  // A commit under way can only widen the bound.
  const recorded = await trial.recorded();
  trial.excuseUnrecorded(laneIds, recorded, struckAt);
  return { worker, laneIds, recorded, struckAt, takenOver };
}

async function expectTakeover(trial: Trial, workerIds: string[], since: number, limit: number) {
  const takenOverAt = await trial.cluster.timeOf(
    `SELECT every(holder IS NOT NULL AND holder <> ALL ('{${workerIds.join()}}')) FROM hooklane.lanes`,
  );
  trial.takeoverMs = takenOverAt - since;
  trial.check(trial.takeoverMs <= limit, `The takeover took ${Math.round(trial.takeoverMs)} ms`);
}

export async function restartCleanly(trial: Trial, server: Server) {
  const code = await Promise.race([server.stop(), pause(30_000, 'nothing in 30 s', { ref: false })]);
  if (code !== 0) throw new Error(`SIGTERM ended a process with ${String(code)}: ${server.output.slice(-1000)}`);
  await server.start();
  await trial.cluster.subscribers.inFlight();
}

export const workerKilled: Fault = {
  name: 'SIGKILL of a worker',
  load: 'heavy',
  async strike(trial) {
    const { worker, struckAt, takenOver } = await interruptWorker(trial, 'SIGKILL', DEAD_TAKEOVER_LIMIT);
    await takenOver;
    await worker.start();
    return struckAt;
  },
};

export const apiKilled: Fault = {
  name: 'SIGKILL of an API process',
  load: 'heavy',
  refusals: [0],
  async strike({ cluster, ledger }) {
    const [api] = cluster.apis;
    // Straight after a 202, when an answer given before its commit is likeliest to show.
    await ledger.nextAccepted();
    const struckAt = performance.now();
    await api.stop('SIGKILL');
    await api.start();
    return struckAt;
  },
};

export const everythingKilled: Fault = {
  name: 'SIGKILL of everything, stores too',
  load: 'heavy',
  refusals: [0],
  async strike(trial) {
    const { processes, apis, workers, subscribers } = trial.cluster;
    const redis = trial.cluster.redis && trial.cluster.redisAs(RedisServer);
    const postgres = trial.cluster.postgresAs(Postgres);
    const workerIds = workers.map(workerIdOf);
    await subscribers.inFlight();
    const struckAt = performance.now();
    await Promise.all([...processes.map((server) => server.stop('SIGKILL')), postgres.crash('SIGKILL'), redis?.kill()]);
    await Promise.all([postgres.start(), redis?.start()]);
    trial.excuseUnrecorded(subscribers.laneIds, await trial.recorded(), struckAt);
    await Promise.all(apis.map((server) => server.start()));
    await Promise.all(workers.map((server) => server.start()));
    await expectTakeover(trial, workerIds, performance.now(), RESTART_TAKEOVER_LIMIT);
    return struckAt;
  },
};

export const rollingRestart: Fault = {
  name: 'Rolling restart by SIGTERM',
  restartsProcesses: true,
  refusals: [0, 503],
  async strike(trial) {
    const { cluster } = trial;
    for (const api of cluster.apis) await restartCleanly(trial, api);
    for (const worker of cluster.workers) {
      await cluster.subscribers.inFlight(await cluster.lanesOf(worker));
      await restartCleanly(trial, worker);
    }
    return performance.now();
  },
};

export const workerFrozen: Fault = {
  name: 'Worker frozen past its lease',
  async strike(trial) {
    const { cluster, ledger } = trial;
    const { worker, laneIds, recorded, struckAt, takenOver } = await interruptWorker(
      trial,
      'SIGSTOP',
      FROZEN_TAKEOVER_LIMIT,
    );
    const frozenAt = new Date(performance.timeOrigin + struckAt).toISOString();
    // A request that it had begun, but not written, goes out when it wakes.
    for (const [eventId, { sentAt }] of ledger.accepted) {
      const unsent = laneIds.map((id) => deliveryOf(id, eventId)).filter((delivery) => !recorded.has(delivery));
      if (sentAt < struckAt)
        for (const delivery of unsent) if (!ledger.receipts.has(delivery)) trial.mayRepeat.add(delivery);
    }
    const oldId = workerIdOf(worker);
    await takenOver;

    const oldAttempts = async () =>
      (await cluster.sql(`SELECT FROM ${ALL_ATTEMPTS} WHERE started_at < '${frozenAt}'`)).length;
    const before = await oldAttempts();
    worker.process.kill('SIGCONT');
    await waitFor(() => workerIdOf(worker) !== oldId);
    await cluster.balanced();
    trial.check((await oldAttempts()) === before, 'The worker recorded outcomes after it had lost its lease');
    return struckAt;
  },
};
