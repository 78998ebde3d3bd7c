import type { JsonSchema } from './json-schema.js';

/** A copy of a schema, in which `map` has replaced each schema directly inside it. `key` is a property's name. */
export function mapInnerSchemas(schema: JsonSchema, map: (inner: JsonSchema, key?: string) => JsonSchema): JsonSchema {
  const { properties, items, additionalProperties, anyOf, oneOf } = schema;
  const mapped = { ...schema };
  if (properties) {
    const entries = Object.entries(properties as Record<string, JsonSchema>);
    mapped.properties = Object.fromEntries(entries.map(([key, inner]) => [key, map(inner, key)]));
  }
  if (items) mapped.items = map(items as JsonSchema);
  if (typeof additionalProperties === 'object') mapped.additionalProperties = map(additionalProperties);
  if (anyOf) mapped.anyOf = anyOf.map((inner) => map(inner));
  if (oneOf) mapped.oneOf = oneOf.map((inner) => map(inner));
  return mapped;
}

export const isNull = (schema: JsonSchema): boolean => schema.type === 'null';

/** A schema that admits the same values, in words that generators of clients read rightly. */
export function portableSchema(source: JsonSchema): JsonSchema {
  const schema = flattenUnion(splitMixedEnum(mapInnerSchemas(source, portableSchema)));
  // Generators make code of a default, and fail on one that is not a plain value of one type.
  if (schema.anyOf ?? typeof schema.default === 'object') delete schema.default;
  // Without it, Go gets a float32.
  if ([schema.type].flat().includes('number')) schema.format ??= 'double';
  // ogen knows only OpenAPI 3.0's `exclusiveMinimum`, which is a boolean.
  if (typeof schema.exclusiveMinimum === 'number') {
    Object.assign(schema, { minimum: schema.exclusiveMinimum, not: { const: schema.exclusiveMinimum } });
    delete schema.exclusiveMinimum;
  }
  for (const [key, property] of Object.entries((schema.properties ?? {}) as Record<string, JsonSchema>)) {
    // oapi-codegen would send a field that was never set as `null`, which in a change means "reset it".
    if (admitsNull(property) && !schema.required?.includes(key)) property['x-omitempty'] = true;
  }
  return schema;
}

/** A parameter that takes one value or several is a list: in a URL, a list of one is written as the one value is. */
export function portableParameter(source: JsonSchema): JsonSchema {
  const { anyOf, ...rest } = portableSchema(source);
  const list = anyOf?.find(({ type }) => type === 'array');
  return { ...(list ?? (anyOf && { anyOf })), ...rest };
}

function admitsNull(schema: JsonSchema): boolean {
  return [schema.type].flat().includes('null') || (schema.anyOf?.some(isNull) ?? false);
}

/** An enum becomes a type of its language, so its values must be of one type. */
function splitMixedEnum(schema: JsonSchema): JsonSchema {
  const { enum: values, ...rest } = schema;
  if (!values || schema.type) return schema;
  const typeOf = (value: unknown): string =>
    value === null ? 'null' : Number.isInteger(value) ? 'integer' : typeof value;
  const members = [...new Set(values.map(typeOf))].map((type) =>
    type === 'null' ? { type } : { type, enum: values.filter((value) => typeOf(value) === type) },
  );
  return { ...rest, anyOf: members as JsonSchema[] };
}

function flattenUnion(schema: JsonSchema): JsonSchema {
  if (!schema.anyOf) return schema;
  const isBareUnion = (member: JsonSchema): boolean => Object.keys(member).length === 1;
  return { ...schema, anyOf: schema.anyOf.flatMap((member) => (isBareUnion(member) && member.anyOf) || [member]) };
}
