import type { ProbeOrder, ProbeResult } from '../programs/probe.js';
import type { Hooklane } from './hooklane.js';
import type { Run } from './run.js';
import { createTenant } from './templates.js';

// An event that takes longer has missed every target. Waiting on would only make a run on a slow commit long.
const PATIENCE_MS = 5000;

interface ProbeSettings {
  /** Begins the names of its figures. */
  label: string;
  tenant: string;
  rate: number;
  subscription?: object;
  viaOutbox?: boolean;
}

/** A subscription, and `programs/probe.ts` as its publisher and its receiver. */
export async function createProbe(run: Run, server: Hooklane, settings: ProbeSettings) {
  const { label, tenant, rate, viaOutbox } = settings;
  const program = await run.startProgram('probe');
  const api = await createTenant(server.admin, tenant);
  const { url, key, databaseUrl } = server;
  const order: ProbeOrder = { url, key, tenant, rate, databaseUrl: viaOutbox ? databaseUrl : undefined };
  return {
    subscription: await api.subscribe({ url: program.greeting.url, ...settings.subscription }),
    start: () => program.call('start', order),
    /** How many events it has received that it did not publish. */
    otherEvents: (): Promise<number> => program.call('otherEvents'),
    async finish(): Promise<Record<string, number>> {
      const { refusals, undelivered, p99, max }: ProbeResult = await program.call('finish', PATIENCE_MS);
      return {
        [`${label} refusals`]: refusals,
        [`${label} undelivered`]: undelivered,
        [`${label} p99 ms`]: p99,
        [`${label} max ms`]: max,
      };
    },
  };
}

export type Probe = Awaited<ReturnType<typeof createProbe>>;
