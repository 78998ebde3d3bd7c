// A quiet tenant beside each of the heavy loads.
import { setTimeout as pause } from 'node:timers/promises';
import { HeavyTenant } from '../harness/heavy-tenant.js';
import { createProbe } from '../harness/probe.js';
import type { Scenario } from '../harness/scenario.js';
import { BACKLOG_TENANT, createTenant } from '../harness/templates.js';
import { highestMemoryMb } from '../harness/usage.js';
import { HEAVY_LOADS, type HeavyLoad } from './heavy-loads.js';

const QUIET_RATE = 20;
const WARM_UP_MS = 1500;
// A server that is still frozen after this long is reported with this stall, which is then a lower bound.
const FROZEN_MS = 30_000;

function besideQuietTenant(load: HeavyLoad): Scenario {
  const name = `noisy-${load.name}`;
  return {
    name,
    title: ({ seconds }) => `${load.title}, ${seconds} s`,
    seconds: load.seconds,
    async measure(run, plan) {
      const backlog = load.history && plan.scaled(load.history);
      const server = await run.startHooklane({ tenants: 1, copies: 1, backlog }, { withMeter: true });
      const meter = server.meter!;
      const api = await createTenant(server.admin, backlog ? BACKLOG_TENANT : 'heavy');
      const heavy = new HeavyTenant(server, api, await run.startProgram('heavy-receiver'));
      const quiet = await createProbe(run, server, { label: 'quiet', tenant: 'quiet', rate: QUIET_RATE });
      const figures: Record<string, number> = {};
      const { work, probe } = await load.prepare({ run, heavy, figures });
      const probes = probe ? [quiet, probe] : [quiet];
      const startProbes = () => Promise.all(probes.map((one) => one.start()));
      const finishProbes = () => Promise.all(probes.map((one) => one.finish()));

      await startProbes();
      await pause(WARM_UP_MS);
      await finishProbes();

      return run.measure(server, async () => {
        await meter.call('watchEventLoop');
        await startProbes();
        const ended = AbortSignal.timeout(Math.round(plan.seconds * 1000));
        const working = work(ended).catch((error: unknown) => {
          if (!ended.aborted) throw error;
        });
        await Promise.all([working, pause(plan.seconds * 1000)]);
        const { answered, peakBytes } = await heavy.received();
        const [latencies, stall] = await Promise.all([
          finishProbes(),
          Promise.race([meter.call('longestStallMs'), pause(FROZEN_MS, FROZEN_MS, { ref: false })]),
        ]);
        return {
          deliveries: answered,
          figures: {
            ...Object.assign({}, ...latencies),
            'longest stall ms': stall,
            'peak MB': highestMemoryMb(server.process.pid!),
            'heavy events accepted': heavy.published.accepted,
            'heavy refusals': heavy.published.refused,
            'heavy deliveries': answered,
            'peak MiB in flight': peakBytes / 2 ** 20,
            ...figures,
          },
        };
      });
    },
    targets: (results) =>
      Object.entries({
        'quiet refusals': 0,
        'quiet p99 ms': 250,
        'longest stall ms': 100,
        'peak MB': 500,
        ...load.atMost,
      }).map(([figure, atMost]) => ({ name: figure, value: results.figure(name, figure), atMost })),
  };
}

export const NOISY = HEAVY_LOADS.map(besideQuietTenant);
