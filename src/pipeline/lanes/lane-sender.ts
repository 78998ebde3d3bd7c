import type { MaybePromise } from '../../core/flow/maybe-promise.js';
import type { RateWindow } from '../../core/flow/rate-window.js';
import type { Attempt } from '../sending/attempt.js';
import type { BuildOrder, BuildResult, DeliveryRequest } from '../sending/request-builder.service.js';
import type { LaneContext } from './lane-context.service.js';
import type { LaneSlots } from './lane-slots.js';

/** Builds and sends a request that a lane has started, and accounts for it in the lane's slots and its rate limit. */
export class LaneSender {
  constructor(
    private readonly context: LaneContext,
    private readonly slots: LaneSlots,
    private readonly rate: RateWindow,
  ) {}

  build(order: BuildOrder): MaybePromise<BuildResult> {
    return this.context.requestBuilder.buildFromMemory(order) ?? this.buildToFitSlot(order);
  }

  /** Without a request, it only gives back what the lane took of the rate limit. */
  send(order: BuildOrder, request: DeliveryRequest | undefined): Promise<Attempt> | undefined {
    const { context, rate } = this;
    const { rateLimit } = order.endpoint;
    if (rateLimit) rate.giveBack();
    if (!request) return undefined;
    if (rateLimit) rate.spend(rateLimit, context.clock.now());
    return context.attemptRunner.send(order.endpoint, request, (rendered) => this.slots.rendered(order, rendered));
  }

  private async buildToFitSlot(order: BuildOrder): Promise<BuildResult> {
    try {
      for (;;) {
        const built = await this.context.requestBuilder.build(order);
        this.slots.built(order, built.needsBytes);
        if (built.needsBytes === undefined) return built;
        await order.slot.waitForSize(built.needsBytes);
      }
    } catch (error) {
      if (order.endpoint.rateLimit) this.rate.giveBack();
      throw error;
    }
  }
}
