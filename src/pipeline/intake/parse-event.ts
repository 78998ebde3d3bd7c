import { eventTypeFault, isOperational } from '../../core/filters/event-type.js';
import { labelNameFault, labelValueFault, MAX_LABELS } from '../../core/filters/labels.js';
import { eachMember, isObject, stringOf } from '../../core/json/members.js';
import { closestMatch } from '../../core/json/suggest.js';
import { lengthFault, textFault } from '../../core/json/text.js';
import { type FieldError, Problem } from '../../core/problems/problem.js';
import { ISO_TIME_EXPECTED, readIsoTime } from '../../core/time/read-iso-time.js';

export interface EventInput {
  type: string;
  /** Minified JSON text. */
  data: string;
  /** The UTF-8 length of `data`. */
  bytes: number;
  labels: Record<string, string>;
  /** Milliseconds since 1970, as is `deliverAt`. */
  timestamp?: number;
  deliverAt?: number;
  idempotencyKey?: string;
  /** How errors name this item: empty for a single event, else such as `events[3]` or `line 7`. */
  path: string;
}

// With its envelope, the largest event still fits in an outbound batch of 5 MiB.
const MAX_EVENT_BYTES = 4 * 1024 * 1024;

// Keys are indexed, and this many characters always fit in an index entry.
export const MAX_IDEMPOTENCY_KEY_LENGTH = 255;

// A body can hold millions of wrong fields. Past this many, more add nothing to the answer.
const MOST_WRONG_FIELDS = 20;

// Enough of a wrong field's name to recognise it.
const LONGEST_NAME_SHOWN = 64;

const FIELDS = ['type', 'data', 'labels', 'timestamp', 'deliverAt', 'idempotencyKey'];

// What other senders call these fields. No measure of spelling would find them.
const SYNONYMS = new Map([
  ['event', 'type'],
  ['eventType', 'type'],
  ['topic', 'type'],
  ['payload', 'data'],
  ['body', 'data'],
  ['id', 'idempotencyKey'],
  ['eventId', 'idempotencyKey'],
  ['tags', 'labels'],
  ['metadata', 'labels'],
]);

type Refuse = (field: string, message: string) => void;

export function fieldPath(input: Pick<EventInput, 'path'>, field: string): string {
  if (!input.path || !field) return input.path || field;
  return input.path.startsWith('line ') ? `${input.path}: ${field}` : `${input.path}.${field}`;
}

export function idempotencyKeyFault(key: string): string | undefined {
  return key === '' ? 'must not be empty' : (lengthFault(key, MAX_IDEMPOTENCY_KEY_LENGTH) ?? textFault(key));
}

/** Reads one event from minified JSON. What is wrong with it goes to `errors`, so that a batch can list every fault. */
export function parseEventObject(json: string, path: string, errors: FieldError[]): EventInput | undefined {
  const errorsBefore = errors.length;
  const refuse: Refuse = (field, message) => errors.push({ path: fieldPath({ path }, field), message });
  if (!isObject(json)) {
    refuse('', 'must be an object, such as {"type": "email.sent", "data": {}}');
    return undefined;
  }

  const fields = readFields(json, refuse);
  const data = fields.get('data') ?? '';
  const event: EventInput = { type: '', data, bytes: Buffer.byteLength(data), labels: {}, path };
  if (event.bytes > MAX_EVENT_BYTES) throw eventTooLarge(event);
  if (!fields.has('type')) refuse('type', 'is required');
  if (!fields.has('data')) refuse('data', 'is required. It may be any JSON value, such as {}');

  for (const [field, value] of fields) {
    if (field === 'type') event.type = readText(field, value, publishedTypeFault, refuse);
    else if (field === 'data' || value === 'null') continue;
    else if (field === 'labels') event.labels = readLabels(value, refuse);
    else if (field === 'timestamp' || field === 'deliverAt') event[field] = readTime(field, value, refuse);
    else event.idempotencyKey = readText(field, value, idempotencyKeyFault, refuse);
  }
  return errors.length === errorsBefore ? event : undefined;
}

export function shownName(name: string): string {
  const shown = name.length > LONGEST_NAME_SHOWN ? `${name.slice(0, LONGEST_NAME_SHOWN)}…` : name;
  return shown === '' || textFault(shown) ? JSON.stringify(shown) : shown;
}

function readFields(json: string, refuse: Refuse): Map<string, string> {
  const fields = new Map<string, string>();
  let wrong = 0;
  for (const { key, value } of eachMember(json)) {
    if (FIELDS.includes(key) && !fields.has(key)) {
      fields.set(key, value);
    } else if (++wrong <= MOST_WRONG_FIELDS) {
      refuse(shownName(key), fields.has(key) ? 'is given more than once. Keep one' : unknownField(key));
    }
  }
  return fields;
}

function unknownField(key: string): string {
  const meant = closestMatch(key, [...FIELDS, ...SYNONYMS.keys()]);
  if (meant) return `is not a known field. Did you mean "${SYNONYMS.get(meant) ?? meant}"?`;
  return `is not a known field. An event has ${FIELDS.join(', ')}; your own fields go inside data`;
}

function publishedTypeFault(type: string): string | undefined {
  if (isOperational(type)) return 'must not start with "hooklane.", which is kept for Hooklane\'s own events';
  return eventTypeFault(type);
}

function readText(field: string, json: string, faultOf: (text: string) => string | undefined, refuse: Refuse): string {
  const text = stringOf(json);
  const fault = text === undefined ? 'must be a string, in double quotes' : faultOf(text);
  if (fault) refuse(field, fault);
  return text ?? '';
}

function readTime(field: string, json: string, refuse: Refuse): number | undefined {
  const text = stringOf(json);
  const time = text === undefined ? { fault: ISO_TIME_EXPECTED } : readIsoTime(text);
  if (typeof time === 'number') return time;
  refuse(field, time.fault);
  return undefined;
}

function readLabels(json: string, refuse: Refuse): Record<string, string> {
  if (!isObject(json)) {
    refuse('labels', 'must be an object of strings, such as {"region": "eu"}');
    return {};
  }
  const labels = new Map<string, string>();
  let count = 0;
  for (const { key, value } of eachMember(json)) {
    if (++count > MAX_LABELS) {
      refuse('labels', `must have at most ${MAX_LABELS} labels`);
      break;
    }
    const nameFault = labelNameFault(key);
    if (nameFault) refuse('labels', nameFault);
    else if (labels.has(key)) refuse(`labels.${key}`, 'is given more than once. Keep one');
    else labels.set(key, readText(`labels.${key}`, value, labelValueFault, refuse));
  }
  // Unlike assignment, this makes `__proto__` a property like any other.
  return Object.fromEntries(labels);
}

function eventTooLarge(event: EventInput): Problem {
  const path = fieldPath(event, 'data');
  const message = `is ${event.bytes.toLocaleString('en')} bytes, over the limit of ${MAX_EVENT_BYTES / 1024 ** 2} MiB for one event`;
  return new Problem(413, 'event_too_large', `${path} ${message}. Send a link to large content instead.`, {
    errors: [{ path, message }],
  });
}
