// The benchmark. `npm run bench -- --help` lists its scenarios and options.
//
// It exits with 1 if a run fails, as on a lost event or a bad signature. A missed target is only reported.
import fs from 'node:fs';
import os from 'node:os';
import { messageOf } from '../../src/core/problems/message-of.js';
import { MAIN } from '../support/server.js';
import { Lab } from './harness/lab.js';
import { buildOtherCommit } from './harness/other-commit.js';
import { lineFor, number, report } from './harness/report.js';
import { Results } from './harness/results.js';
import { type ContenderName, Run } from './harness/run.js';
import type { Plan, Scenario } from './harness/scenario.js';
import { Scope } from './harness/scope.js';
import { readOptions } from './options.js';
import { drainLarge, drainSmall, noSnapshot, snapshot } from './scenarios/backlog.js';
import { disk } from './scenarios/disk.js';
import { idle, steady } from './scenarios/endurance.js';
import { latency, light, neighbours, origins } from './scenarios/latency.js';
import { NOISY } from './scenarios/noisy.js';
import { keyed, svix } from './scenarios/svix.js';
import { batched, bulk, fanOut, many, real, single, twoProcesses } from './scenarios/throughput.js';

// The scenarios of a group are compared with each other, so they take turns in each round.
const GROUPS = [
  // First, as autovacuum also visits each template database that the others leave.
  [idle],
  [single, real, twoProcesses, many, bulk, batched, fanOut],
  [disk],
  [keyed, svix],
  [light],
  [latency, neighbours],
  [origins],
  NOISY,
  [drainSmall, drainLarge],
  [noSnapshot, snapshot],
  [steady],
];

const namesOf = (scenarios: Scenario[]) => scenarios.map(({ name }) => name);
const options = readOptions(namesOf(GROUPS.flat()), { noisy: namesOf(NOISY) });
const groups = GROUPS.map((group) => group.filter(({ name }) => options.names.includes(name))).filter(
  (group) => group.length > 0,
);
const results = new Results(options.firstRow);
const everything = new Scope();
const builds: Partial<Record<ContenderName, string>> = { hooklane: MAIN };
const stopping = new AbortController();

const planFor = (scenario: Scenario): Plan => ({
  seconds: options.seconds ?? scenario.seconds,
  scaled: (count) => Math.max(1, Math.round(count * options.scale)),
  rate: options.rate,
  firstRow: results.firstRow,
});

async function describeMachine(lab: Lab) {
  const [{ version, fsync, commit }] = await lab.sql(
    `SELECT current_setting('server_version') AS version, current_setting('fsync') AS fsync,
            current_setting('synchronous_commit') AS commit`,
  );
  return (
    `${os.availableParallelism()} cores (${os.cpus()[0].model}), ${number(os.totalmem() / 2 ** 30)} GB, ` +
    `load ${number(os.loadavg()[0])} at the start. Node ${process.versions.node}, PostgreSQL ${version} ` +
    `(fsync ${fsync}, synchronous_commit ${commit}).${options.profile ? ' Slowed by profiling.' : ''}` +
    (options.against ? ` The other commit is ${options.against}.` : '')
  );
}

async function takeTurn(lab: Lab, scenario: Scenario, contender: ContenderName, round: number) {
  const outcome = await everything
    .within((scope) =>
      scenario.measure(
        new Run(lab, scope, contender, builds[contender], `${scenario.name}-${round}`),
        planFor(scenario),
      ),
    )
    .catch((error: unknown) => ({ error: messageOf(error) }));
  stopping.signal.throwIfAborted();
  if ('error' in outcome) process.exitCode = 1;
  const result = { scenario: scenario.name, contender, round, ...outcome };
  results.all.push(result);
  console.error(lineFor(result));
}

async function runScenarios() {
  if (!fs.existsSync(`/proc/self/task/${process.pid}/children`)) throw new Error("The benchmark needs Linux's /proc.");
  if (options.profile) fs.mkdirSync(options.profile, { recursive: true });
  const lab = await Lab.open(everything, options.profile);
  if (options.against) builds.against = await buildOtherCommit(lab, options.against);
  const machine = await describeMachine(lab);
  const save = () =>
    options.json && fs.writeFileSync(options.json, JSON.stringify({ machine, options, runs: results.all }, null, 2));
  save();
  for (const group of groups) {
    for (let round = 1; round <= options.rounds; round++) {
      for (const scenario of group.filter(({ rounds = Infinity }) => round <= rounds)) {
        const contenders = options.only.filter((name) => name in builds || scenario.references?.includes(name));
        // Each round starts with another contender.
        for (const turn of contenders.keys()) {
          await takeTurn(lab, scenario, contenders[(turn + round - 1) % contenders.length], round);
          save();
        }
      }
    }
    if (group !== groups.at(-1)) console.error(`\n${report(group, results, planFor)}`);
  }
  console.log(`\n${machine}\n\n${report(groups.flat(), results, planFor)}`);
}

function stop(reason: unknown) {
  if (stopping.signal.aborted) return;
  stopping.abort();
  console.error(`Stopping: ${messageOf(reason)}`);
  void everything.close().then(() => process.exit(1));
}

if (groups.length > 0) {
  const endings = ['SIGINT', 'SIGTERM', 'SIGHUP', 'uncaughtException'];
  for (const ending of endings) process.on(ending, stop);
  await runScenarios().catch(stop);
  await everything.close();
  for (const ending of endings) process.off(ending, stop);
}
if (options.names.includes('history') && !stopping.signal.aborted) await import('./history.js');
