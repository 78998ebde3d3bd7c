import { FairQueue } from '../../core/flow/fair-queue.js';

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
  private readonly waitingByTenant = new Map<string, number>();

  constructor(private free: number) {}

  hasRoomFor(tenantId: string): boolean {
    return this.waiting.size < MOST_WAITING && (this.waitingByTenant.get(tenantId) ?? 0) < MOST_WAITING_PER_TENANT;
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
      this.count(tenantId, 1);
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
    this.count(next.tenantId, -1);
    next.start();
  }

  private count(tenantId: string, change: number): void {
    const count = (this.waitingByTenant.get(tenantId) ?? 0) + change;
    if (count === 0) this.waitingByTenant.delete(tenantId);
    else this.waitingByTenant.set(tenantId, count);
  }
}
