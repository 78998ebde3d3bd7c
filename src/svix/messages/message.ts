// A message is an event. Its eventId is the external id, and its channels and tags are labels.
import { timeOfId } from '../../core/ids/id.js';
import { isObject, stringOf } from '../../core/json/members.js';
import { minifyJson } from '../../core/json/minify.js';
import { RawJson } from '../../core/json/raw-json.js';
import { Problem } from '../../core/problems/problem.js';
import { isoText } from '../../core/time/iso-text.js';
import type { DeliveryView } from '../../operations/history/delivery-view.js';
import type { EventView } from '../../operations/history/event-view.js';
import type { EventInput } from '../../pipeline/intake/event-fields.js';
import { CHANNELS, TAGS, valuesOfLabel } from '../fields.js';

export interface Message {
  id: string;
  eventId: string | null;
  eventType: string;
  payload: object;
  channels: string[] | null;
  tags: string[] | null;
  deliverAt: string | null;
  timestamp: string;
}

const EXPIRED_PAYLOAD = { expired: true };

/** Lists are ordered and filtered by this time, and not by the one that a publisher can give Hooklane. */
const timestampOf = (id: string): string => isoText(timeOfId(id));

export function showPublished(input: EventInput, id: string, withContent: boolean): Message {
  const { data, labels, deliverAt } = input;
  return {
    id,
    eventId: input.externalId ?? null,
    eventType: input.type,
    payload: withContent ? payloadOf(data, input.raw !== undefined) : {},
    channels: valuesOfLabel(labels, CHANNELS),
    tags: valuesOfLabel(labels, TAGS),
    deliverAt: deliverAt === undefined ? null : new Date(deliverAt).toISOString(),
    timestamp: timestampOf(id),
  };
}

export function showMessage(event: EventView, withContent: boolean): Message {
  const { id, labels, deliverAt } = event;
  return {
    id,
    eventId: event.externalId,
    eventType: event.type,
    payload: withContent ? storedPayloadOf(event) : {},
    channels: valuesOfLabel(labels, CHANNELS),
    tags: valuesOfLabel(labels, TAGS),
    deliverAt,
    timestamp: timestampOf(id),
  };
}

/** A delivery can outlive its event. */
export function showExpiredMessage({ eventId, type }: DeliveryView, withContent: boolean): Message {
  const unknown = { eventId: null, channels: null, tags: null, deliverAt: null };
  return {
    id: eventId,
    eventType: type,
    payload: withContent ? EXPIRED_PAYLOAD : {},
    timestamp: timestampOf(eventId),
    ...unknown,
  };
}

function storedPayloadOf({ data, raw, erasedAt }: EventView): object {
  return erasedAt === null && data instanceof RawJson ? payloadOf(data.text, raw !== null) : EXPIRED_PAYLOAD;
}

/** The strict SDKs take only an object, so any other body is shown as text under `raw`. */
function payloadOf(data: string, isRaw: boolean): object {
  if (!isRaw) return isObject(data) ? new RawJson(data) : { raw: data };
  const text = stringOf(data) ?? '';
  try {
    return text.trimStart().startsWith('{') ? new RawJson(minifyJson(text)) : { raw: text };
  } catch (error) {
    if (error instanceof Problem) return { raw: text };
    throw error;
  }
}
