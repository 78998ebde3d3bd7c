import { number } from '../harness/report.js';
import { median, type Results } from '../harness/results.js';
import type { Scenario } from '../harness/scenario.js';
import { DATA_BYTES } from '../programs/events.js';

export const FIRST_ROW = { tenants: 100, copies: 1, connections: 64, eventsPerRequest: 1 };
export const MANY_SUBSCRIPTIONS = 10_000;

// Large publishes come from few clients. Intake far outruns delivery with them, so without a window a few seconds of
// publishing would take minutes to arrive. This one holds seconds of work, so the sender never runs dry.
const IN_BULK = { connections: 8, window: 50_000 };

const againstFirstRow = (results: Results, scenario: string, atLeast: number) => ({
  name: '× the first row',
  value: results.rate(scenario) / results.firstRow,
  atLeast,
});

const againstOtherCommit = (results: Results, scenario: string) => ({
  name: '× the other commit',
  value: median(results.ratios(scenario, 'deliveries/s')),
  atLeast: 1.3,
});

export const single: Scenario = {
  name: 'single',
  title: ({ seconds }) => `one event a publish, 64 connections, 100 subscriptions in 100 tenants, ${seconds} s`,
  seconds: 30,
  references: ['usual', 'ceiling'],
  measure: async (run, { seconds }) => run.warmUpAndMeasure(await run.start(FIRST_ROW), { ...FIRST_ROW, seconds }),
  targets: (results) => [
    {
      name: '% of the ceiling',
      value: (100 * results.rate('single')) / results.rate('single', 'ceiling'),
      atLeast: 35,
    },
    againstOtherCommit(results, 'single'),
  ],
};

export const real: Scenario = {
  name: 'real',
  title: ({ seconds }) => `the same to 100 HTTPS origins, with an idempotency key on every publish, ${seconds} s`,
  seconds: 30,
  async measure(run, { seconds }) {
    const server = await run.start({ ...FIRST_ROW, secure: true });
    return run.warmUpAndMeasure(server, { ...FIRST_ROW, keyed: 'native', seconds });
  },
  targets: (results) => [againstOtherCommit(results, 'real')],
};

export const twoProcesses: Scenario = {
  name: 'two-processes',
  title: ({ seconds }) => `as the first row, with \`HOOKLANE_PROCESSES=2\`, ${seconds} s`,
  seconds: 30,
  measure: async (run, { seconds }) =>
    run.warmUpAndMeasure(await run.startHooklane(FIRST_ROW, { processes: 2 }), { ...FIRST_ROW, seconds }),
  targets: () => [],
};

export const many: Scenario = {
  name: 'many',
  title: (plan) =>
    `as the first row, over ${number(plan.scaled(MANY_SUBSCRIPTIONS))} subscriptions in as many tenants, copied by SQL, ${plan.seconds} s`,
  seconds: 30,
  async measure(run, plan) {
    const traffic = { ...FIRST_ROW, tenants: plan.scaled(MANY_SUBSCRIPTIONS), seconds: plan.seconds };
    return run.warmUpAndMeasure(await run.start(traffic), traffic);
  },
  targets: (results) => [againstFirstRow(results, 'many', 0.5)],
};

export const bulk: Scenario = {
  name: 'bulk',
  title: ({ seconds }) => `publishes of 100 events, delivered singly, ${seconds} s`,
  seconds: 10,
  measure: async (run, { seconds }) =>
    run.warmUpAndMeasure(await run.start(FIRST_ROW), { ...FIRST_ROW, ...IN_BULK, eventsPerRequest: 100, seconds }),
  targets: (results) => [againstFirstRow(results, 'bulk', 1.5)],
};

export const batched: Scenario = {
  name: 'batched',
  title: ({ seconds }) => `publishes of 500 events, delivered in batches of 500, ${seconds} s`,
  seconds: 10,
  async measure(run, { seconds }) {
    const server = await run.start({ ...FIRST_ROW, settings: { batch: { maxEvents: 500 } } });
    return run.warmUpAndMeasure(server, { ...FIRST_ROW, ...IN_BULK, eventsPerRequest: 500, seconds });
  },
  targets: (results) => [againstFirstRow(results, 'batched', 4), againstOtherCommit(results, 'batched')],
};

export const fanOut: Scenario = {
  name: 'fan-out',
  title: ({ seconds }) => `one event a publish, each to 100 subscriptions, ${seconds} s`,
  seconds: 10,
  async measure(run, { seconds }) {
    const traffic = { ...FIRST_ROW, ...IN_BULK, tenants: 1, copies: 100, seconds };
    const server = await run.startHooklane(traffic);
    const storedBytes = async () =>
      Number((await server.sql('SELECT sum(octet_length(data)) AS bytes FROM hooklane.events'))[0].bytes);
    await run.warmUp(server, traffic);
    const before = await storedBytes();
    const measurement = await run.measure(server, () => run.publish(server, traffic));
    const publishedBytes = (measurement.deliveries / traffic.copies) * DATA_BYTES;
    measurement.figures['stored copies'] = ((await storedBytes()) - before) / publishedBytes;
    return measurement;
  },
  targets: (results) => [
    againstFirstRow(results, 'fan-out', 2),
    againstOtherCommit(results, 'fan-out'),
    { name: 'Copies of a payload in the events table', value: results.figure('fan-out', 'stored copies'), atMost: 1 },
  ],
};
