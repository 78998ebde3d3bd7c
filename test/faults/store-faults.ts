import { setTimeout as pause } from 'node:timers/promises';
import { RedisServer } from '../support/redis.js';
import { restartCleanly } from './process-faults.js';
import { Postgres } from './stores.js';
import type { Fault } from './trial.js';

const CUTS = 100;
const FLUSHES = 5;
const REDIS_OUTAGE = 60_000;
// The longest that a lane may deliver nothing while Redis is down. A worker's restart fits in it.
const LONGEST_SILENCE = 15_000;

export const postgresCrashed = (seconds: number): Fault => ({
  name: `PostgreSQL crashed, down ${seconds} s`,
  load: 'heavy',
  isFailover: true,
  refusals: [503],
  async strike(trial) {
    const { subscribers, processes } = trial.cluster;
    const postgres = trial.cluster.postgresAs(Postgres);
    // It cannot be asked afterwards: the workers write what they owe as soon as it is back.
    const recorded = await trial.recorded();
    await subscribers.inFlight();
    const struckAt = performance.now();
    await postgres.crash('SIGQUIT');
    await pause(seconds * 1000);
    for (const server of processes) {
      const statuses = [(await server.get('/healthz')).status, (await server.get('/readyz')).status];
      trial.check(statuses.join() === '200,503', `/healthz and /readyz answered ${statuses.join(' and ')}`);
    }
    trial.excuseUnrecorded(subscribers.laneIds, recorded, struckAt);
    await postgres.start();
    return performance.now();
  },
});

export const connectionsCut: Fault = {
  name: `Connections cut ${CUTS} times`,
  refusals: [503],
  async strike({ cluster, random }) {
    for (let cut = 0; cut < CUTS; cut++) {
      await pause(random() * 200);
      // Now and then all of them, and otherwise every other one, which also catches connections as they open.
      const step = random() < 0.2 ? 1 : 2;
      await cluster.sql(
        `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
         WHERE backend_type = 'client backend' AND pid <> pg_backend_pid() AND (pid + ${cut}) % ${step} = 0`,
      );
    }
    return performance.now();
  },
};

export const redisEmptied: Fault = {
  name: `Redis emptied ${FLUSHES} times`,
  restartsProcesses: true,
  async strike(trial) {
    const { cluster, random } = trial;
    // Held lanes need no jobs, so a worker lets go of its own meanwhile.
    const restarted = restartCleanly(trial, cluster.workers[0]);
    const flushed = (async () => {
      for (let flush = 0; flush < FLUSHES; flush++) {
        await cluster.redisAs(RedisServer).command('FLUSHALL');
        await pause(random() * 1000);
      }
    })();
    await Promise.all([restarted, flushed]);
    await cluster.redisAs(RedisServer).command('FLUSHALL');
    return performance.now();
  },
};

export const redisDown: Fault = {
  name: 'Redis down for a minute',
  async strike(trial) {
    const { cluster, ledger } = trial;
    await cluster.redisAs(RedisServer).kill();
    const outage = pause(REDIS_OUTAGE);
    // One worker must stop, start and get lanes without Redis. The other sits it out.
    await pause(5000);
    await restartCleanly(trial, cluster.workers[0]);
    await cluster.balanced();
    await outage;
    for (const id of cluster.subscribers.laneIds) {
      const times = [...ledger.arrivals.filter(({ laneId }) => laneId === id).map(({ at }) => at), performance.now()];
      const silence = Math.max(...times.slice(1).map((at, index) => at - times[index]));
      trial.check(silence < LONGEST_SILENCE, `${id} delivered nothing for ${Math.round(silence)} ms`);
    }
    await cluster.redisAs(RedisServer).start();
    return performance.now();
  },
};
