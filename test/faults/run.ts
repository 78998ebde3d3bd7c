// The fault suite: `npm run test:faults -- [--seed 1] [--only pattern]`. docs/faults.md gives the method.
import { parseArgs } from 'node:util';
import { messageOf } from '../../src/core/problems/message-of.js';
import { type Backend, Cluster } from './cluster.js';
import { apiKilled, everythingKilled, rollingRestart, workerFrozen, workerKilled } from './process-faults.js';
import { RECEIVER_FAULTS } from './receiver-faults.js';
import { connectionsCut, postgresCrashed, redisDown, redisEmptied } from './store-faults.js';
import { tableOf } from './table.js';
import { type Fault, type Result, Trial } from './trial.js';

const PROCESS_FAULTS = [workerKilled, apiKilled, everythingKilled, rollingRestart, workerFrozen];
// One outage is shorter than a lease, and one longer.
const POSTGRES_FAULTS = [postgresCrashed(3), postgresCrashed(20), connectionsCut];
const REDIS_FAULTS = [redisEmptied, redisDown];
const ALL_FAULTS = [...PROCESS_FAULTS, ...POSTGRES_FAULTS, ...REDIS_FAULTS, ...RECEIVER_FAULTS];

// A fault is mostly waiting, so these clusters run side by side. Each takes about as long as the others.
const PLANS: [Backend, Fault[]][] = [
  ['PostgreSQL', [...PROCESS_FAULTS, ...POSTGRES_FAULTS, ...RECEIVER_FAULTS]],
  ['Redis', [...PROCESS_FAULTS, ...RECEIVER_FAULTS]],
  ['Redis', [...REDIS_FAULTS, ...POSTGRES_FAULTS]],
];
// Over twice what a run takes.
const TIME_LIMIT = 10 * 60_000;

const { seed, only } = parseArgs({
  options: { seed: { type: 'string', default: '1' }, only: { type: 'string', default: '' } },
}).values;
const clusters: Cluster[] = [];
const results: Result[] = [];

async function runPlan(backend: Backend, faults: Fault[]) {
  const cluster = new Cluster(backend, seed);
  clusters.push(cluster);
  await cluster.start();
  for (const fault of faults) {
    const result = await new Trial(cluster, fault, `${seed}/${backend}/${fault.name}`).run();
    results.push(result);
    const verdict = result.breaches.length === 0 ? 'ok    ' : 'FAILED';
    console.log(`${verdict} ${fault.name}, queue on ${backend} (at ${Math.round(process.uptime())} s)`);
    for (const breach of result.breaches) console.log(`         ${breach}`);
    if (result.breaches.length === 0) continue;
    // What it has left behind would fail the next ones too.
    await cluster.remove();
    throw new Error(`A cluster on ${backend} stopped at "${fault.name}". It last logged:\n${cluster.lastTroubles()}`);
  }
}

async function runPlans() {
  const wanted = new RegExp(only, 'i');
  const runs = PLANS.flatMap(([backend, faults]) => {
    const chosen = faults.filter(({ name }) => wanted.test(`${name}, queue on ${backend}`));
    return chosen.length > 0 ? [runPlan(backend, chosen)] : [];
  });
  if (runs.length === 0) return [`No fault matches "${only}".`];
  return (await Promise.allSettled(runs)).flatMap((run) => (run.status === 'rejected' ? [run.reason] : []));
}

const interrupted = new Promise<unknown[]>((resolve) => {
  setTimeout(resolve, TIME_LIMIT, ['The suite ran out of time.']);
  for (const event of ['SIGINT', 'SIGTERM', 'uncaughtException']) process.on(event, (cause) => resolve([cause]));
});
const failures = await Promise.race([runPlans(), interrupted]);

const place = ({ fault, backend }: Result) =>
  2 * ALL_FAULTS.findIndex(({ name }) => name === fault) + Number(backend === 'Redis');
console.log(`\n${tableOf(results.toSorted((a, b) => place(a) - place(b)))}\n`);
for (const failure of failures) console.error(messageOf(failure));
console.log(`${failures.length === 0 ? 'Passed' : 'Failed'} in ${Math.round(process.uptime())} s, with seed ${seed}.`);
await Promise.allSettled(clusters.map((cluster) => cluster.remove()));
process.exit(failures.length === 0 ? 0 : 1);
