import { setTimeout as pause } from 'node:timers/promises';
import { waitFor } from '../support/wait.js';
import type { Cluster } from './cluster.js';

const CALL_INTERVAL = 200;
const PATIENCE = 60_000;

/** How long after a failover each kind of work took to succeed again. */
export interface Resumed {
  publishing: number;
  delivery: number;
  management: number;
  jobs: number;
}

/** Makes the same call again and again, one at a time, so that one which hangs holds up the next. */
class Caller {
  private readonly successes: { sentAt: number; answeredAt: number }[] = [];
  private stopped = false;

  constructor(call: () => Promise<boolean>) {
    void this.run(call);
  }

  async succeededAfter(time: number) {
    return (await waitFor(() => this.successes.find(({ sentAt }) => sentAt > time), PATIENCE)).answeredAt;
  }

  stop() {
    this.stopped = true;
  }

  private async run(call: () => Promise<boolean>) {
    while (!this.stopped) {
      const sentAt = performance.now();
      if (await call().catch(() => false)) this.successes.push({ sentAt, answeredAt: performance.now() });
      await pause(CALL_INTERVAL);
    }
  }
}

/** Publishes and manages through each API process during a failover, and times the return of each kind of work. */
export class Resumption {
  private readonly publishers: Caller[];
  private readonly managers: Caller[];

  constructor(private readonly cluster: Cluster) {
    // Nothing subscribes to this type, so the ledger need not know of these events.
    const event = { type: 'probe.event', data: {} };
    this.publishers = cluster.tenants.map(
      (tenant) => new Caller(async () => (await tenant.post('/events', event)).status === 202),
    );
    this.managers = cluster.apis.map(
      (api, index) =>
        new Caller(async () => (await api.put(`/v1/tenants/managed-${index}`, { name: `${Date.now()}` })).status < 300),
    );
  }

  async since(time: number): Promise<Resumed> {
    const last = async (callers: Caller[]) =>
      Math.max(...(await Promise.all(callers.map((caller) => caller.succeededAfter(time))))) - time;
    const [publishing, delivery, management, jobs] = await Promise.all([
      last(this.publishers),
      waitFor(() => this.cluster.subscribers.ledger.resumedAt(time), PATIENCE).then((at) => at - time),
      last(this.managers),
      this.cluster.runScheduledJobs().then(() => performance.now() - time),
    ]);
    return { publishing, delivery, management, jobs };
  }

  stop() {
    for (const caller of [...this.publishers, ...this.managers]) caller.stop();
  }
}
