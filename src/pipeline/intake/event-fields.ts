// What an event is once it has been read, and the rules for its fields, whichever API it came through.
import type { Labels } from '../../core/filters/labels.js';
import type { RawOptions } from '../../core/formats/message.js';
import { isId } from '../../core/ids/id.js';
import { lengthFault, textFault } from '../../core/json/text.js';
import { Problem } from '../../core/problems/problem.js';

export interface EventInput {
  type: string;
  /** Minified JSON text. For a raw event it is a string, which holds the text. */
  data: string;
  /** The UTF-8 length of `data`. */
  bytes: number;
  labels: Labels;
  /** Milliseconds since 1970, as is `deliverAt`. */
  timestamp?: number;
  deliverAt?: number;
  idempotencyKey?: string;
  /** A later event with the same key counts as a repeat whatever it holds. */
  anyContent?: boolean;
  externalId?: string;
  raw?: RawOptions;
  /** So long after it is received, or at a time. */
  eraseAfter?: { ms: number } | { at: number };
  /** It goes to this subscription only, whatever the filters say. */
  subscriptionId?: string;
  /** How errors name this item: empty for a single event, else such as `events[3]` or `line 7`. */
  path: string;
}

// With its envelope, the largest event still fits in an outbound batch of 5 MiB.
const MAX_EVENT_BYTES = 4 * 1024 * 1024;

// Both are indexed, and this many characters always fit in an index entry.
export const MAX_IDEMPOTENCY_KEY_LENGTH = 255;
export const MAX_EXTERNAL_ID_LENGTH = 256;

export const MAX_CONTENT_TYPE_LENGTH = 255;

// Printable ASCII only, so that it cannot end its header line.
const CONTENT_TYPE = /^[\w!#$&^.+-]+\/[\w!#$&^.+-]+(?: *;[ -~]*[!-~])?$/;

export function fieldPath(input: Pick<EventInput, 'path'>, field: string): string {
  if (!input.path || !field) return input.path || field;
  return input.path.startsWith('line ') ? `${input.path}: ${field}` : `${input.path}.${field}`;
}

/** Whether it uses a field that most events do not, and that takes more to store. */
export function hasOptions({ externalId, raw, eraseAfter, subscriptionId }: EventInput): boolean {
  return (externalId ?? raw ?? eraseAfter ?? subscriptionId) !== undefined;
}

export function erasureTime({ eraseAfter }: EventInput, receivedAt: number): number | undefined {
  return eraseAfter && ('at' in eraseAfter ? eraseAfter.at : receivedAt + eraseAfter.ms);
}

function nameFault(name: string, longest: number): string | undefined {
  return name === '' ? 'must not be empty' : (lengthFault(name, longest) ?? textFault(name));
}

export function idempotencyKeyFault(key: string): string | undefined {
  return nameFault(key, MAX_IDEMPOTENCY_KEY_LENGTH);
}

export function externalIdFault(id: string): string | undefined {
  if (isId('evt', id)) return "must not have the form of an event's own id, since a path takes either";
  return nameFault(id, MAX_EXTERNAL_ID_LENGTH);
}

export function subscriptionIdFault(id: string): string | undefined {
  return nameFault(id, MAX_EXTERNAL_ID_LENGTH);
}

export function contentTypeFault(contentType: string): string | undefined {
  const tooLong = lengthFault(contentType, MAX_CONTENT_TYPE_LENGTH);
  if (tooLong ?? CONTENT_TYPE.test(contentType)) return tooLong;
  return 'must be a media type in printable ASCII, such as "text/csv; charset=utf-8"';
}

export function rawTextFault(text: string): string | undefined {
  return /\p{Cs}/u.test(text) ? 'must not contain a lone surrogate, which has no bytes in UTF-8' : undefined;
}

/** Throws a 413 for data over the limit. */
export function checkEventSize(event: EventInput): void {
  if (event.bytes <= MAX_EVENT_BYTES) return;
  const path = fieldPath(event, event.raw ? 'raw.text' : 'data');
  const message = `is ${event.bytes.toLocaleString('en')} bytes, over the limit of ${MAX_EVENT_BYTES / 1024 ** 2} MiB for one event`;
  throw new Problem(413, 'event_too_large', `${path} ${message}. Send a link to large content instead.`, {
    errors: [{ path, message }],
  });
}
