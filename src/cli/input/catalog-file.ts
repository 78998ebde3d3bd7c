import { type EventTypeDefinition, RawJson, stringifyJson } from '../../../sdk/src/index.js';
import { eventTypeFault } from '../../core/filters/event-type.js';
import { eachElement, isArray, membersOf } from '../../core/json/members.js';
import { minifyEach } from '../../core/json/minify.js';
import { parseJson } from '../../core/json/parse.js';
import { invalidField, invalidFields, Problem } from '../../core/problems/problem.js';
import { validate } from '../../infrastructure/http/validation.js';
import { type BatchItem, isSingleJsonValue, lineItems } from '../../pipeline/intake/split-batch-body.js';
import { DataSchema } from '../../resources/event-types/data-schema.js';
import { eventTypeDefinitionSchema, RAW_KEYS } from '../../resources/event-types/event-types.schemas.js';
import { CommandError } from '../failure.js';
import { webhookEntries } from './openapi-webhooks.js';
import { yamlValues } from './yaml.js';

// What `event-types list --json` adds, so that its output can be imported.
const READ_ONLY = ['createdAt', 'updatedAt'];

// JSON starts with a bracket. A text with no line that looks like YAML is left to the JSON reader, which says what it is.
const STARTS_AS_JSON = /^\s*[[{]/;
const YAML_LINE = /^(---|-|\s*["']?[\w-]+["']?:)(\s|$)/m;

/** Reads and checks event types in JSON, JSON Lines or YAML: a list, one alone, a page of the API's, or OpenAPI `webhooks`. */
export function readCatalog(text: string): Map<string, EventTypeDefinition> {
  const catalog = new Map<string, EventTypeDefinition>();
  let place = '';
  try {
    for (const { json, path } of valuesIn(text).flatMap(unwrapped)) {
      place = `In ${path}: `;
      const [type, definition] = readEntry(json);
      if (catalog.has(type)) throw invalidField('type', `"${type}" is given more than once. Keep one`);
      catalog.set(type, definition);
    }
  } catch (error) {
    throw error instanceof Problem ? new CommandError(`${place}${error.message} Nothing was imported.`) : error;
  }
  return catalog;
}

function valuesIn(text: string): BatchItem[] {
  const isYaml = !STARTS_AS_JSON.test(text) && YAML_LINE.test(text);
  if (!isYaml && !isSingleJsonValue(text)) return [...lineItems(text)].filter((item) => item !== undefined);
  const values = isYaml
    ? yamlValues(text).map(stringifyJson)
    : [...minifyEach(text)].filter((json) => json !== undefined);
  return values.map((json, index) => ({ json, path: `entry ${index + 1}` }));
}

function unwrapped(item: BatchItem): BatchItem[] {
  const members = membersOf(item.json);
  if (members?.some(({ key }) => key === 'openapi')) {
    // JSON is YAML too, and that reader keeps the spelling of numbers.
    const entries = webhookEntries(yamlValues(item.json)[0]);
    return entries.map((entry) => ({ json: stringifyJson(entry), path: `the webhook ${JSON.stringify(entry.type)}` }));
  }
  const isEntry = members?.some(({ key }) => key === 'type');
  const list = isEntry ? item.json : (members?.find(({ key }) => key === 'data')?.value ?? item.json);
  if (!isArray(list)) return [item];
  return Array.from(eachElement(list), (json, index) => ({ json, path: `entry ${index + 1}` }));
}

function readEntry(json: string): [type: string, definition: EventTypeDefinition] {
  const members = membersOf(json)?.filter(({ key }) => !READ_ONLY.includes(key));
  if (!members) throw invalidField('it', 'must be an object, such as {"type": "email.sent", "description": "Sent."}');
  const fields = `{${members.map(({ rawKey, value }) => `${rawKey}:${value}`).join()}}`;
  const { type, schema, example, schemas, ...rest } = validate(
    eventTypeDefinitionSchema,
    parseJson(fields, new Set(RAW_KEYS)),
  );
  if (type === undefined) throw invalidField('type', 'is required');
  const fault = /^\.\.?$/.test(type) ? 'must be more than dots' : eventTypeFault(type);
  if (fault) throw invalidField('type', fault);

  const compiled = schema ? new DataSchema(schema) : undefined;
  const faults = compiled && example ? compiled.faults(example, 'example') : [];
  if (faults.length > 0) throw invalidFields(faults);
  const raw = (text: string | null | undefined): RawJson | undefined => (text ? new RawJson(text) : undefined);
  return [type, { ...rest, schema: raw(schema), example: raw(example), schemas: raw(schemas) }];
}
