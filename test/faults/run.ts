// The fault suite: `npm run test:faults -- [--all] [--seed 1] [--only pattern]`. docs/concepts/faults.md gives the method.
import { parseArgs } from 'node:util';
import { messageOf } from '../../src/core/problems/message-of.js';
import { Cluster } from './cluster.js';
import { type Plan, PLANS } from './plans.js';
import { tablesOf } from './table.js';
import { type Fault, type Result, Trial } from './trial.js';

// A fault is mostly waiting, so clusters run side by side.
const CLUSTERS_AT_ONCE = 3;

const { all, seed, only } = parseArgs({
  options: {
    all: { type: 'boolean', default: false },
    seed: { type: 'string', default: '1' },
    only: { type: 'string', default: '' },
  },
}).values;
const isQuick = !all && only === '';
// Over twice what a run takes.
const timeLimit = (isQuick ? 10 : 30) * 60_000;
const clusters: Cluster[] = [];
const results: Result[] = [];

let lastInTurn: Promise<unknown> = Promise.resolve();

/** Two cores carry the heavy load, or the starting processes, of one cluster at a time. */
function inTurn<T>(work: () => Promise<T>) {
  const result = lastInTurn.then(work);
  lastInTurn = result.catch(() => undefined);
  return result;
}

async function runPlan({ backend, postgres, redis }: Plan, faults: Fault[]) {
  const cluster = new Cluster(backend, seed, postgres?.(), redis?.());
  clusters.push(cluster);
  await inTurn(() => cluster.start());
  for (const fault of faults) {
    const run = () => new Trial(cluster, fault, `${seed}/${backend}/${fault.name}`).run();
    const result = await (fault.load === 'heavy' || fault.restartsProcesses ? inTurn(run) : run());
    results.push(result);
    const verdict = result.breaches.length === 0 ? 'ok    ' : 'FAILED';
    console.log(`${verdict} ${fault.name}, queue on ${backend} (at ${Math.round(process.uptime())} s)`);
    for (const breach of result.breaches) console.log(`         ${breach}`);
    if (result.breaches.length === 0) continue;
    // What it has left behind would fail the next ones too.
    await cluster.remove();
    throw new Error(`A cluster on ${backend} stopped at "${fault.name}". It last logged:\n${cluster.lastTroubles()}`);
  }
  await cluster.remove();
}

async function runPlans() {
  const wanted = new RegExp(only, 'i');
  const waiting = PLANS.map((plan) => {
    const faults = isQuick ? plan.quick : [...plan.quick, ...plan.more];
    return { plan, faults: faults.filter(({ name }) => wanted.test(`${name}, queue on ${plan.backend}`)) };
  }).filter(({ faults }) => faults.length > 0);
  if (waiting.length === 0) return [`No fault matches "${only}".`];
  const failures: unknown[] = [];
  const runWaiting = async () => {
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      await runPlan(next.plan, next.faults).catch((error: unknown) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: CLUSTERS_AT_ONCE }, runWaiting));
  return failures;
}

const interrupted = new Promise<unknown[]>((resolve) => {
  setTimeout(resolve, timeLimit, ['The suite ran out of time.']);
  for (const event of ['SIGINT', 'SIGTERM', 'uncaughtException']) process.on(event, (cause) => resolve([cause]));
});
const failures = await Promise.race([runPlans(), interrupted]);

const names = PLANS.flatMap(({ quick, more }) => [...quick, ...more]).map(({ name }) => name);
results.sort((a, b) => names.indexOf(a.fault) - names.indexOf(b.fault) || a.backend.localeCompare(b.backend));
console.log(`\n${tablesOf(results)}\n`);
for (const failure of failures) console.error(messageOf(failure));
console.log(`${failures.length === 0 ? 'Passed' : 'Failed'} in ${Math.round(process.uptime())} s, with seed ${seed}.`);
await Promise.allSettled(clusters.map((cluster) => cluster.remove()));
process.exit(failures.length === 0 ? 0 : 1);
