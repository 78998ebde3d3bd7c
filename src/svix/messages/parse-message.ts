// Reads a message by slicing its text, as Hooklane's own publish does, so that the payload is never parsed and written again.
import { labelValueFault } from '../../core/filters/labels.js';
import type { Steps } from '../../core/flow/steps.js';
import { eachElement, eachMember, isArray, isObject, stringOf } from '../../core/json/members.js';
import { minifyInSteps } from '../../core/json/minify.js';
import { invalidField, Problem } from '../../core/problems/problem.js';
import { days, hours } from '../../core/time/duration.js';
import { readTime } from '../../core/time/read-time.js';
import {
  checkEventSize,
  contentTypeFault,
  erasureTime,
  type EventInput,
  externalIdFault,
  rawTextFault,
} from '../../pipeline/intake/event-fields.js';
import { publishedTypeFault } from '../../pipeline/intake/parse-event.js';
import { channelCountFault, channelFault, CHANNELS, nameFault, TAGS, uidFault } from '../fields.js';

export interface MessageInput extends EventInput {
  /** JSON text. It is read only if the application does not exist. */
  application?: string;
}

type FaultOf<Value> = (value: Value) => string | undefined;

const MOST_TAGS = 5;
// Longer than any list that can be valid.
const MOST_ITEMS_READ = 100;

const typeFault: FaultOf<string> = (type) => nameFault(type) ?? publishedTypeFault(type);
const eventIdFault: FaultOf<string> = (id) => uidFault(id, ['msg_']) ?? externalIdFault(id);
const tagCountFault: FaultOf<number> = (count) => (count > MOST_TAGS ? `must be at most ${MOST_TAGS} tags` : undefined);

export function* parseMessage(
  text: string,
  idempotencyKey: string | undefined,
  retentionMs: number,
): Steps<MessageInput[]> {
  const json = yield* minifyInSteps(text, { wrappers: 1 });
  if (!isObject(json)) throw invalidField('', 'must be an object, such as {"eventType": "email.sent", "payload": {}}');
  const message: MessageInput = {
    type: '',
    data: '',
    bytes: 0,
    labels: {},
    idempotencyKey,
    anyContent: true,
    path: '',
  };
  let params: string | undefined;
  for (const { key, value } of eachMember(json)) {
    if (value === 'null') continue;
    if (key === 'transformationsParams') params = value;
    else readField(message, key, value);
  }
  if (message.type === '') throw invalidField('eventType', 'is required');
  if (params !== undefined) yield* readRawPayload(message, params);
  if (!message.raw && !isObject(message.data)) throw invalidField('payload', 'is required, and must be an object');
  // Retention removes it by then anyway, and each erasure that is planned costs a row.
  if ((erasureTime(message, 0) ?? 0) >= retentionMs) message.eraseAfter = undefined;
  message.bytes = Buffer.byteLength(message.data);
  checkEventSize(message);
  return [message];
}

/** Ignores a field that it does not know, as Svix does. */
function readField(message: MessageInput, field: string, json: string): void {
  switch (field) {
    case 'payload':
      message.data = json;
      break;
    case 'eventType':
      message.type = readText(field, json, typeFault);
      break;
    case 'eventId':
      message.externalId = readText(field, json, eventIdFault);
      break;
    case 'channels':
      message.labels = { ...message.labels, [CHANNELS]: readList(field, json, channelFault, channelCountFault) };
      break;
    case 'tags':
      if (json === '[]') break;
      message.labels = { ...message.labels, [TAGS]: readList(field, json, labelValueFault, tagCountFault) };
      break;
    case 'deliverAt':
      message.deliverAt = readTimeField(field, json);
      break;
    case 'payloadRetentionPeriod':
      // Some SDKs fill this one in by themselves, so the hours count if both are given.
      message.eraseAfter ??= { ms: days(readInteger(field, json, 5, 90)) };
      break;
    case 'payloadRetentionHours':
      message.eraseAfter = { ms: hours(readInteger(field, json, 1, 90 * 24)) };
      break;
    case 'application':
      message.application = json;
      break;
  }
}

/** The Java and Kotlin SDKs send every payload this way. */
function* readRawPayload(message: MessageInput, params: string): Steps<void> {
  if (!isObject(params)) throw invalidField('transformationsParams', 'must be an object');
  const rawPayload = memberOf(params, (key) => key === 'rawPayload');
  if (rawPayload === undefined) return;
  const text = readText('raw.text', rawPayload, rawTextFault);
  const headers = memberOf(params, (key) => key === 'headers');
  const header = headers && memberOf(headers, (key) => key.toLowerCase() === 'content-type');
  const contentType = header && readText('raw.contentType', header, contentTypeFault);

  // The bytes are the same either way, and as data they are open to filters, transforms and envelopes.
  if (contentType === undefined && (yield* isMinifiedObject(text))) {
    message.data = text;
  } else {
    message.data = rawPayload;
    message.raw = contentType === undefined ? {} : { contentType };
  }
}

function* isMinifiedObject(text: string): Steps<boolean> {
  try {
    return isObject(text) && (yield* minifyInSteps(text)).length === text.length;
  } catch (error) {
    if (error instanceof Problem) return false;
    throw error;
  }
}

function memberOf(json: string, isNamed: (key: string) => boolean): string | undefined {
  if (!isObject(json)) return undefined;
  for (const { key, value } of eachMember(json)) if (isNamed(key) && value !== 'null') return value;
  return undefined;
}

function readText(path: string, json: string, faultOf: FaultOf<string>): string {
  const text = stringOf(json);
  if (text === undefined) throw invalidField(path, 'must be a string');
  const fault = faultOf(text);
  if (fault) throw invalidField(path, fault);
  return text;
}

function readList(path: string, json: string, faultOf: FaultOf<string>, countFaultOf: FaultOf<number>): string[] {
  if (!isArray(json)) throw invalidField(path, 'must be a list');
  const items: string[] = [];
  for (const item of eachElement(json)) {
    if (items.push(readText(`${path}[${items.length}]`, item, faultOf)) === MOST_ITEMS_READ) break;
  }
  const fault = countFaultOf(items.length);
  if (fault) throw invalidField(path, fault);
  return [...new Set(items)];
}

function readTimeField(path: string, json: string): number {
  const time = readTime(stringOf(json) ?? '');
  if (typeof time !== 'number') throw invalidField(path, time.fault);
  return time;
}

function readInteger(path: string, json: string, least: number, most: number): number {
  const number = Number(json);
  if (Number.isInteger(number) && number >= least && number <= most) return number;
  throw invalidField(path, `must be a whole number from ${least} to ${most}`);
}
