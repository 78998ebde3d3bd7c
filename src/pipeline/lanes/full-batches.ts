import type { BatchEncoding } from '../../core/formats/delivery-options.js';
import type { OutgoingEvent } from '../../core/formats/message.js';
import { newId } from '../../core/ids/id.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';

/** An event on its way into the database. It gets a pending delivery in each of `laneIds`, and in each batch that has it. */
export interface QueuedEvent {
  event: OutgoingEvent;
  tenantId: string;
  bytes: number;
  laneIds: readonly string[];
  deliverAt: number | undefined;
}

/** A batch that is stored in the same commit as its events. */
export interface FullBatch {
  id: string;
  tenantId: string;
  laneId: string;
  encoding: BatchEncoding;
  members: QueuedEvent[];
  /** Of the members' data. */
  bytes: number;
}

/** How many batches a lane would send at once, and of what kind. */
export interface BatchRoom {
  count: number;
  batch: NonNullable<Endpoint['batch']>;
}

// In a smaller commit there is little to save.
const FEWEST_EVENTS = 50;
// More than any built-in envelope adds to an event. A batch that still turns out too large is dissolved by its lane.
const ENVELOPE_BYTES = 512;

/**
 * Finds the batches that these events fill by themselves, and takes their lanes out of their members' `laneIds`. A lane
 * would form the same batches a moment later, but by writing each member's row a second time.
 */
export function takeFullBatches(
  events: QueuedEvent[],
  roomOf: (laneId: string) => BatchRoom | undefined,
  now: number,
): FullBatch[] {
  if (events.length < FEWEST_EVENTS) return [];
  const batches = [...byLane(events)].flatMap(([laneId, due]) => {
    const room = roomOf(laneId);
    return room ? fill(laneId, due, room, now) : [];
  });
  for (const { laneId, members } of batches) {
    for (const member of members) member.laneIds = member.laneIds.filter((id) => id !== laneId);
  }
  return batches;
}

function byLane(events: QueuedEvent[]): Map<string, QueuedEvent[]> {
  const lanes = new Map<string, QueuedEvent[]>();
  for (const event of events) {
    if (event.deliverAt !== undefined) continue;
    for (const laneId of event.laneIds) if (!lanes.get(laneId)?.push(event)) lanes.set(laneId, [event]);
  }
  return lanes;
}

function fill(laneId: string, events: QueuedEvent[], { count, batch }: BatchRoom, now: number): FullBatch[] {
  const { maxEvents, maxBytes, encoding } = batch;
  const batches: FullBatch[] = [];
  while (batches.length < count) {
    const members = events.slice(batches.length * maxEvents, (batches.length + 1) * maxEvents);
    const bytes = members.reduce((sum, member) => sum + member.bytes, 0);
    const tenantId = members[maxEvents - 1]?.tenantId;
    if (tenantId === undefined || bytes + maxEvents * ENVELOPE_BYTES > maxBytes) break;
    batches.push({ id: newId('bat', now), tenantId, laneId, encoding, members, bytes });
  }
  return batches;
}
