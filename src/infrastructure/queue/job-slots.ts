import { FairQueue } from '../../core/flow/fair-queue.js';
import { UsageByTenant } from '../../core/flow/usage-by-tenant.js';

// Beyond these a job is turned away, and the sweep brings it back. One tenant cannot fill the line.
export const MOST_WAITING = 200;
const MOST_WAITING_PER_TENANT = 100;

interface Waiter {
  tenantId: string;
  start: () => void;
}

/** The slots of one kind of background job in this process. Tenants get them in turn. */
export class JobSlots {
  private readonly waiting = new FairQueue<Waiter>(({ tenantId }) => [tenantId]);
  private readonly waitingByTenant = new UsageByTenant();

  constructor(private free: number) {}

  hasRoomFor(tenantId: string): boolean {
    return this.waiting.size < MOST_WAITING && this.waitingByTenant.of(tenantId).count < MOST_WAITING_PER_TENANT;
  }

  /** `work` can call `nextTurn` to lend its slot to those that wait. */
  async run(tenantId: string, work: (nextTurn: () => Promise<void>) => Promise<void>): Promise<void> {
    await this.acquire(tenantId);
    try {
      await work(() => {
        this.release();
        return this.acquire(tenantId);
      });
    } finally {
      this.release();
    }
  }

  private acquire(tenantId: string): Promise<void> {
    return new Promise((start) => {
      this.waiting.add({ tenantId, start });
      this.waitingByTenant.add(tenantId, 1, 0);
      this.startNext();
    });
  }

  private release(): void {
    this.free++;
    this.startNext();
  }

  private startNext(): void {
    const next = this.waiting.peek();
    if (!next || this.free === 0) return;
    this.free--;
    this.waiting.charge(next, 1);
    this.waiting.delete(next);
    this.waitingByTenant.add(next.tenantId, -1, 0);
    next.start();
  }
}
