// Finds the members of answers that hold a user's own JSON, which the SDK hands over as RawJson.

// Any other member without a type is null when it is not set. `changes` has a type, but quotes users' JSON.
const NEVER_NULL = new Set(['Event.data', 'EventWithDeliveries.data', 'AuditEntry.changes']);
// The document has no place for the schema of a stream's items.
const STREAMED = { streamEvents: 'Event', streamAttempts: 'Attempt' };

const isUntyped = (schema) => !['type', '$ref', 'anyOf', 'oneOf', 'allOf', 'enum'].some((keyword) => keyword in schema);

/** Returns the `RawShape` of an operation's answer, if it has one, and marks each such member with `x-raw`. */
export function markRawMembers(document, { operationId, responses }) {
  const success = Object.entries(responses).find(([status]) => status.startsWith('2'))[1];
  const answer =
    operationId in STREAMED ? { $ref: STREAMED[operationId] } : success.content?.['application/json']?.schema;
  return answer && shapeOf(answer, '');

  function shapeOf(schema, name) {
    if (NEVER_NULL.has(name)) return (schema['x-raw'] = 'raw');
    if (isUntyped(schema)) return (schema['x-raw'] = 'raw-or-null');
    if (schema.$ref) {
      const target = schema.$ref.split('/').at(-1);
      return shapeOf(document.components.schemas[target], target);
    }
    const inner = schema.items ? [schema.items] : (schema.anyOf ?? schema.oneOf);
    if (inner) return inner.map((part) => shapeOf(part, name)).find(Boolean);
    const members = Object.entries(schema.properties ?? {})
      .map(([key, member]) => [key, shapeOf(member, `${name}.${key}`)])
      .filter(([, shape]) => shape);
    return members.length > 0 ? Object.fromEntries(members) : undefined;
  }
}

export function operationsOf(document) {
  return Object.entries(document.paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, operation]) => ({ path, method: method.toUpperCase(), ...operation })),
  );
}
