import { Injectable } from '@nestjs/common';
import { MAX_BATCH_BYTES } from '../../core/formats/delivery-options.js';
import type { Message, OutgoingEvent } from '../../core/formats/message.js';
import { countFitting } from '../../core/formats/render.js';
import { newId, timeOfId } from '../../core/ids/id.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Coalescer } from '../../infrastructure/database/coalescer.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { Sandbox } from '../../infrastructure/sandbox/sandbox.js';
import { CatalogCache } from '../../resources/event-types/catalog-cache.service.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import type { DueDelivery, LaneHold, DueDeliveries } from '../lanes/due-delivery.js';
import { WorkerLease } from '../lanes/worker-lease.service.js';
import type { DeliveryOutcome } from '../recording/write-outcomes.sql.js';
import type { Attempt, FinalStatus } from './attempt.js';
import { type StoredBatch, dissolveBatch, formBatches, readBatches } from './delivery-batches.sql.js';
import { PayloadCache } from './payload-cache.service.js';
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
}

interface Item {
  due: DueDelivery;
  event: OutgoingEvent;
}

// Statements of this many members take some tens of milliseconds.
const MEMBERS_PER_STATEMENT = 2000;

/** Turns due rows into a message: reads their events, runs the transform, and fixes a batch before its first attempt. */
@Injectable()
export class RequestBuilder {
  private readonly forming = new Coalescer(
    (formed: { hold: LaneHold; batch: StoredBatch }[]) => formBatches(this.pool, this.lease.workerId, formed),
    { weight: MEMBERS_PER_STATEMENT },
  );
  private readonly reading = new Coalescer(
    (asked: Pick<StoredBatch, 'id' | 'laneId'>[]) => readBatches(this.pool, asked),
    {
      weight: MAX_BATCH_BYTES,
    },
  );

  constructor(
    private readonly pool: HotPool,
    private readonly lease: WorkerLease,
    private readonly payloads: PayloadCache,
    private readonly catalog: CatalogCache,
    private readonly sandbox: Sandbox,
    private readonly sender: SignAndSendService,
    private readonly clock: Clock,
  ) {}

  async build(hold: LaneHold, endpoint: Endpoint, deliveries: DueDeliveries, bytes: number): Promise<BuildResult> {
    const [first] = deliveries;
    if (first.batchId !== null) return this.buildStoredBatch(hold, endpoint, first, first.batchId);

    const eventIds = deliveries.map(({ eventId }) => eventId);
    const { items, ended } = await this.transform(endpoint, deliveries, await this.eventsOf(endpoint, eventIds, bytes));
    const [lead] = items;
    if (!lead) return { ended, leftOver: items.length + ended.length < deliveries.length };
    // A delivery that has been tried alone stays alone, so that it keeps its id.
    if (!endpoint.batch || first.track === 'started') {
      return { request: requestOf(lead.due, lead.event.id, [lead.event]), ended, leftOver: false };
    }

    const { encoding } = endpoint.batch;
    const candidates = items.map(({ event }) => event);
    const events = candidates.slice(0, countFitting(candidates, endpoint.render, encoding));
    const batch: StoredBatch = {
      id: newId('bat', this.clock.now()),
      laneId: hold.id,
      encoding,
      eventIds: events.map(({ id }) => id),
      bytes: events.reduce((sum, { data }) => sum + data.length, 0),
      transformed: endpoint.transform === null ? null : events.map(({ data }) => data),
    };
    await this.forming.add({ hold, batch }, events.length);
    const request = requestOf({ ...lead.due, generation: 0 }, batch.id, events, encoding);
    return { request, ended, leftOver: events.length + ended.length < deliveries.length };
  }

  private async buildStoredBatch(
    hold: LaneHold,
    endpoint: Endpoint,
    lead: DueDelivery,
    id: string,
  ): Promise<BuildResult> {
    const batch = (await this.reading.add({ id, laneId: hold.id }, lead.bytes)).find((found) => found.id === id);
    const stored = batch ? await this.eventsOf(endpoint, batch.eventIds, batch.bytes) : [];
    const events = stored.filter((event) => event !== undefined);
    // It has been skipped meanwhile, or retention has taken one of its events.
    if (batch?.eventIds.length !== events.length) {
      await dissolveBatch(this.pool, this.lease.workerId, hold, id);
      return { ended: [], leftOver: true };
    }
    const sent = events.map((event, index) => ({ ...event, data: batch.transformed?.[index] ?? event.data }));
    return { request: requestOf(lead, id, sent, batch.encoding), ended: [], leftOver: false };
  }

  private async eventsOf(endpoint: Endpoint, ids: string[], bytes: number): Promise<(OutgoingEvent | undefined)[]> {
    const events = await this.payloads.load(endpoint.tenantId, ids, bytes);
    const catalog = await this.catalog.current();
    for (const event of events) if (event) event.version = catalog.versionOf(event.type);
    return events;
  }

  private async transform(
    endpoint: Endpoint,
    deliveries: DueDeliveries,
    events: (OutgoingEvent | undefined)[],
  ): Promise<{ items: Item[]; ended: DeliveryOutcome[] }> {
    const items: Item[] = [];
    const ended: DeliveryOutcome[] = [];
    const end = (
      { eventId, generation }: DueDelivery,
      finalStatus: FinalStatus,
      attempt: Attempt | null = null,
    ): void => {
      ended.push({ laneId: endpoint.id, eventIds: [eventId], generation, attempt, finalStatus, at: this.clock.now() });
    };
    let transformedBytes = 0;
    for (const [index, due] of deliveries.entries()) {
      const event = events[index];
      if (!event) {
        end(due, { status: 'expired', reason: null });
      } else if (endpoint.transform === null) {
        items.push({ due, event });
      } else if (transformedBytes < MAX_BATCH_BYTES) {
        const result = await this.sandbox.transform(endpoint.id, endpoint.transform, event);
        if (result.kind === 'data') {
          items.push({ due, event: { ...event, data: result.data } });
          transformedBytes += result.data.length;
        } else if (result.kind === 'skip') {
          end(due, { status: 'skipped', reason: 'transform' });
        } else {
          const info = { number: due.attempts + 1, test: false };
          const attempt = this.sender.transformFailure(endpoint, event.id, result.message, info);
          end(due, { status: 'failed', reason: 'transform' }, attempt);
        }
      }
    }
    return { items, ended };
  }
}

function requestOf(
  lead: DueDelivery,
  id: string,
  events: OutgoingEvent[],
  batchEncoding?: StoredBatch['encoding'],
): DeliveryRequest {
  return { lead, message: { id, events, batchEncoding, queuedAt: timeOfId(lead.eventId) } };
}
