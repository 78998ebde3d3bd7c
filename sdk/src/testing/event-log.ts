import type { PublishedEvent } from '../api.generated.js';
import { ApiError } from '../errors.js';
import { membersOf } from '../json-text.js';
import type { AnyEvents, RawBody } from '../new-event.js';
import { RawJson } from '../raw-json.js';
import type { DeliveredEvent } from '../verify.js';
import { testId } from './test-id.js';

/** A published event, after a trip through JSON: a `Date` is a string. The `data` of a raw event is its text. */
export type RecordedEvent<Events extends object = AnyEvents> = DeliveredEvent<Events> & {
  tenant: string;
  labels?: Record<string, string | string[]>;
  idempotencyKey?: string;
  externalId?: string;
  deliverAt?: string;
  eraseAfter?: string;
  subscriptionId?: string;
  raw?: RawBody;
};

export type Receipt = PublishedEvent & { duplicate: boolean };

interface Entry {
  event: RecordedEvent;
  /** Equal for events that are repeats of each other, if their keys are. */
  content: string;
}

/** The events that a fake has accepted. */
export class EventLog {
  readonly events: RecordedEvent[] = [];
  private keyed = new Map<string, Entry>();

  /** Takes the JSON of each event, all or none. A repeated idempotency key records nothing, as on the server. */
  add(tenant: string, texts: string[], batchKey?: string): Receipt[] {
    const added: RecordedEvent[] = [];
    const keyed = new Map<string, Entry>();
    const receipts = texts.map((text, index) => {
      const entry = entryOf(tenant, text);
      if (batchKey !== undefined) entry.event.idempotencyKey ??= `${batchKey}[${index}]`;
      const key = entry.event.idempotencyKey && JSON.stringify([tenant, entry.event.idempotencyKey]);
      const earlier = key ? (keyed.get(key) ?? this.keyed.get(key)) : undefined;
      if (earlier && earlier.content !== entry.content) {
        const detail = 'idempotencyKey was used before for an event with other content.';
        throw new ApiError({ status: 409, code: 'idempotency_conflict', detail });
      }
      if (!earlier) added.push(entry.event);
      if (key && !earlier) keyed.set(key, entry);
      const { id, type, timestamp } = (earlier ?? entry).event;
      return { id, type, timestamp, duplicate: earlier !== undefined };
    });
    this.events.push(...added);
    for (const [key, entry] of keyed) this.keyed.set(key, entry);
    return receipts;
  }

  clear(): void {
    this.events.length = 0;
    this.keyed = new Map();
  }
}

function entryOf(tenant: string, text: string): Entry {
  const fields = JSON.parse(text) as Partial<RecordedEvent>;
  const { type, raw, labels, timestamp, deliverAt, externalId, eraseAfter, subscriptionId } = fields;
  const data = raw ? JSON.stringify(raw.text) : membersOf(text).get('data');
  if (!type || data === undefined) {
    throw new ApiError({ status: 422, code: 'validation_failed', detail: `${type ? 'data' : 'type'} is required.` });
  }
  const rawData = new RawJson(data);
  const sortedLabels = Object.entries(labels ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    event: {
      ...fields,
      id: testId('evt'),
      tenant,
      type,
      timestamp: timestamp ?? new Date().toISOString(),
      data: rawData.parse(),
      rawData,
    },
    content: JSON.stringify([
      type,
      data,
      raw,
      sortedLabels,
      timestamp,
      deliverAt,
      externalId,
      eraseAfter,
      subscriptionId,
    ]),
  };
}
