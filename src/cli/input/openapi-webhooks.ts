// Turns the `webhooks` of an OpenAPI document into entries of a catalog.
import { unescape } from 'node:querystring';
import { RawJson } from '../../../sdk/src/index.js';
import { invalidField } from '../../core/problems/problem.js';

type Members = Record<string, unknown>;

const METHODS = ['post', 'put', 'patch', 'get', 'delete'];
// These hold data, in which a member named `$ref` is no reference.
const DATA_KEYWORDS = ['example', 'examples', 'default', 'const', 'enum'];
// These hold schemas by name, and a name may be that of a keyword.
const NAMED_SCHEMAS = ['properties', 'patternProperties', 'dependentSchemas', '$defs'];

const isMembers = (value: unknown): value is Members =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof RawJson);
const first = (list: unknown): unknown => (Array.isArray(list) ? list[0] : undefined);

/** Each entry has the webhook's name as its type. */
export function webhookEntries(document: unknown): Members[] {
  const root = isMembers(document) ? document : {};
  const webhooks = root.webhooks ?? root['x-webhooks'];
  if (!isMembers(webhooks)) throw invalidField('The OpenAPI document', 'has no webhooks or x-webhooks');
  return Object.entries(webhooks).map(([type, item]) => {
    const path = resolved(root, item);
    const operation = resolved(root, path[METHODS.find((method) => method in path) ?? '']);
    return {
      type,
      description: operation.description ?? operation.summary ?? path.description ?? path.summary ?? '',
      group: first(operation.tags),
      deprecated: operation.deprecated,
      ...payloadOf(root, resolved(root, operation.requestBody)),
    };
  });
}

function payloadOf(root: Members, { content }: Members): { schema?: unknown; example?: unknown } {
  const [, found] = Object.entries(resolved(root, content)).find(([name]) => /[/+]json\b/i.test(name)) ?? [];
  const media = resolved(root, found);
  const body = resolved(root, media.schema);
  const example =
    media.example ?? resolved(root, Object.values(resolved(root, media.examples))[0]).value ?? exampleIn(body);
  const { type, data } = resolved(root, body.properties);
  // A catalog describes an event's data. The envelope around it is the format's.
  if (type === undefined || data === undefined) return { schema: selfContained(root, media.schema), example };
  return {
    schema: selfContained(root, data),
    example: (isMembers(example) ? example.data : undefined) ?? exampleIn(resolved(root, data)),
  };
}

function exampleIn(schema: Members): unknown {
  return schema.example ?? first(schema.examples);
}

/** A copy of a schema, with all that it refers to in its `$defs`. */
function selfContained(root: Members, schema: unknown): unknown {
  const names = new Map<string, string>();
  const definitions = new Map<string, unknown>();
  const define = (reference: string): string => {
    let name = names.get(reference);
    if (name === undefined) {
      const last = (reference.split('/').at(-1) ?? '').replace(/[^\w.-]/g, '_');
      name = [...names.values()].includes(last) ? `${last}_${names.size}` : last;
      names.set(reference, name);
      definitions.set(name, copy(target(root, reference)));
    }
    return `#/$defs/${name}`;
  };
  const copy = (value: unknown, holdsNames = false): unknown => {
    if (Array.isArray(value)) return value.map((item) => copy(item));
    if (!isMembers(value)) return value;
    const members = Object.entries(value).map(([key, member]) => {
      if (holdsNames) return [key, copy(member)];
      if (key === '$ref' && typeof member === 'string') return [key, define(member)];
      return [key, DATA_KEYWORDS.includes(key) ? member : copy(member, NAMED_SCHEMAS.includes(key))];
    });
    return Object.fromEntries(members);
  };
  const isOnlyReference = isMembers(schema) && Object.keys(schema).join() === '$ref';
  const result = copy(isOnlyReference ? resolved(root, schema) : schema);
  // The schema's own `$defs` can go, since whatever refers to one of them has had it copied.
  return isMembers(result) && definitions.size > 0 ? { ...result, $defs: Object.fromEntries(definitions) } : result;
}

/** The object that a value is or refers to, or an empty one. */
function resolved(root: Members, value: unknown, seen: string[] = []): Members {
  if (!isMembers(value)) return {};
  const { $ref } = value;
  if (typeof $ref !== 'string') return value;
  if (seen.includes($ref)) throw invalidField(`The $ref ${JSON.stringify($ref)}`, 'leads back to itself');
  return resolved(root, target(root, $ref), [...seen, $ref]);
}

function target(root: Members, reference: string): unknown {
  const name = `The $ref ${JSON.stringify(reference)}`;
  if (!reference.startsWith('#/')) throw invalidField(name, 'leads outside the file. Bundle the document into one');
  let value: unknown = root;
  for (const part of reference.slice(2).split('/')) {
    const key = unescape(part).replaceAll('~1', '/').replaceAll('~0', '~');
    const hasKey = typeof value === 'object' && value !== null && Object.hasOwn(value, key);
    if (!hasKey) throw invalidField(name, 'leads nowhere');
    value = (value as Members)[key];
  }
  return value;
}
