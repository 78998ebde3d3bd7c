import { type CapacityRequest, type Permit, SharedCapacity } from './shared-capacity.js';
import type { Amount } from './usage-by-tenant.js';

/** Whether a lane's last attempt got an answer, of any status. */
export type Responsiveness = 'answering' | 'unknown' | 'silent';

export interface SlotRequest extends CapacityRequest {
  hasTransform?: boolean;
}

// An endpoint that hangs holds its capacity until the timeout. These shares keep the rest for endpoints that answer.
const NOT_YET_ANSWERING_SHARE = 0.7;
const SILENT_SHARE = 0.4;
// How full the worker may be for a lane to start a request beside its first.
const FURTHER_SHARE = { answering: 0.9, notAnswering: 0.3 };
// Enough to fill the reads of payloads. More would only queue for the event loop, and live long enough to make the
// garbage collector's pauses long.
const UNSENT: Amount = { count: 256, bytes: Infinity };
// A request may turn out this much larger than expected without waiting again.
const TOLERATED_GROWTH = { factor: 1.1, bytes: 4096 };

/** A worker's requests that are in flight or not yet recorded, and their bytes. */
export class InFlightCapacity {
  private readonly all: SharedCapacity;
  private readonly pools: Record<Responsiveness, SharedCapacity[]>;
  private readonly unsent = new SharedCapacity(UNSENT, FURTHER_SHARE.answering);

  constructor(limits: Amount) {
    const part = (share: number): SharedCapacity =>
      new SharedCapacity(
        { count: Math.round(limits.count * share), bytes: limits.bytes * share },
        FURTHER_SHARE.notAnswering / share,
      );
    this.all = new SharedCapacity(limits, FURTHER_SHARE.answering);
    const unknown = [part(NOT_YET_ANSWERING_SHARE), this.all];
    this.pools = { answering: [this.all], unknown, silent: [part(SILENT_SHARE), ...unknown] };
  }

  get used(): Readonly<Amount> {
    return this.all.used;
  }

  /** The slot is granted at once if it can be. Otherwise it waits, and `onGranted` is called when its turn comes. */
  request(request: SlotRequest, responsiveness: Responsiveness, onGranted: () => void): RequestSlot {
    // Transforms wait in a queue of their own, and would keep other requests from starting meanwhile.
    const unsent = request.hasTransform ? undefined : this.unsent;
    return new RequestSlot(this.pools[responsiveness], unsent, request, onGranted);
  }
}

/** Room for one request: a permit from each pool that applies to its lane, taken in order. */
export class RequestSlot {
  private permits: Permit[] = [];

  constructor(
    private readonly pools: SharedCapacity[],
    /** Comes after the others, and is given back as soon as the request is sent. */
    private readonly unsent: SharedCapacity | undefined,
    private request: CapacityRequest,
    onGranted: () => void,
  ) {
    this.takePermits(onGranted);
  }

  get isGranted(): boolean {
    return this.permits[this.pools.length - (this.unsent ? 0 : 1)]?.state === 'granted';
  }

  get isFurther(): boolean {
    return this.request.isFurther === true;
  }

  /** Makes it at least this large, unless that needs room which is not free. */
  tryGrow(bytes: number): boolean {
    if (bytes <= (this.permits[0]?.bytes ?? 0)) return true;
    const fits =
      bytes <= this.request.bytes * TOLERATED_GROWTH.factor + TOLERATED_GROWTH.bytes ||
      this.permits.every((permit, index) => this.poolAt(index)?.mayGrow(permit, bytes));
    if (fits) this.resize(bytes);
    return fits;
  }

  resize(bytes: number): void {
    this.permits.forEach((permit, index) => this.poolAt(index)?.resize(permit, bytes));
  }

  markSent(): void {
    const permit = this.permits.length > this.pools.length ? this.permits.pop() : undefined;
    if (permit) this.unsent?.release(permit);
  }

  /** Gives up its room, so that two growing requests cannot wait for each other, and queues again for more. */
  waitForSize(bytes: number): Promise<void> {
    this.release();
    this.request = { ...this.request, bytes };
    return new Promise((resolve) => {
      if (this.takePermits(resolve)) resolve();
    });
  }

  release(): void {
    const { permits } = this;
    this.permits = [];
    permits.forEach((permit, index) => this.poolAt(index)?.release(permit));
  }

  private poolAt(index: number): SharedCapacity | undefined {
    return index === this.pools.length ? this.unsent : this.pools[index];
  }

  /** Whether it has them all. If not, it goes on when the one that it waits for is granted. */
  private takePermits(onGranted: () => void): boolean {
    for (let pool = this.poolAt(this.permits.length); pool; pool = this.poolAt(this.permits.length)) {
      const permit = pool.request(this.request, () => {
        if (this.takePermits(onGranted)) onGranted();
      });
      this.permits.push(permit);
      if (permit.state === 'waiting') return false;
    }
    return true;
  }
}
