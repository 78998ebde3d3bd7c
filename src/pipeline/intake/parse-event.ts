import { eventTypeFault, isOperational } from '../../core/filters/event-type.js';
import {
  LABEL_VALUE_EXPECTED,
  labelNameFault,
  type Labels,
  type LabelValue,
  labelValueFault,
  MAX_LABELS,
  MAX_LISTED_VALUES,
} from '../../core/filters/labels.js';
import { eachElement, eachMember, isArray, isObject, stringOf } from '../../core/json/members.js';
import { closestMatch } from '../../core/json/suggest.js';
import { textFault } from '../../core/json/text.js';
import type { FieldError } from '../../core/problems/problem.js';
import { days, parseDuration } from '../../core/time/duration.js';
import { readTime } from '../../core/time/read-time.js';
import {
  checkEventSize,
  contentTypeFault,
  type EventInput,
  externalIdFault,
  fieldPath,
  idempotencyKeyFault,
  rawTextFault,
  subscriptionIdFault,
} from './event-fields.js';

// Far past any retention period, and far short of the last time that can be stored.
const LONGEST_ERASE_AFTER = days(36_500);

// A body can hold millions of wrong fields. Past this many, more add nothing to the answer.
const MOST_WRONG_FIELDS = 20;

// Enough of a wrong field's name to recognise it.
const LONGEST_NAME_SHOWN = 64;

// As a label, each of these has one spelling. 1.5 and 1.50 would be different labels.
const WHOLE_NUMBER_OR_BOOLEAN = /^(-?\d+|true|false)$/;

const FIELDS = [
  'type',
  'data',
  'labels',
  'timestamp',
  'deliverAt',
  'idempotencyKey',
  'externalId',
  'raw',
  'eraseAfter',
  'subscriptionId',
];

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
  checkEventSize(event);
  if (!fields.has('type')) refuse('type', 'is required');
  if (!fields.has('data') && (fields.get('raw') ?? 'null') === 'null') {
    refuse('data', 'is required. It may be any JSON value, such as {}');
  }

  for (const [field, value] of fields) {
    if (field === 'type') event.type = readText(field, value, publishedTypeFault, refuse);
    else if (field === 'data' || value === 'null') continue;
    else if (field === 'labels') event.labels = readLabels(value, refuse);
    else if (field === 'timestamp' || field === 'deliverAt') event[field] = readTimeField(field, value, refuse);
    else if (field === 'idempotencyKey') event[field] = readText(field, value, idempotencyKeyFault, refuse);
    else if (field === 'externalId') event[field] = readText(field, value, externalIdFault, refuse);
    else if (field === 'subscriptionId') event[field] = readText(field, value, subscriptionIdFault, refuse);
    else if (field === 'eraseAfter') event[field] = readEraseAfter(value, refuse);
    else if (data !== '' && data !== 'null') refuse(field, 'takes the place of data. Give only one of them');
    else readRaw(value, event, refuse);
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

export function publishedTypeFault(type: string): string | undefined {
  if (isOperational(type)) return 'must not start with "hooklane.", which is kept for Hooklane\'s own events';
  return eventTypeFault(type);
}

function readText(field: string, json: string, faultOf: (text: string) => string | undefined, refuse: Refuse): string {
  const text = stringOf(json);
  const fault = text === undefined ? 'must be a string, in double quotes' : faultOf(text);
  if (fault) refuse(field, fault);
  return text ?? '';
}

function readTimeField(field: string, json: string, refuse: Refuse): number | undefined {
  const time = readTime(stringOf(json) ?? json);
  if (typeof time === 'number') return time;
  refuse(field, time.fault);
  return undefined;
}

function readEraseAfter(json: string, refuse: Refuse): EventInput['eraseAfter'] {
  const text = stringOf(json) ?? json;
  const ms = parseDuration(text);
  if (ms !== undefined && ms <= LONGEST_ERASE_AFTER) return { ms };
  const at = readTime(text);
  if (typeof at === 'number') return { at };
  refuse('eraseAfter', 'must be a duration of up to 100 years, such as "7d", or a time such as "2030-01-31T09:00:00Z"');
  return undefined;
}

/** The text stays the JSON string that it came as, and becomes the event's data. */
function readRaw(json: string, event: EventInput, refuse: Refuse): void {
  const members = isObject(json) ? rawMembersOf(json) : undefined;
  if (!members) {
    refuse('raw', 'must be an object with text and, if you like, contentType');
    return;
  }
  const contentType = members.get('contentType') ?? 'null';
  event.raw =
    contentType === 'null' ? {} : { contentType: readText('raw.contentType', contentType, contentTypeFault, refuse) };
  event.data = members.get('text') ?? '';
  event.bytes = Buffer.byteLength(event.data);
  checkEventSize(event);
  readText('raw.text', event.data, rawTextFault, refuse);
}

/** Undefined at the first member that is unknown or repeated. */
function rawMembersOf(json: string): Map<string, string> | undefined {
  const members = new Map<string, string>();
  for (const { key, value } of eachMember(json)) {
    if ((key !== 'text' && key !== 'contentType') || members.has(key)) return undefined;
    members.set(key, value);
  }
  return members;
}

function readLabels(json: string, refuse: Refuse): Labels {
  if (!isObject(json)) {
    refuse('labels', 'must be an object of strings, such as {"region": "eu"}');
    return {};
  }
  const labels = new Map<string, LabelValue>();
  let count = 0;
  let listed = 0;
  for (const { key, value } of eachMember(json)) {
    if (++count > MAX_LABELS) {
      refuse('labels', `must have at most ${MAX_LABELS} labels`);
      break;
    }
    const nameFault = labelNameFault(key);
    if (nameFault) refuse('labels', nameFault);
    else if (labels.has(key)) refuse(`labels.${key}`, 'is given more than once. Keep one');
    else if (!isArray(value)) labels.set(key, readLabelValue(`labels.${key}`, value, refuse));
    else {
      const list = readList(`labels.${key}`, value, MAX_LISTED_VALUES - listed, refuse);
      listed += list.length;
      labels.set(key, list);
    }
  }
  // Unlike assignment, this makes `__proto__` a property like any other.
  return Object.fromEntries(labels);
}

function readLabelValue(field: string, json: string, refuse: Refuse): string {
  const text = stringOf(WHOLE_NUMBER_OR_BOOLEAN.test(json) ? `"${json}"` : json);
  const fault = text === undefined ? LABEL_VALUE_EXPECTED : labelValueFault(text);
  if (fault) refuse(field, fault);
  return text ?? '';
}

function readList(field: string, json: string, room: number, refuse: Refuse): string[] {
  const values: string[] = [];
  for (const value of eachElement(json)) {
    if (values.length === room) {
      refuse(field, `has too many values. The lists of one event may hold ${MAX_LISTED_VALUES} in all`);
      break;
    }
    values.push(readLabelValue(`${field}[${values.length}]`, value, refuse));
  }
  return values;
}
