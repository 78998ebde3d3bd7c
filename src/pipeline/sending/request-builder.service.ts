import { Injectable } from '@nestjs/common';
import { RequestSlot } from '../../core/flow/in-flight-capacity.js';
import type { BatchEncoding } from '../../core/formats/delivery-options.js';
import type { Message, OutgoingEvent } from '../../core/formats/message.js';
import { countFitting } from '../../core/formats/render.js';
import { newId, timeOfId } from '../../core/ids/id.js';
import { isSingleAttempt } from '../../core/retry/next-step.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { FairCoalescer } from '../../infrastructure/database/fair-coalescer.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { EventLoopSlices } from '../../infrastructure/event-loop/event-loop-slices.service.js';
import { Sandbox } from '../../infrastructure/sandbox/sandbox.js';
import { CatalogCache } from '../../resources/event-types/catalog-cache.service.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import { type DueDeliveries, type DueDelivery, ladderStepOf, type LaneHold } from '../lanes/due-delivery.js';
import { WorkerLease } from '../lanes/worker-lease.service.js';
import type { DeliveryOutcome } from '../recording/write-outcomes.sql.js';
import type { Attempt, FinalStatus } from './attempt.js';
import { dissolveBatch, formBatches, readBatches, type StoredBatch } from './delivery-batches.sql.js';
import { type Payload, PayloadCache } from './payload-cache.service.js';
import { SignAndSendService } from './sign-and-send.service.js';

export interface DeliveryRequest {
  message: Message;
  /** The row whose attempts and ladder are the request's. */
  lead: DueDelivery;
}

export interface BuildResult {
  request?: DeliveryRequest;
  /** Deliveries that end without a request. */
  ended: DeliveryOutcome[];
  /** Some deliveries are neither in the request nor ended, and must be read again. */
  leftOver: boolean;
  /** The transform's result is this large, and there was no room for it. Nothing was built. */
  needsBytes?: number;
}

export interface BuildOrder {
  hold: LaneHold;
  endpoint: Endpoint;
  deliveries: DueDeliveries;
  /** Of the deliveries' data, as it is stored. */
  bytes: number;
  slot: RequestSlot;
}

interface Item {
  due: DueDelivery;
  event: OutgoingEvent;
}

// A statement of this weight takes some tens of milliseconds. A member weighs as much as 2 KiB of transformed data.
const BYTES_PER_STATEMENT = 4 * 1024 * 1024;
const MEMBER_WEIGHT = 2048;

/** Turns due rows into a message: reads their events, runs the transform, and fixes a batch before its first attempt. */
@Injectable()
export class RequestBuilder {
  private readonly forming = new FairCoalescer(
    (formed: { hold: LaneHold; batch: StoredBatch }[]) => formBatches(this.pool, this.lease.workerId, formed),
    { weight: BYTES_PER_STATEMENT },
  );
  private readonly reading = new FairCoalescer(
    (asked: Pick<StoredBatch, 'id' | 'laneId'>[]) => readBatches(this.pool, asked),
    {
      weight: BYTES_PER_STATEMENT,
    },
  );

  constructor(
    private readonly pool: HotPool,
    private readonly lease: WorkerLease,
    private readonly payloads: PayloadCache,
    private readonly catalog: CatalogCache,
    private readonly sandbox: Sandbox,
    private readonly sender: SignAndSendService,
    private readonly slices: EventLoopSlices,
    private readonly clock: Clock,
  ) {}

  /** Nearly every request is one event as it was published a moment ago. Undefined for any other. */
  buildFromMemory({ endpoint, deliveries: [first] }: BuildOrder): BuildResult | undefined {
    const catalog = this.catalog.known;
    if (!catalog || endpoint.batch || endpoint.transform !== null || first.batchId !== null) return undefined;
    const event = this.payloads.take(first.eventId);
    if (!event) return undefined;
    event.version = catalog.versionOf(event.type);
    return { request: requestOf(first, event.id, [event]), ended: [], leftOver: false };
  }

  async build(order: BuildOrder): Promise<BuildResult> {
    const { hold, endpoint, deliveries, bytes } = order;
    const [first] = deliveries;
    if (first.batchId !== null) return this.buildStoredBatch(order, first.batchId);

    const eventIds = deliveries.map(({ eventId }) => eventId);
    const stored = await this.eventsOf(endpoint, eventIds, bytes);
    const { items, ended, needsBytes } = await this.transform(order, stored);
    const [lead] = items;
    if (!lead) return { ended, leftOver: ended.length < deliveries.length, needsBytes };
    // A delivery that has been tried alone stays alone, so that it keeps its id.
    if (!endpoint.batch || first.track === 'started') {
      return { request: requestOf(lead.due, lead.event.id, [lead.event]), ended, leftOver: false };
    }

    const { encoding } = endpoint.batch;
    // A batch is retried, or not, as one, so a single attempt cannot share one with deliveries that are on a ladder.
    const unlike = items.findIndex(
      ({ due }) => isSingleAttempt(due.retryState) !== isSingleAttempt(lead.due.retryState),
    );
    const candidates = (unlike === -1 ? items : items.slice(0, unlike)).map(({ event }) => event);
    const events = candidates.slice(0, await this.countFitting(endpoint, candidates, encoding));
    const batch: StoredBatch = {
      id: newId('bat', this.clock.now()),
      laneId: hold.id,
      encoding,
      eventIds: events.map(({ id }) => id),
      bytes: dataBytesOf(events),
      transformed: endpoint.transform === null ? null : events.map(({ data }) => data),
    };
    const weight = events.length * MEMBER_WEIGHT + (batch.transformed ? batch.bytes : 0);
    await this.forming.add(endpoint.tenantId, { hold, batch }, weight);
    const request = requestOf({ ...lead.due, generation: 0 }, batch.id, events, encoding);
    return { request, ended, leftOver: events.length + ended.length < deliveries.length };
  }

