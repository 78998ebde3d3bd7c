// Reads publish requests by slicing their text, so that `data` is never parsed and written again.
import { isUtf8 } from 'node:buffer';
import type { Steps } from '../../core/flow/steps.js';
import { isArray } from '../../core/json/members.js';
import { minifyInSteps } from '../../core/json/minify.js';
import { type FieldError, invalidField, invalidFields, Problem } from '../../core/problems/problem.js';
import { type EventInput, idempotencyKeyFault } from './event-fields.js';
import { parseEventObject } from './parse-event.js';
import { batchItems, isBatchWrapper } from './split-batch-body.js';

// A batch is one commit, and this many keep it short enough not to hold up the publishes that share it.
export const MAX_BATCH_EVENTS = 1000;

export function* parseEvent(text: string, idempotencyKeyHeader?: string): Steps<EventInput> {
  const json = yield* minifyInSteps(text, { wrappers: 1 });
  const errors: FieldError[] = [];
  const event = parseEventObject(json, '', errors);
  if (!event) {
    const isBatch = isArray(json) || isBatchWrapper(json);
    if (isBatch) throw invalidField('', 'must be one event. Send several to this path with /batch added');
    throw invalidFields(errors);
  }

  const key = readKeyHeader(idempotencyKeyHeader);
  if (key !== undefined && (event.idempotencyKey ??= key) !== key) {
    throw invalidField('idempotencyKey', 'differs from the Idempotency-Key header. Send only one of them');
  }
  return event;
}

/** Reads `{"events": […]}`, a bare array or JSON Lines. A header key `k` gives the keys `k[0]`, `k[1]` and so on. */
export function* parseEventBatch(text: string, idempotencyKeyHeader?: string): Steps<EventInput[]> {
  const key = readKeyHeader(idempotencyKeyHeader);
  const errors: FieldError[] = [];
  const events: EventInput[] = [];
  let index = 0;
  for (const item of batchItems(text)) {
    yield;
    if (!item) continue;
    if (index === MAX_BATCH_EVENTS) throw tooManyEvents();
    const event = parseEventObject(item.json, item.path, errors);
    if (event && key !== undefined) event.idempotencyKey ??= `${key}[${index}]`;
    if (event) events.push(event);
    index++;
  }
  if (errors.length > 0) throw invalidFields(errors);
  if (events.length === 0) throw invalidField('events', 'must hold at least one event');
  return events;
}

export function readKeyHeader(header: string | undefined): string | undefined {
  if (!header) return undefined;
  // Node reads header bytes as Latin-1. A key sent as UTF-8 must equal the same key in a body.
  const bytes = Buffer.from(header, 'latin1');
  const key = (isUtf8(bytes) && bytes.toString('latin1') === header ? bytes.toString() : header).trim();
  const fault = idempotencyKeyFault(key);
  if (fault) throw invalidField('Idempotency-Key', fault);
  return key;
}

function tooManyEvents(): Problem {
  const limit = MAX_BATCH_EVENTS.toLocaleString('en');
  return new Problem(
    413,
    'too_many_events',
    `The batch is over the limit of ${limit} events. Split it into smaller ones.`,
  );
}
