import { Injectable } from '@nestjs/common';
import { PayloadCache } from '../sending/payload-cache.service.js';
import type { DueDelivery } from './due-delivery.js';
import { type FullBatch, type QueuedEvent, takeFullBatches } from './full-batches.js';
import { HeldLanesService } from './held-lanes.service.js';

export interface Committed {
  queued: QueuedEvent[];
  batches: FullBatch[];
}

/** Starts delivery of what intake has committed. This only makes it quick: the sweep would find the rows anyway. */
@Injectable()
export class NewDeliveryDispatcher {
  constructor(
    private readonly lanes: HeldLanesService,
    private readonly payloads: PayloadCache,
  ) {}

  /** Before a commit: the batches that are to be stored with it, for lanes that this process holds. */
  takeFullBatches(events: QueuedEvent[], now: number): FullBatch[] {
    return takeFullBatches(events, (laneId) => this.lanes.get(laneId)?.roomForBatches(now), now);
  }

  /** `commitStartedAt` is by `performance.now`. */
  dispatch({ queued, batches }: Committed, dueAt: number, commitStartedAt: number): void {
    const toAdd = new Map<string, DueDelivery[]>();
    const toWake = new Set<string>();
    for (const { event, bytes, laneIds, deliverAt } of queued) {
      const row = firstDelivery(event.id, dueAt, bytes);
      let readers = 0;
      for (const laneId of laneIds) {
        if (deliverAt === undefined && this.lanes.get(laneId)) {
          if (!toAdd.get(laneId)?.push(row)) toAdd.set(laneId, [row]);
          readers++;
        } else {
          toWake.add(laneId);
        }
      }
      if (readers > 0) this.payloads.remember(event, readers);
    }
    for (const { laneId, members } of batches) {
      for (const { event } of members) this.payloads.remember(event, 1);
      toWake.add(laneId);
    }
    for (const [laneId, rows] of toAdd) this.lanes.get(laneId)?.addCommitted(rows, commitStartedAt);
    const send = (): void => toAdd.forEach((_, laneId) => this.lanes.get(laneId)?.advance());
    // Under load the answers and the next commit go first, so that requests are sent while the database is busy with it.
    if (queued.length > 1) setImmediate(() => setImmediate(send));
    else send();
    if (toWake.size > 0) void this.lanes.wake([...toWake]);
  }
}

function firstDelivery(eventId: string, dueAt: number, bytes: number): DueDelivery {
  return {
    eventId,
    track: 'new',
    dueAt,
    bytes,
    attempts: 0,
    ladderStart: 0,
    retryState: null,
    generation: 0,
    batchId: null,
  };
}