  private async buildStoredBatch({ hold, endpoint, deliveries: [lead] }: BuildOrder, id: string): Promise<BuildResult> {
    const batches = await this.reading.add(endpoint.tenantId, { id, laneId: hold.id }, lead.bytes);
    const batch = batches.find((found) => found.id === id);
    const stored = batch ? await this.eventsOf(endpoint, batch.eventIds, batch.bytes) : [];
    const events = stored.flatMap((event, index) =>
      typeof event === 'object' ? [{ ...event, data: batch?.transformed?.[index] ?? event.data }] : [],
    );
    // Otherwise it has been skipped, retention has taken one of its events, or it is more than may now be sent at once.
    if (batch?.eventIds.length === (await this.countFitting(endpoint, events, batch?.encoding))) {
      return { request: requestOf(lead, id, events, batch.encoding), ended: [], leftOver: false };
    }
    await dissolveBatch(this.pool, this.lease.workerId, hold, lead);
    return { ended: [], leftOver: true };
  }

  /** How many of the leading events the subscription's settings allow in one batch. */
  private async countFitting(endpoint: Endpoint, events: OutgoingEvent[], encoding?: BatchEncoding): Promise<number> {
    const { tenantId, batch, render } = endpoint;
    if (!batch || !encoding || events.length === 0) return 0;
    return this.slices.call(tenantId, () =>
      countFitting(events.slice(0, batch.maxEvents), render, encoding, batch.maxBytes),
    );
  }

  private async eventsOf(endpoint: Endpoint, ids: string[], bytes: number): Promise<Payload[]> {
    const events = await this.payloads.load(endpoint.tenantId, ids, bytes);
    const catalog = await this.catalog.current();
    for (const event of events) if (typeof event === 'object') event.version = catalog.versionOf(event.type);
    return events;
  }

  /** Stops at a result for which the slot has no room, so that what a transform returns is always counted. */
  private async transform(
    { endpoint, deliveries, slot }: BuildOrder,
    events: Payload[],
  ): Promise<{ items: Item[]; ended: DeliveryOutcome[]; needsBytes?: number }> {
    const items: Item[] = [];
    const ended: DeliveryOutcome[] = [];
    const end = (due: DueDelivery, finalStatus: FinalStatus, attempt: Attempt | null = null): void => {
      const row = { eventIds: [due.eventId], batchId: null, generation: due.generation, ladderStep: ladderStepOf(due) };
      ended.push({ laneId: endpoint.id, ...row, attempt, finalStatus, at: this.clock.now() });
    };
    let transformedBytes = 0;
    for (const [index, due] of deliveries.entries()) {
      const event = events[index];
      if (!event) {
        end(due, { status: 'expired', reason: null });
      } else if (event === 'erased') {
        end(due, { status: 'skipped', reason: 'erased' });
      } else if (endpoint.transform === null) {
        items.push({ due, event });
      } else if (transformedBytes < (endpoint.batch?.maxBytes ?? Infinity)) {
        const result = await this.sandbox.transform(endpoint, endpoint.transform, event);
        if (result.kind === 'data') {
          transformedBytes += Buffer.byteLength(result.data);
          if (!slot.tryGrow(transformedBytes)) return { items, ended, needsBytes: transformedBytes };
          items.push({ due, event: { ...event, data: result.data } });
        } else if (result.kind === 'skip') {
          end(due, { status: 'skipped', reason: 'transform' });
        } else {
          const info = { number: due.attempts + 1, test: false, manual: due.retryState?.manual !== undefined };
          const attempt = this.sender.transformFailure(endpoint, event.id, result.message, info);
          end(due, { status: 'failed', reason: 'transform' }, attempt);
        }
      }
    }
    return { items, ended };
  }
}

const dataBytesOf = (events: OutgoingEvent[]): number =>
  events.reduce((sum, { data }) => sum + Buffer.byteLength(data), 0);

function requestOf(
  lead: DueDelivery,
  id: string,
  events: OutgoingEvent[],
  batchEncoding?: StoredBatch['encoding'],
): DeliveryRequest {
  return { lead, message: { id, events, batchEncoding, queuedAt: timeOfId(lead.eventId) } };
}
