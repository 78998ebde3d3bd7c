import { setTimeout as pause } from 'node:timers/promises';
import { FairQueue } from '../../core/flow/fair-queue.js';
import type { SetLimits } from './coalescer.js';

interface Entry<Item, Result> {
  tenantId: string;
  item: Item;
  weight: number;
  resolve: (result: Result) => void;
  reject: (error: unknown) => void;
}

export interface FairSetLimits extends SetLimits {
  /**
   * With this, two sets may run at once: one for tenants that have no more than this weight outstanding, and one for
   * the rest. A small item then never waits for a large set, but a tenant's items may run out of order.
   */
  lightWeight?: number;
}

/** A `Coalescer` for tenants' work. When more waits than one set can take, tenants fill each set by turns. */
export class FairCoalescer<Item, Result> {
  private readonly light: SetRunner<Item, Result>;
  private readonly heavy: SetRunner<Item, Result>;
  private readonly outstanding = new Map<string, number>();

  constructor(
    runSet: (items: Item[]) => Promise<Result>,
    private readonly limits: FairSetLimits,
  ) {
    const onDone = ({ tenantId, weight }: Entry<Item, Result>): void => void this.count(tenantId, -weight);
    this.light = new SetRunner(runSet, limits, onDone);
    this.heavy = new SetRunner(runSet, limits, onDone);
  }

  /** Resolves with the result of the whole set that the item joined. `weight` is a whole number. */
  add(tenantId: string, item: Item, weight = 1): Promise<Result> {
    const isLight = this.count(tenantId, weight) <= (this.limits.lightWeight ?? Infinity);
    return new Promise((resolve, reject) =>
      (isLight ? this.light : this.heavy).add({ tenantId, item, weight, resolve, reject }),
    );
  }

  private count(tenantId: string, weight: number): number {
    const total = (this.outstanding.get(tenantId) ?? 0) + weight;
    if (total === 0) this.outstanding.delete(tenantId);
    else this.outstanding.set(tenantId, total);
    return total;
  }
}

/** Runs sets one at a time. */
class SetRunner<Item, Result> {
  private arrived: Entry<Item, Result>[] = [];
  private readonly overflow = new FairQueue<Entry<Item, Result>>(({ tenantId }) => [tenantId]);
  private lingered: Promise<unknown> | undefined;
  private itemsBefore = 0;
  private isRunning = false;

  constructor(
    private readonly runSet: (items: Item[]) => Promise<Result>,
    private readonly limits: SetLimits,
    private readonly onDone: (entry: Entry<Item, Result>) => void,
  ) {}

  add(entry: Entry<Item, Result>): void {
    if (this.arrived.push(entry) === 1 && this.limits.lingerMs) {
      this.lingered = pause(this.limits.lingerMs(this.itemsBefore));
    }
    if (!this.isRunning) void this.runAll();
  }

  private async runAll(): Promise<void> {
    this.isRunning = true;
    while (this.arrived.length + this.overflow.size > 0) {
      if (this.overflow.size === 0) await this.lingered;
      // Lets the rest of this turn of the event loop join.
      await new Promise(setImmediate);
      const set = this.takeSet();
      this.itemsBefore = set.length;
      try {
        const result = await this.runSet(set.map(({ item }) => item));
        for (const { resolve } of set) resolve(result);
      } catch (error) {
        for (const { reject } of set) reject(error);
      }
      set.forEach(this.onDone);
    }
    this.isRunning = false;
  }

  private takeSet(): Entry<Item, Result>[] {
    const { arrived, overflow, limits } = this;
    this.arrived = [];
    if (overflow.size === 0 && arrived.reduce((sum, { weight }) => sum + weight, 0) <= limits.weight) return arrived;

    for (const entry of arrived) overflow.add(entry);
    const set: Entry<Item, Result>[] = [];
    for (let room = limits.weight, entry = overflow.peek(); entry && room > 0; entry = overflow.peek()) {
      overflow.charge(entry, entry.weight);
      overflow.delete(entry);
      set.push(entry);
      room -= entry.weight;
    }
    return set;
  }
}
