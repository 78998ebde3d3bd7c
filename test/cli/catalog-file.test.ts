import { stringifyJson } from '../../sdk/src/index.js';
import { readCatalog } from '../../src/cli/input/catalog-file.js';

const read = (text: string) => stringifyJson(Object.fromEntries(readCatalog(text)));

const YAML = `# Our events
- type: invoice.paid
  description: |-
    Paid.
    In full.
  version: 1.10
  example: {id: 8202522731445525542, total: 10.50, due: 2026-03-04, country: NO, 7: true}
`;
const AS_JSON =
  '{"invoice.paid":{"description":"Paid.\\nIn full.","version":"1.10",' +
  '"example":{"7":true,"id":8202522731445525542,"total":10.50,"due":"2026-03-04","country":"NO"}}}';

test.each(['\n', '\r\n', '\r'])('YAML keeps the spelling of its numbers, with the line end %j', (end) => {
  expect(read(YAML.replaceAll('\n', end))).toBe(AS_JSON);
});

test.each([
  ['documents of YAML', '---\ntype: a\ndescription: A\nversion: 1\n---\ntype: b\ndescription: B\n---\n'],
  ['indented objects', '{\n"type": "a", "description": "A", "version": 1}\n{\n"type": "b", "description": "B"}'],
  ['objects on one line', '{"type":"a","description":"A","version":"1"}{"type":"b","description":"B"}'],
])('a catalog may be %s', (_, text) => {
  expect(read(text)).toBe('{"a":{"description":"A","version":"1"},"b":{"description":"B"}}');
});

const json = (schema: object, more = {}) => ({ content: { 'application/json': { schema, ...more } } });
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const openApi = (webhooks: object, schemas = {}) =>
  JSON.stringify({ openapi: '3.1.0', webhooks, components: { schemas } }, null, '\t');

test("OpenAPI's webhooks bring the schemas that they refer to, and lose their envelope", () => {
  const part = { type: 'object', properties: { default: ref('Id'), parts: { type: 'array', items: ref('Part') } } };
  const envelope = { type: 'object', properties: { type: { type: 'string' }, data: ref('Part') } };
  const example = { default: 1, parts: [{ default: 2 }] };
  const text = openApi(
    {
      'part.made': { post: { summary: 'Made.', tags: ['Parts'], requestBody: json(ref('Part'), { example }) } },
      'part.sold': {
        post: {
          description: 'Sold.',
          deprecated: true,
          requestBody: json(envelope, { examples: { one: { value: { type: 'part.sold', data: example } } } }),
        },
      },
      ping: { post: {} },
    },
    { Part: part, Id: { type: 'integer' }, Unused: { type: 'string' } },
  );
  const local = JSON.parse(JSON.stringify(part).replaceAll('components/schemas', '$$defs'));
  const schema = { ...local, $defs: { Id: { type: 'integer' }, Part: local } };
  expect(JSON.parse(read(text))).toEqual({
    'part.made': { description: 'Made.', group: 'Parts', schema, example },
    'part.sold': { description: 'Sold.', deprecated: true, schema, example },
    ping: { description: '' },
  });
  expect(() => read(text.replace('"default": 2', '"default": "x"'))).toThrow('In the webhook "part.made": example');
});

test('OpenAPI may be YAML', () => {
  const text = 'openapi: 3.0.3\nx-webhooks:\n  a:\n    post:\n      summary: A\n';
  expect(read(text)).toBe('{"a":{"description":"A"}}');
});

const referring = ($ref: string) => openApi({ a: { post: { requestBody: json({ $ref }) } } }, { Loop: ref('Loop') });

test.each([
  ['type,description\r\na,Sent: once\r\n', 'looks like CSV'],
  ['- type: a\n  type: b\n', 'The YAML cannot be read: Map keys must be unique at line 2'],
  ['type: a\nexample: &self [*self]\n', 'circular'],
  ['type: a\nexample: .inf\n', 'Infinity'],
  ['type: a\ndescription: A\nversion: [1]\n', 'version must be a string'],
  ['{"openapi": "3.1.0", "paths": {}}', 'has no webhooks'],
  [referring('parts.yaml#/Part'), 'leads outside the file'],
  [referring('#/components/schemas/Gone'), 'leads nowhere'],
  [referring('#/components/schemas/Loop'), 'leads back to itself'],
])('a file that cannot be read is refused with the cause (%#)', (text, cause) => {
  expect(() => read(text)).toThrow(cause);
});
