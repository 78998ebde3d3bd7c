import { FairQueue } from './fair-queue.js';
import { type Amount, UsageByTenant } from './usage-by-tenant.js';

export interface CapacityRequest {
  tenantId: string;
  laneId?: string;
  bytes: number;
  /** Its lane holds some capacity already. It then waits behind every lane that holds none. */
  isFurther?: boolean;
}

/** One unit of capacity, with its bytes, from when it is asked for until it is released. */
export interface Permit extends Readonly<CapacityRequest> {
  bytes: number;
  state: 'waiting' | 'granted' | 'released';
  readonly onGranted: () => void;
}

/** What is in use cannot be taken back, so this fraction of the limits is kept on top, for tenants that hold little. */
export const RESERVE = 0.25;
// A tenant holds little while it has at most this fraction of what is free. So each leaves most of it to the next.
const LITTLE = 1 / 16;
// How far down the queue to look for such a tenant. It bounds the cost of a release.
const MOST_PASSED_OVER = 8;

/**
 * A limited resource that tenants share. One that is alone may use all of it. When it runs out, what is freed goes to
 * those who wait, by turns between tenants and then lanes, and a tenant that holds little is served from a reserve.
 */
export class SharedCapacity {
  private readonly usage = new UsageByTenant();
  readonly used: Readonly<Amount> = this.usage.total;
  private readonly waitingFirst = new FairQueue<Permit>(ownersOf);
  private readonly waitingFurther = new FairQueue<Permit>(ownersOf);
  private isGranting = false;

  /** A lane's further requests may fill only `furtherShare` of the limits, which leaves room for first ones. */
  constructor(
    private readonly limits: Amount,
    private readonly furtherShare = 1,
  ) {}

  /** The permit is granted at once if it can be. Otherwise it waits, and `onGranted` is called when its turn comes. */
  request({ tenantId, laneId, bytes, isFurther }: CapacityRequest, onGranted: () => void): Permit {
    const permit: Permit = { tenantId, laneId, bytes, isFurther, state: 'waiting', onGranted };
    if (this.mayTake(permit, 1, bytes)) this.grant(permit);
    else this.queueOf(permit).add(permit);
    return permit;
  }

  /** Waits for a permit. Rejects with the signal's reason if that is aborted first. */
  acquire(request: CapacityRequest, signal?: AbortSignal): Promise<Permit> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const abort = (): void => {
        this.release(permit);
        reject(signal?.reason as Error);
      };
      const permit = this.request(request, () => {
        signal?.removeEventListener('abort', abort);
        resolve(permit);
      });
      if (permit.state === 'granted') resolve(permit);
      else signal?.addEventListener('abort', abort, { once: true });
    });
  }

  /** Whether a granted permit could grow to this size now. */
  mayGrow(permit: Permit, bytes: number): boolean {
    return bytes <= permit.bytes || this.mayTake(permit, 0, bytes - permit.bytes);
  }

  /** Counts a granted permit at its real size, even past the limit. */
  resize(permit: Permit, bytes: number): void {
    const growth = bytes - permit.bytes;
    permit.bytes = bytes;
    this.usage.add(permit.tenantId, 0, growth);
    if (growth < 0) this.grantWaiting();
  }

  /** Gives back a permit, or stops waiting for it. A repeat does nothing. */
  release(permit: Permit): void {
    if (permit.state === 'waiting') this.queueOf(permit).delete(permit);
    else if (permit.state === 'granted') this.usage.add(permit.tenantId, -1, -permit.bytes);
    permit.state = 'released';
    this.grantWaiting(permit.tenantId);
  }

  private mayTake(permit: Permit, count: number, bytes: number): boolean {
    const othersAreAhead = this.waitingFirst.size > 0 || (permit.isFurther && this.waitingFurther.size > 0);
    return (!othersAreAhead && this.fits(permit, count, bytes)) || this.fitsReserve(permit, count, bytes);
  }

  private fits({ isFurther }: Permit, count: number, bytes: number): boolean {
    const { used, limits } = this;
    const share = isFurther ? this.furtherShare : 1;
    // Something larger than the limit goes when it is alone, or it would wait for ever.
    if (used.count + count === 1) return true;
    return used.count + count <= Math.round(limits.count * share) && used.bytes + bytes <= limits.bytes * share;
  }

  private fitsReserve(permit: Permit, count: number, bytes: number): boolean {
    const held = this.usage.of(permit.tenantId);
    const freeCount = this.limits.count * (1 + RESERVE) - this.used.count;
    const freeBytes = this.limits.bytes * (1 + RESERVE) - this.used.bytes;
    if (held.count + count === 1) return count <= freeCount && bytes <= freeBytes / 2;
    return held.count + count <= freeCount * LITTLE && held.bytes + bytes <= freeBytes * LITTLE;
  }

  /** `tenantId` has just given something back, and so may hold little again. */
  private grantWaiting(tenantId?: string): void {
    // A callback may release a permit. The loop that called it sees what that has freed.
    if (this.isGranting || this.waitingFirst.size + this.waitingFurther.size === 0) return;
    this.isGranting = true;
    try {
      for (let next = this.nextToGrant(tenantId); next; next = this.nextToGrant(tenantId)) {
        const queue = this.queueOf(next);
        queue.charge(next, Math.max(1 / this.limits.count, next.bytes / this.limits.bytes));
        queue.delete(next);
        this.grant(next);
        next.onGranted();
      }
    } finally {
      this.isGranting = false;
    }
  }

  private nextToGrant(tenantId: string | undefined): Permit | undefined {
    const next = this.waitingFirst.peek() ?? this.waitingFurther.peek();
    if (next && (this.fits(next, 1, next.bytes) || this.fitsReserve(next, 1, next.bytes))) return next;
    if (tenantId === undefined) return undefined;
    const own = this.waitingFirst.peek(tenantId) ?? this.waitingFurther.peek(tenantId);
    return own && this.fitsReserve(own, 1, own.bytes) ? own : this.nextForReserve();
  }

  /** The tenant whose turn it is may hold too much for the reserve, while one behind it holds little. */
  private nextForReserve(): Permit | undefined {
    let passedOver = 0;
    for (const permit of this.waitingFirst.inTurn()) {
      if (this.fitsReserve(permit, 1, permit.bytes)) return permit;
      if (++passedOver > MOST_PASSED_OVER) break;
    }
    return undefined;
  }

  private grant(permit: Permit): void {
    permit.state = 'granted';
    this.usage.add(permit.tenantId, 1, permit.bytes);
  }

  private queueOf({ isFurther }: Permit): FairQueue<Permit> {
    return isFurther ? this.waitingFurther : this.waitingFirst;
  }
}

function ownersOf({ tenantId, laneId = '' }: Permit): string[] {
  return [tenantId, laneId];
}
