import { SubscriptionApi, succeed, TenantApi } from '../../support/api.js';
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
