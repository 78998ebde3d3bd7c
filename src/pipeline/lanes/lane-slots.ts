import { InFlightCapacity, RequestSlot, type Responsiveness } from '../../core/flow/in-flight-capacity.js';
import { MAX_BATCH_BYTES } from '../../core/formats/delivery-options.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import type { BuildOrder } from '../sending/request-builder.service.js';

/** A lane's claim on the worker's capacity. It waits for one slot at a time, which is its place among the lanes. */
export class LaneSlots {
  private next: RequestSlot | undefined;
  /** The last request's size for each byte of stored data. A transform can make that any number. */
  private expansion = 1;
  /** Until then, a lane with a transform builds one request at a time, and not many that may find no room. */
  hasBuilt = false;

  constructor(
    private readonly capacity: InFlightCapacity,
    private readonly tenantId: string,
    private readonly laneId: string,
    private readonly onGranted: () => void,
  ) {}

  /** The slot for a request with this much data, or undefined while it waits. The lane then calls `use` or `cancel`. */
  request(
    { transform }: Endpoint,
    dataBytes: number,
    isFurther: boolean,
    responsiveness: Responsiveness,
  ): RequestSlot | undefined {
    const bytes = Math.max(dataBytes, Math.min(Math.round(dataBytes * this.expansion), MAX_BATCH_BYTES));
    const isOutdated = this.next?.isGranted ? !this.next.tryGrow(bytes) : this.next?.isFurther !== isFurther;
    if (isOutdated) this.cancel();
    const { tenantId, laneId } = this;
    const hasTransform = transform !== null;
    this.next ??= this.capacity.request(
      { tenantId, laneId, bytes, isFurther, hasTransform },
      responsiveness,
      this.onGranted,
    );
    return this.next.isGranted ? this.next : undefined;
  }

  /** From now on the request holds the slot, and releases it. */
  use(): void {
    this.next = undefined;
  }

  cancel(): void {
    const { next } = this;
    this.next = undefined;
    next?.release();
  }

  /** `neededBytes` is given if the transform's result did not fit its slot. */
  built({ bytes }: BuildOrder, neededBytes: number | undefined): void {
    this.hasBuilt = true;
    if (neededBytes !== undefined) this.expansion = neededBytes / Math.max(1, bytes);
  }

  /** Counts a request at its real size, and learns what to expect of the next. */
  rendered({ endpoint, bytes, slot }: BuildOrder, renderedBytes: number): void {
    this.expansion = endpoint.transform === null ? 1 : renderedBytes / Math.max(1, bytes);
    slot.resize(renderedBytes);
    slot.markSent();
  }
}
