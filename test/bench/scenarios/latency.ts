import { succeed } from '../../support/api.js';
import { number } from '../harness/report.js';
import { median } from '../harness/results.js';
import type { Plan, Scenario } from '../harness/scenario.js';
import { createTenant, forEachNumber } from '../harness/templates.js';
import { backlogSubscription, LARGE_BACKLOG } from './backlog.js';
import { FIRST_ROW, MANY_SUBSCRIPTIONS } from './throughput.js';

// Enough that a publish seldom waits for a connection. When one does, the wait counts.
export const OPEN_LOOP_CONNECTIONS = 256;
const HANGING_ENDPOINTS = 200;
// More than a subscription may have in flight by default.
const EVENTS_PER_HANGING_ENDPOINT = 40;

const LIGHT_RATE = 100;
// Each origin's turn comes every 25 s, which is longer than an idle connection is kept.
const ORIGINS_RATE = 400;

const rateOf = ({ rate, firstRow }: Plan) => rate ?? Math.ceil(firstRow / 4);

function openLoop(plan: Plan) {
  const rate = rateOf(plan);
  if (Number.isNaN(rate))
    throw new Error('There is no rate to publish at. Run `single` too, or pass --first-row or --rate.');
  return { ...FIRST_ROW, connections: OPEN_LOOP_CONNECTIONS, seconds: plan.seconds, rate };
}

export const latency: Scenario = {
  name: 'latency',
  title: (plan) => `publish to receipt, open loop at ${number(rateOf(plan))}/s, ${plan.seconds} s`,
  seconds: 10,
  references: ['ceiling'],
  async measure(run, plan) {
    const traffic = openLoop(plan);
    return run.warmUpAndMeasure(await run.start(traffic), traffic);
  },
  targets: (results) => [
    { name: 'p50 ms', value: results.figure('latency', 'p50 ms'), atMost: 10 },
    { name: 'p99 ms', value: results.figure('latency', 'p99 ms'), atMost: 100 },
  ],
};

export const light: Scenario = {
  name: 'light',
  title: ({ seconds }) => `publish to receipt, open loop at ${LIGHT_RATE}/s, ${seconds} s`,
  seconds: 30,
  references: ['ceiling'],
  async measure(run, plan) {
    const traffic = openLoop({ ...plan, rate: LIGHT_RATE });
    return run.warmUpAndMeasure(await run.start(traffic), traffic);
  },
  targets: (results) => [
    { name: 'p99, × the other commit', value: median(results.ratios('light', 'p99 ms')), atMost: 0.5 },
  ],
};

export const origins: Scenario = {
  name: 'origins',
  title: (plan) =>
    `${number(plan.scaled(MANY_SUBSCRIPTIONS))} subscriptions on as many HTTPS origins, each in turn, ` +
    `open loop at ${ORIGINS_RATE}/s, ${plan.seconds} s`,
  seconds: 25,
  async measure(run, plan) {
    const traffic = { ...openLoop({ ...plan, rate: ORIGINS_RATE }), tenants: plan.scaled(MANY_SUBSCRIPTIONS) };
    const server = await run.start({ ...traffic, secure: true });
    await run.warmUp(server, traffic);
    await run.lab.receiver.call('handshakes');
    const measurement = await run.measure(server, () => run.publish(server, traffic));
    const { handshakes, resumed, mostSockets } = await run.lab.receiver.call('handshakes');
    Object.assign(measurement.figures, {
      handshakes,
      '% resumed': handshakes > 0 ? (100 * resumed) / handshakes : 0,
      'sockets open at most': mostSockets,
    });
    return measurement;
  },
  targets: () => [],
};

export const neighbours: Scenario = {
  name: 'neighbours',
  title: (plan) =>
    `that, beside ${plan.scaled(HANGING_ENDPOINTS)} hanging endpoints and a dead one with ` +
    `${number(plan.scaled(LARGE_BACKLOG))} pending, filled by SQL`,
  seconds: latency.seconds,
  async measure(run, plan) {
    const traffic = openLoop(plan);
    const server = await run.startHooklane({ ...traffic, backlog: plan.scaled(LARGE_BACKLOG) });
    await run.lab.receiver.call('trouble');
    await forEachNumber(plan.scaled(HANGING_ENDPOINTS), async (index) => {
      const tenant = await createTenant(server.admin, `hanging-${index}`);
      await tenant.subscribe({ url: `${run.lab.urls.hanging}/${index}` });
      await tenant.publishMany(EVENTS_PER_HANGING_ENDPOINT);
    });
    const dead = await backlogSubscription(server);
    await succeed(dead.patch('', { url: run.lab.urls.dead }));
    await succeed(dead.post('/resume', {}));

    const measurement = await run.warmUpAndMeasure(server, traffic);
    const { hung, reset } = await run.lab.receiver.call('trouble');
    if (hung === 0 || reset === 0)
      throw new Error(`Only ${hung} requests hung, and ${reset} reached the dead endpoint.`);
    Object.assign(measurement.figures, { 'requests left hanging': hung, 'calls to the dead endpoint': reset });
    return measurement;
  },
  targets: (results) => [
    {
      name: 'Healthy p99, × its value alone',
      value: results.figure('neighbours', 'p99 ms') / results.figure('latency', 'p99 ms'),
      atMost: 2,
    },
  ],
};
