import { type EventTypeDefinition, RawJson } from '../../../sdk/src/index.js';
import { type BatchItem, isOneValue, lineItems } from '../../events/batch-items.js';
import { eachElement, isArray, membersOf, stringOf } from '../../json/members.js';
import { minifyJson } from '../../json/minify.js';
import { invalidField } from '../../problems/problem.js';

export interface CatalogEntry {
  type: string;
  definition: EventTypeDefinition;
}

// What `event-types list --json` adds, so that its output can be imported.
const READ_ONLY = ['createdAt', 'updatedAt'];

/** Reads an array of event types, a page of the API's list, one event type, or JSON Lines. */
export function readCatalog(text: string): CatalogEntry[] {
  const values = isOneValue(text) ? [{ json: minifyJson(text), path: 'The file' }] : [...lineItems(text)];
  const entries = new Map<string, CatalogEntry>();
  for (const { json, path } of values.flatMap(unwrapped)) {
    const members = membersOf(json) ?? [];
    const type = stringOf(members.find(({ key }) => key === 'type')?.value ?? '');
    if (!type || /^\.\.?$/.test(type) || /\p{Cs}/u.test(type)) {
      throw invalidField(path, 'must be an object with a type, such as {"type": "email.sent", "description": "…"}');
    }
    if (entries.has(type)) throw invalidField(path, `repeats the type "${type}". Keep one`);
    const fields = members.filter(({ key }) => !READ_ONLY.includes(key));
    const definition = Object.fromEntries(fields.map(({ key, value }) => [key, new RawJson(value)]));
    entries.set(type, { type, definition: definition as unknown as EventTypeDefinition });
  }
  return [...entries.values()];
}

function unwrapped(item: BatchItem): BatchItem[] {
  const members = membersOf(item.json);
  const isEntry = members?.some(({ key }) => key === 'type');
  const list = isEntry ? item.json : (members?.find(({ key }) => key === 'data')?.value ?? item.json);
  return isArray(list)
    ? Array.from(eachElement(list), (json, index) => ({ json, path: `Entry ${index + 1}` }))
    : [item];
}
