// Lets what Hooklane prints of its events be published again.
import { isOperational } from '../../core/filters/event-type.js';
import { eachElement, isArray, membersOf, stringOf } from '../../core/json/members.js';
import type { BatchItem } from '../../pipeline/intake/split-batch-body.js';

// Not the idempotency key, with which the new publish would count as a repeat of the first.
const KEPT = ['type', 'labels', 'timestamp', 'deliverAt', 'externalId', 'eraseAfter', 'subscriptionId'];

/**
 * The events to publish for an item that may be a stored event, or a page of them. `onLeftOut` is called for each that
 * cannot be published again.
 */
export function asNewEvents(item: BatchItem, onLeftOut: () => void): BatchItem[] {
  if (!item.json.includes('"receivedAt":') && !item.json.includes('"nextCursor":')) return [item];
  const fields = fieldsOf(item.json);
  const data = fields.get('data') ?? 'null';
  if (fields.has('nextCursor') && isArray(data)) {
    return [...eachElement(data)].flatMap((json, index) =>
      asNewEvents({ json, path: `${item.path}, event ${index + 1}` }, onLeftOut),
    );
  }
  if (!fields.has('id') || !fields.has('receivedAt')) return [item];
  if ((fields.get('erasedAt') ?? 'null') !== 'null' || isOperational(stringOf(fields.get('type') ?? '') ?? '')) {
    onLeftOut();
    return [];
  }
  const kept = [...fields].filter(([name]) => KEPT.includes(name)).map(([name, value]) => `"${name}":${value}`);
  const contentType = fieldsOf(fields.get('raw') ?? 'null').get('contentType');
  const body = contentType === undefined ? `"data":${data}` : `"raw":{"text":${data},"contentType":${contentType}}`;
  return [{ ...item, json: `{${[...kept, body].join()}}` }];
}

function fieldsOf(json: string): Map<string, string> {
  return new Map(membersOf(json)?.map(({ key, value }) => [key, value]));
}
