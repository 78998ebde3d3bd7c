import pg from 'pg';
import { SubscriptionApi, succeed, TenantApi } from '../../support/api.js';
import { Receiver } from '../../support/receiver.js';
import type { Hooklane } from '../harness/hooklane.js';
import { number } from '../harness/report.js';
import type { Scenario } from '../harness/scenario.js';
import { BACKLOG_TENANT } from '../harness/templates.js';
import { microseconds } from '../programs/events.js';
import { FIRST_ROW } from './throughput.js';

export const LARGE_BACKLOG = 1_000_000;
// A heap's peak moves by about this much from run to run, so less is not growth.
export const MEMORY_NOISE = 1.15;

export async function backlogSubscription({ admin }: Hooklane) {
  const tenant = new TenantApi(admin, BACKLOG_TENANT);
  return new SubscriptionApi(tenant, (await succeed(tenant.get('/subscriptions'))).data[0]);
}

function drain(name: string, rows: number, targets: Scenario['targets']): Scenario {
  return {
    name,
    title: (plan) => `resuming a subscription with ${number(plan.scaled(rows))} pending, filled by SQL`,
    // Of warm-up: the backlog decides how long the rest takes.
    seconds: 2,
    async measure(run, plan) {
      const backlog = plan.scaled(rows);
      const server = await run.startHooklane({ ...FIRST_ROW, backlog });
      const subscription = await backlogSubscription(server);
      await run.warmUp(server, { ...FIRST_ROW, seconds: plan.seconds });
      await run.expect({ firstNumber: 0, copies: 1, timed: false });
      const measurement = await run.measure(server, async () => {
        const startedAt = microseconds();
        await succeed(subscription.post('/resume', {}));
        return run.arrival(server, backlog, startedAt);
      });
      measurement.figures['peak MB'] = measurement.usage.server!.peakMb;
      return measurement;
    },
    targets,
  };
}

export const drainSmall = drain('drain-small', LARGE_BACKLOG / 10, () => []);

export const drainLarge = drain('drain-large', LARGE_BACKLOG, (results) => {
  const rates = [results.rate('drain-small'), results.rate('drain-large')];
  const [small, large] = [results.figure('drain-small', 'peak MB'), results.figure('drain-large', 'peak MB')];
  return [
    { name: '% between the two rates', value: 100 * (1 - Math.min(...rates) / Math.max(...rates)), atMost: 25 },
    { name: "The server's peak MB", value: large, atMost: 400 },
    { name: '× its peak with the small backlog', value: large / small, atMost: MEMORY_NOISE },
  ];
});

const SNAPSHOT_BACKLOG = 400_000;

/** The median time from publish to receipt of events that their lane must read from the database. */
async function readingDelayMs(server: Hooklane, subscription: SubscriptionApi) {
  const tenant = new TenantApi(server.admin, BACKLOG_TENANT);
  let arrive = () => {};
  const receiver = await new Receiver(() => (arrive(), 200)).listen();
  try {
    await succeed(subscription.patch('', { url: receiver.url }));
    const delays: number[] = [];
    while (delays.length < 200) {
      const arrived = new Promise<void>((resolve) => (arrive = resolve));
      const startedAt = performance.now();
      // An event with a deliverAt is never handed over in memory.
      await Promise.all([tenant.publish({ deliverAt: '2020-01-01T00:00:00Z' }), arrived]);
      delays.push(performance.now() - startedAt);
    }
    return delays.sort((a, b) => a - b)[100];
  } finally {
    await receiver.close();
  }
}

function afterDrain(name: string, holdsSnapshot: boolean, targets: Scenario['targets']): Scenario {
  return {
    name,
    title: (plan) =>
      `single events after ${number(plan.scaled(SNAPSHOT_BACKLOG))} deliveries, ${holdsSnapshot ? 'with a' : 'with no'} snapshot open`,
    seconds: 2,
    async measure(run, plan) {
      const backlog = plan.scaled(SNAPSHOT_BACKLOG);
      const server = await run.startHooklane({ ...FIRST_ROW, backlog });
      const subscription = await backlogSubscription(server);
      const session = new pg.Client(server.databaseUrl);
      await session.connect();
      try {
        if (holdsSnapshot) await session.query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
        await run.expect({ firstNumber: 0, copies: 1, timed: false });
        const measurement = await run.measure(server, async () => {
          const startedAt = microseconds();
          await succeed(subscription.post('/resume', {}));
          return run.arrival(server, backlog, startedAt);
        });
        measurement.figures['p50 ms afterwards'] = await readingDelayMs(server, subscription);
        return measurement;
      } finally {
        await session.end();
      }
    },
    targets,
  };
}

export const noSnapshot = afterDrain('no-snapshot', false, () => []);

export const snapshot = afterDrain('snapshot', true, (results) => {
  const [open, none] = ['snapshot', 'no-snapshot'].map((name) => results.figure(name, 'p50 ms afterwards'));
  return [{ name: '× the p50 with no snapshot', value: open / none, atMost: 2 }];
});
