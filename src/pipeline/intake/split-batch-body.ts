import { eachElement, eachMember, isArray, isObject } from '../../core/json/members.js';
import { minifyEach, minifyInSteps } from '../../core/json/minify.js';
import type { TextOrigin } from '../../core/json/syntax-problem.js';
import { invalidField } from '../../core/problems/problem.js';
import { shownName } from './parse-event.js';

export interface BatchItem {
  /** Minified JSON, not yet known to be an event. */
  json: string;
  path: string;
}

// An event's envelope and whatever holds it do not count toward the nesting of its data.
const WRAPPERS = { line: 1, array: 2, object: 3 };

const STARTS_AS_ARRAY = /^\s*\[/;
const STARTS_AS_OBJECT = /^\s*\{\s*"events"\s*:/;
// No line of JSON Lines ends in a comma, a colon or an opening bracket, so this is one object that spans lines.
const STARTS_INDENTED = /^\s*\{(?:[^\r\n]*[,:[{])?[ \t]*[\r\n]/;

/** Whether a text with this first line is one JSON value, which cannot be read line by line. */
export function isSingleJsonValue(start: string): boolean {
  return [STARTS_AS_ARRAY, STARTS_AS_OBJECT, STARTS_INDENTED].some((shape) => shape.test(start));
}

/**
 * The items of a batch in any of its three shapes, one at a time so that the caller can stop at its limit. Undefined
 * comes between the steps of a long text.
 */
export function* batchItems(text: string): Generator<BatchItem | undefined, void> {
  if (STARTS_AS_ARRAY.test(text)) yield* arrayItems(yield* minifyInSteps(text, { wrappers: WRAPPERS.array }));
  else if (STARTS_AS_OBJECT.test(text)) yield* objectItems(yield* minifyInSteps(text, { wrappers: WRAPPERS.object }));
  else if (STARTS_INDENTED.test(text)) yield* unwrapped(indentedItems(text));
  else yield* unwrapped(lineItems(text));
}

/** The objects of a text in which each spans lines, as `jq` prints them. */
function* indentedItems(text: string): Generator<BatchItem | undefined, void> {
  let index = 0;
  for (const json of minifyEach(text, { wrappers: WRAPPERS.line })) {
    yield json === undefined ? json : { json, path: `events[${index++}]` };
  }
}

/** A first item can turn out to be a whole batch, when another field comes before `events`. */
function* unwrapped(items: Iterable<BatchItem | undefined>): Generator<BatchItem | undefined, void> {
  let isFirst = true;
  for (const item of items) {
    if (item && isFirst && isBatchWrapper(item.json)) yield* objectItems(item.json);
    else yield item;
    if (item) isFirst = false;
  }
}

/** Whether this is a batch's `{"events": …}` and not an event with a stray field of that name. */
export function isBatchWrapper(json: string): boolean {
  if (!isObject(json)) return false;
  let hasEvents = false;
  for (const { key } of eachMember(json)) {
    if (key === 'type') return false;
    hasEvents ||= key === 'events';
  }
  return hasEvents;
}

function* arrayItems(array: string): Generator<BatchItem, void> {
  let index = 0;
  for (const json of eachElement(array)) yield { json, path: `events[${index++}]` };
}

function* objectItems(object: string): Generator<BatchItem | undefined, void> {
  if (!isBatchWrapper(object)) {
    yield { json: object, path: 'events[0]' };
    return;
  }
  yield;
  let events: string | undefined;
  for (const { key, value } of eachMember(object)) {
    if (key !== 'events') throw invalidField(shownName(key), 'is not a known field. A batch has only events');
    if (events !== undefined) throw invalidField(key, 'is given more than once. Keep one');
    events = value;
  }
  if (events === undefined || !isArray(events)) throw invalidField('events', 'must be an array of events');
  yield;
  yield* arrayItems(events);
}

/** The values of JSON Lines, with undefined between the steps of a long one. `start` places the text within a longer input. */
export function* lineItems(
  text: string,
  start: TextOrigin = { position: 0, line: 1 },
): Generator<BatchItem | undefined, void> {
  // Skips blank lines, and the byte-order marks that joining files leaves at the start of a line.
  const content = /[^\s\ufeff][^\r\n]*/g;
  let { line } = start;
  let lineStart = 0;
  let counted = 0;
  for (let match = content.exec(text); match; match = content.exec(text)) {
    for (; counted < match.index; counted++) {
      const character = text[counted];
      if (character === '\n' || (character === '\r' && text[counted + 1] !== '\n')) line++;
      if (character !== ' ' && character !== '\t') lineStart = counted + 1;
    }
    counted = content.lastIndex;
    const origin = { position: start.position + lineStart, line };
    let items = 0;
    for (const json of minifyEach(text.slice(lineStart, counted), { wrappers: WRAPPERS.line, origin })) {
      yield json === undefined ? json : { json, path: ++items === 1 ? `line ${line}` : `line ${line}, item ${items}` };
    }
  }
}
