import { setTimeout as pause } from 'node:timers/promises';
import type { Hooklane } from '../harness/hooklane.js';
import { number } from '../harness/report.js';
import { median } from '../harness/results.js';
import type { Run } from '../harness/run.js';
import type { Scenario } from '../harness/scenario.js';
import { memoryMb } from '../harness/usage.js';
import { MEMORY_NOISE } from './backlog.js';
import { OPEN_LOOP_CONNECTIONS } from './latency.js';
import { FIRST_ROW, MANY_SUBSCRIPTIONS } from './throughput.js';

// A tenth of the default run is a minute.
const PERIODS = 10;
// Memory and the pending table rise and fall with each collection and vacuum, so one look says little.
const LOOKS_PER_PERIOD = 6;
// The table's file grows to hold what passes between two vacuums, which come at uneven times.
const TABLE_NOISE = 1.5;
// The first background jobs are over by then. V8 gives start-up's garbage back when it sees fit, which can take a minute.
const SETTLE_SECONDS = 90;

const PENDING = `SELECT count(*)::int AS rows, pg_total_relation_size('hooklane.pending') / 2 ^ 20 AS mb FROM hooklane.pending`;

async function watchPeriods(run: Run, server: Hooklane, seconds: number, signal: AbortSignal) {
  const startedAt = performance.now();
  const periods = [];
  let last = { at: startedAt, distinct: 0 };
  for (let period = 0; period < PERIODS; period++) {
    const looks = [];
    let now = last;
    for (let look = 1; look <= LOOKS_PER_PERIOD; look++) {
      const dueAt = startedAt + ((period + look / LOOKS_PER_PERIOD) * seconds * 1000) / PERIODS;
      await pause(Math.max(0, dueAt - performance.now()), undefined, { signal });
      now = { distinct: (await run.tally()).distinct, at: performance.now() };
      looks.push({ memory: memoryMb(server.process.pid!), ...(await server.sql(PENDING))[0] });
    }
    if (performance.now() - startedAt > ((period + 1.5) * seconds * 1000) / PERIODS) {
      throw new Error('The samples cannot keep up with so short a run. Raise --seconds.');
    }
    const figures = {
      'deliveries/s': (1000 * (now.distinct - last.distinct)) / (now.at - last.at),
      'server MB': median(looks.map(({ memory }) => memory)),
      'pending rows': median(looks.map(({ rows }) => rows)),
      'pending MB': median(looks.map(({ mb }) => mb)),
    };
    const line = Object.entries(figures).map(([name, value]) => `${number(value)} ${name}`);
    console.error(`steady, tenth ${period + 1}: ${line.join('; ')}`);
    periods.push(figures);
    last = now;
  }
  return periods;
}

export const steady: Scenario = {
  name: 'steady',
  title: ({ seconds, rate }) => `${rate ? `open loop at ${number(rate)}/s` : "the first row's load"} for ${seconds} s`,
  seconds: 600,
  rounds: 1,
  async measure(run, { seconds, rate }) {
    const traffic = { ...FIRST_ROW, seconds, ...(rate && { rate, connections: OPEN_LOOP_CONNECTIONS }) };
    const server = await run.startHooklane(traffic);
    await run.warmUp(server, traffic);
    return run.measure(server, async () => {
      const ended = new AbortController();
      const [{ deliveries, figures }, periods] = await Promise.all([
        run.publish(server, traffic),
        watchPeriods(run, server, seconds, ended.signal),
      ]).finally(() => ended.abort());
      for (const [which, period] of Object.entries({ second: periods[1], last: periods[PERIODS - 1] })) {
        for (const [name, value] of Object.entries(period)) figures[`${name} in the ${which} tenth`] = value;
      }
      return { deliveries, figures };
    });
  },
  targets(results) {
    const second = (name: string) => results.figure('steady', `${name} in the second tenth`);
    const last = (name: string) => results.figure('steady', `${name} in the last tenth`);
    const growth = (name: string) => last(name) / second(name);
    return [
      {
        name: '% between the rates of the last tenth and the second',
        value: 100 * Math.abs(growth('deliveries/s') - 1),
        atMost: 15,
      },
      { name: "The server's memory, × the second tenth", value: growth('server MB'), atMost: MEMORY_NOISE },
      { name: "The pending table's size, × the second tenth", value: growth('pending MB'), atMost: TABLE_NOISE },
      {
        name: 'Growth in pending rows, in seconds of work',
        value: (last('pending rows') - second('pending rows')) / results.rate('steady'),
        atMost: 1,
      },
    ];
  },
};

export const idle: Scenario = {
  name: 'idle',
  title: (plan) => `idle with ${number(plan.scaled(MANY_SUBSCRIPTIONS))} subscriptions, ${plan.seconds} s`,
  seconds: 30,
  async measure(run, plan) {
    const server = await run.startHooklane({ tenants: plan.scaled(MANY_SUBSCRIPTIONS), copies: 1 });
    await pause(1000 * Math.min(SETTLE_SECONDS, 3 * plan.seconds));
    const measurement = await run.measure(server, () => pause(1000 * plan.seconds, { deliveries: 0, figures: {} }));
    const { usage, seconds } = measurement;
    const cpuSeconds = usage.server!.cpuSeconds + usage.PostgreSQL!.cpuSeconds;
    return {
      ...measurement,
      figures: { '% of a core': (100 * cpuSeconds) / seconds, 'peak MB': usage.server!.peakMb },
    };
  },
  targets: (results) => [
    { name: '% of a core, with PostgreSQL', value: results.figure('idle', '% of a core'), atMost: 2 },
    { name: "The server's peak MB", value: results.figure('idle', 'peak MB'), atMost: 250 },
    { name: 'Memory, × the other commit', value: median(results.ratios('idle', 'peak MB')), atMost: 1 },
  ],
};
