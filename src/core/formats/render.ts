// The one interpreter of formats. It runs for every attempt, so a format is compiled once and `data` is never parsed.
import { stringOf } from '../json/members.js';
import { liveKeys, type SigningKey } from '../signing/keys.js';
import { type BatchEncoding, MAX_BATCH_BYTES } from './delivery-options.js';
import type { Format } from './format.js';
import { compileHeaders, type HeaderWriter } from './headers.js';
import { compileEnvelope, compileWrapper, type JsonWriter } from './json-template.js';
import type { Message, OutgoingEvent, RenderedAttempt, RenderOptions } from './message.js';
import type { TemplateScope } from './placeholders.js';
import { truncate } from './truncate.js';

export interface RenderedRequest {
  /** Named as the format spells them. */
  headers: Record<string, string>;
  body: Buffer;
}

type RenderScope = TemplateScope & { options: RenderOptions };

interface CompiledFormat {
  envelope: JsonWriter;
  wrapper: JsonWriter;
  headers: HeaderWriter;
}

// A batch is filled before its id and attempts exist. No real one takes more room in an envelope than these.
const LONGEST_ID = 'x'.repeat(40);
const LONGEST_ATTEMPT: RenderedAttempt = { id: LONGEST_ID, number: 999_999, now: Date.UTC(2200, 0) };

// More than those stand-ins add to an envelope, so an event that will go whole is never counted as truncated.
const STAND_IN_SLACK = 1024;

const compiledFormats = new WeakMap<Format, CompiledFormat>();

export function renderRequest(message: Message, options: RenderOptions, attempt: RenderedAttempt): RenderedRequest {
  const keys = liveKeys(options.keys, attempt.now);
  if (keys.length === 0) throw new Error(`Subscription ${options.subscriptionId} has no key to sign with`);

  const scope = scopeOf(message, options, attempt, keys.at(-1));
  const events = options.hasBody
    ? message.events.map((event) => withinLimit(event, options.maxPayloadBytes, scope))
    : message.events;
  const event = message.batchEncoding ? undefined : events[0];
  const body = Buffer.from(options.hasBody ? bodyOf(events, message.batchEncoding, scope) : '');

  const headers = compiled(options.format).headers({ ...scope, event }, keys, body);
  if (options.hasBody) {
    const own = event && isSentRaw(event, options) ? event.raw?.contentType : undefined;
    const usual = message.batchEncoding === 'jsonl' ? 'application/jsonl' : options.format.contentType;
    headers['content-type'] = own ?? usual;
  }
  if (event?.traceparent) headers.traceparent = event.traceparent;
  return { headers, body };
}

/** How many of the leading events fit in one batch on any attempt. At least one, so that a lane never sticks. */
export function countFitting(
  events: OutgoingEvent[],
  options: RenderOptions,
  encoding: BatchEncoding,
  maxBytes = MAX_BATCH_BYTES,
): number {
  const message: Message = { id: LONGEST_ID, events, batchEncoding: encoding, queuedAt: 0 };
  const scope = scopeOf(message, options, LONGEST_ATTEMPT);
  const limit = options.maxPayloadBytes === null ? null : options.maxPayloadBytes + STAND_IN_SLACK;

  let bytes = Buffer.byteLength(bodyOf([], encoding, scope));
  if (!options.reserialize && mostBytesOf(events, scope) <= maxBytes - bytes) return events.length;
  const firstOver = events.findIndex((event) => {
    // A line's newline stands for the comma in a list.
    bytes += Buffer.byteLength(bodyOf([withinLimit(event, limit, scope)], 'jsonl', scope));
    return bytes > maxBytes;
  });
  return Math.max(1, firstOver === -1 ? events.length : firstOver);
}

/** It has every field, because V8 is slow to copy an object and then add one. */
function scopeOf(message: Message, options: RenderOptions, attempt: RenderedAttempt, key?: SigningKey): RenderScope {
  return { message, options, attempt, event: undefined, key, envelopes: undefined };
}

/** A bound that is cheap, as it joins no strings: a UTF-16 unit takes at most three bytes. */
function mostBytesOf(events: OutgoingEvent[], scope: RenderScope): number {
  return events.reduce((sum, event) => sum + 3 * itemOf(event, scope).length + 1, 0);
}

function itemOf(event: OutgoingEvent, scope: RenderScope): string {
  const { format, body } = scope.options;
  return body === 'data' ? event.data : compiled(format).envelope({ ...scope, event });
}

/** Outside a batch. Data that a transform or truncation has made into something other than a string is JSON again. */
function isSentRaw({ raw, data }: OutgoingEvent, { body }: RenderOptions): boolean {
  return raw !== undefined && body === 'data' && data.startsWith('"');
}

function bodyOf(events: OutgoingEvent[], encoding: BatchEncoding | undefined, scope: RenderScope): string {
  const first = events[0];
  if (first && !encoding && isSentRaw(first, scope.options)) return stringOf(first.data) ?? '';

  const { format, body, reserialize } = scope.options;
  const { wrapper } = compiled(format);
  const finish = (json: string): string => (reserialize ? JSON.stringify(JSON.parse(json)) : json);

  // Unlike `join`, adding strings copies nothing until the whole body is read.
  let items = '';
  for (const event of events) {
    const item = itemOf(event, scope);
    if (encoding === 'jsonl') items += `${finish(item)}\n`;
    else items += items === '' ? item : `,${item}`;
  }
  if (encoding === 'jsonl') return items;
  const wrapped = encoding === 'json' || (format.batch?.always && body === 'envelope');
  return finish(wrapped ? wrapper({ ...scope, envelopes: `[${items}]` }) : items);
}

/** The limit applies to the body that the event would have alone, so a batch truncates the same events. */
function withinLimit(event: OutgoingEvent, limit: number | null, scope: RenderScope): OutgoingEvent {
  const { forceTruncation } = scope.options;
  if (limit === null && !forceTruncation) return event;

  const excessOf = (candidate: OutgoingEvent): number =>
    Buffer.byteLength(bodyOf([candidate], undefined, scope)) - (limit ?? Infinity);
  return forceTruncation || excessOf(event) > 0 ? truncate(event, excessOf) : event;
}

function compiled(format: Format): CompiledFormat {
  let known = compiledFormats.get(format);
  if (!known) {
    known = {
      envelope: compileEnvelope(format.envelope),
      wrapper: compileWrapper(format.batch?.wrapper ?? { events: '{events}' }),
      headers: compileHeaders(format),
    };
    compiledFormats.set(format, known);
  }
  return known;
}
