import { Injectable } from '@nestjs/common';
import type { OutgoingEvent } from '../../core/formats/message.js';
import { PayloadCache } from '../sending/payload-cache.service.js';
import type { DueDelivery } from './due-delivery.js';
import { HeldLanesService } from './held-lanes.service.js';

/** An event that has been committed, with a pending delivery in each of `laneIds`. */
export interface QueuedEvent {
  event: OutgoingEvent;
  bytes: number;
  laneIds: readonly string[];
  deliverAt: number | undefined;
}

/** Starts delivery of what intake has committed. This only makes it quick: the sweep would find the rows anyway. */
@Injectable()
export class NewDeliveryDispatcher {
  constructor(
    private readonly lanes: HeldLanesService,
    private readonly payloads: PayloadCache,
  ) {}

  /** `commitStartedAt` is by `performance.now`. */
  dispatch(queued: QueuedEvent[], dueAt: number, commitStartedAt: number): void {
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
