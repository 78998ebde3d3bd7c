import { setTimeout as pause } from 'node:timers/promises';
import { FairQueue } from '../../core/flow/fair-queue.js';

interface Entry<Item, Result> {
  tenantId: string;
  item: Item;
  weight: number;
  resolve: (result: Result) => void;
  reject: (error: unknown) => void;
}

export interface SetLimits {
  /** A set takes no more items once their weights add up to this. */
  weight: number;
  /** How long a set waits for more items, given the size of the one before. Without it, it goes as soon as it can. */
  lingerMs?: (itemsBefore: number) => number;
}

/**
 * Turns many calls into few statements: runs at once when idle, and lets what arrives meanwhile form the next set.
 * Sets run one at a time. When more waits than one can take, tenants fill each set by turns, with their oldest items.
 */
export class Coalescer<Item, Result> {
  private arrived: Entry<Item, Result>[] = [];
  private readonly overflow = new FairQueue<Entry<Item, Result>>(({ tenantId }) => [tenantId]);
  private lingered: Promise<unknown> | undefined;
  private itemsBefore = 0;
  private running: Promise<void> | undefined;

  constructor(
    private readonly runSet: (items: Item[]) => Promise<Result>,
    private readonly limits: SetLimits,
    private readonly onDone?: (tenantId: string, weight: number) => void,
  ) {}

  /** Resolves with the result of the whole set that the item joined. */
  add(item: Item, weight = 1, tenantId = ''): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.arrived.push({ tenantId, item, weight, resolve, reject }) === 1 && this.limits.lingerMs) {
        this.lingered = pause(this.limits.lingerMs(this.itemsBefore));
      }
      this.running ??= this.runAll();
    });
  }

  /** Resolves when nothing waits or runs. */
  async settled(): Promise<void> {
    await this.running;
  }

  private async runAll(): Promise<void> {
    let answered: Promise<void> | undefined;
    for (let start = this.nextStart(); start;) {
      await start;
      const answer = await this.run(this.takeSet());
      await answered;
      start = this.nextStart();
      // The next set goes first, so that the database works on it while the callers of this one go on.
      if (start) answered = new Promise(setImmediate).then(answer);
      else answer();
    }
    this.running = undefined;
  }

  /** Undefined if nothing waits. The rest of this turn of the event loop may still join. */
  private nextStart(): Promise<unknown> | undefined {
    if (this.arrived.length + this.overflow.size === 0) return undefined;
    if (this.overflow.size > 0 || !this.lingered) return new Promise(setImmediate);
    return this.lingered.then(() => new Promise(setImmediate));
  }

  /** Returns a function that tells the set's callers how it went. */
  private async run(set: Entry<Item, Result>[]): Promise<() => void> {
    this.itemsBefore = set.length;
    try {
      const result = await this.runSet(set.map(({ item }) => item));
      return () => set.forEach(({ resolve }) => resolve(result));
    } catch (error) {
      return () => set.forEach(({ reject }) => reject(error));
    } finally {
      for (const { tenantId, weight } of set) this.onDone?.(tenantId, weight);
    }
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
