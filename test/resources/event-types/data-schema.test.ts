import { DataSchema } from '../../../src/resources/event-types/data-schema.js';

const faults = (schema: unknown, data: unknown) =>
  new DataSchema(JSON.stringify(schema)).faults(JSON.stringify(data), 'data').map((e) => `${e.path} ${e.message}`);

const DRAFT_07 = 'http://json-schema.org/draft-07/schema#';
const STRING = { type: 'string' };

test.each<[unknown, unknown, string[]]>([
  [true, 1, []],
  [false, 1, ['data is not allowed by the schema']],
  [{ required: ['to', 'constructor'] }, {}, ['data.to is required', 'data.constructor is required']],
  [{ additionalProperties: false }, { cc: 1 }, ['data.cc is not allowed by the schema']],
  [{ unevaluatedProperties: false }, { cc: 1 }, ['data.cc is not allowed by the schema']],
  [{ additionalProperties: { items: STRING } }, { 2: ['a', 1] }, ['data.2[1] must be string']],
  [{ additionalProperties: STRING }, { 'a/b~': 1 }, ['data.a/b~ must be string']],
  [{ enum: ['hard', 'soft'] }, 'firm', ['data must be "hard" or "soft"']],
  [{ const: 2 }, 1, ['data must be 2']],
  [{ format: 'email' }, 'nobody', ['data must match format "email"']],
  [{ format: 'postcode', 'x-internal': true }, 'any', []],
  [{ prefixItems: [STRING] }, [1], ['data[0] must be string']],
  [{ $schema: DRAFT_07, items: [STRING] }, [1], ['data[0] must be string']],
  [{ $schema: 'https://json-schema.org/draft-07/schema', items: [STRING] }, ['a', 1], []],
  [{ $ref: '#/$defs/id', $defs: { id: STRING } }, 1, ['data must be string']],
  [{ type: 'array', items: { $ref: '#' } }, [[[1]]], ['data[0][0][0] must be array']],
  [{ $async: true, ...STRING }, 1, ['data must be string']],
  [{ if: STRING, then: { $ref: '#' } }, 'a', [expect.stringContaining('data cannot be checked')]],
])('%j judges %j', (schema, data, expected) => {
  expect(faults(schema, data)).toEqual(expected);
});

test('large data gets only its first fault', () => {
  expect(faults({ items: STRING }, Array(100_000).fill(0))).toEqual(['data[0] must be string']);
});

test('schemas may share an $id, and cannot refer to each other', () => {
  const $id = 'urn:example:event';
  expect(faults({ $id, ...STRING }, 1)).toEqual(['data must be string']);
  expect(faults({ $id, type: 'number' }, 1)).toEqual([]);
  expect(() => faults({ $ref: $id }, 1)).toThrow('which is not in it');
});

test.each<[unknown, string]>([
  ['object', 'schema must be a JSON Schema'],
  [[], 'schema must be a JSON Schema'],
  [{ properties: { to: { type: 'text' } } }, 'schema.properties.to.type must be'],
  [{ required: 'to' }, 'schema.required must be array'],
  [{ $schema: 'http://json-schema.org/draft-04/schema#' }, 'schema.$schema must be'],
  [{ pattern: '(' }, 'schema cannot be compiled'],
  [{ $ref: '#/$defs/missing' }, 'schema refers to "#/$defs/missing"'],
  [{ $ref: '#' }, 'leads back to itself'],
  [{ $defs: { a: { $id: 'urn:example:a', ...STRING }, b: { $id: 'urn:example:a' } } }, 'schema cannot be compiled'],
])('%j is refused', (schema, message) => {
  const problem = expect.objectContaining({ status: 422, message: expect.stringContaining(message) });
  expect(() => faults(schema, null)).toThrow(problem);
});
