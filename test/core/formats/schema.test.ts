import { z } from 'zod';
import {
  batchSchema,
  breakerSchema,
  maxPayloadBytesSchema,
  timeoutSchema,
} from '../../../src/core/formats/delivery-options.js';
import { formatSchema } from '../../../src/core/formats/format.js';
import { successCodesSchema } from '../../../src/core/formats/success-codes.js';
import { builtIn, FORMAT_NAMES } from './rendering.js';

const faults = (schema: z.ZodType, input: unknown) =>
  schema.safeParse(input).error?.issues.map(({ path, message }) => `${path.join('.')} ${message}`.trim());

const signature = (fields: object) => ({ signatures: [{ header: 'X-Signature', ...fields }] });
const nested = (depth: number): unknown => (depth ? [nested(depth - 1)] : '{data}');

test.each(FORMAT_NAMES)('%s can be saved again as it is shown', (name) => {
  const shown = JSON.stringify(builtIn(name));
  expect(JSON.stringify(formatSchema.parse(JSON.parse(shown)))).toBe(shown);
});

test('as JSON Schema, a format needs only its signatures', () => {
  expect(z.toJSONSchema(formatSchema, { io: 'input' })).toMatchObject({
    required: ['signatures'],
    additionalProperties: false,
  });
  expect(z.toJSONSchema(formatSchema, { io: 'output' }).required).toContain('envelope');
});

test.each([
  [{ signatures: undefined }, 'signatures must be a list of signatures'],
  [{ signatures: [] }, 'signatures must list at least one signature'],
  [{ signatures: [1, 2, 3, 4, 5].map((n) => ({ header: `S${n}` })) }, 'signatures must list at most 4'],
  [{ algorithm: 'md5' }, 'algorithm must be one of "hmac-sha256", "hmac-sha512", "ed25519"'],
  [{ signatures: [{}] }, 'signatures.0.header is required'],
  [signature({ header: 'X Signature' }), 'signatures.0.header must be a header name'],
  [signature({ header: 'Content-Length' }), 'signatures.0.header must not be Content-Length, which Hooklane sets'],
  [signature({ header: 'User-Agent' }), 'signatures.0.header must not be User-Agent'],
  [signature({ signed: '{id}' }), 'signatures.0.signed must contain {body} exactly once'],
  [signature({ signed: '{{body}}' }), 'signatures.0.signed must contain {body} exactly once'],
  [signature({ signed: '{body}{body}' }), 'signatures.0.signed must contain {body} exactly once'],
  [signature({ signed: '{now.second}.{body}' }), 'placeholder "{now.second}". Did you mean {now.seconds}?'],
  [signature({ signed: '{whatever}.{body}' }), 'Choose from id, tenant,'],
  [signature({ signed: '{id.{body}' }), 'signatures.0.signed has a "{" with no partner'],
  [signature({ value: 'v1=' }), 'signatures.0.value must contain {signature} exactly once'],
  [signature({ separator: '\r\n' }), 'signatures.0.separator must hold only printable ASCII'],
  [signature({ separator: '' }), 'signatures.0.separator must not be empty'],
  [{ ...signature({ key: 'decoded' }), secret: { encoding: 'uuid' } }, 'signatures.0.key can be "decoded" only when'],
  [{ ...signature({ key: 'decoded' }), algorithm: 'ed25519' }, 'signatures.0.key applies only to HMAC'],
  [{ signatures: [{ header: 'S' }, { header: 'S' }] }, 'signatures.1.header is shared with an earlier signature'],
  [{ publicKeyPrefix: 'pk_' }, 'publicKeyPrefix applies only when the algorithm is "ed25519"'],
  [{ secret: { prefix: 'whsk_' } }, 'secret.prefix must not start with "whsk_"'],
  [{ secret: { bytes: 8 } }, 'secret.bytes must be a whole number from 16 to 64'],
  [{ headers: { 'x-signature': '1' } }, 'headers.x-signature is already a header of this format'],
  [{ headers: { A: '1', a: '2' } }, 'headers.a is already a header of this format'],
  [{ headers: { Host: 'a' } }, 'headers.Host must not be Host'],
  [{ headers: { A: 'a\r\nB: b' } }, 'headers.A must hold only printable ASCII'],
  [{ headers: { A: 1 } }, 'headers.A must be a string'],
  [{ headers: { A: 'a'.repeat(257) } }, 'headers.A must be at most 256 characters'],
  [{ headers: { A: '{data.to}' } }, 'headers.A uses {data.to}, which only envelopes may use'],
  [
    { headers: Object.fromEntries(Array.from({ length: 21 }, (_, n) => [`H${n}`, ''])) },
    'headers must have at most 20',
  ],
  [{ contentType: 'json' }, 'contentType must be a media type'],
  [{ envelope: 7 }, 'envelope must be a JSON template'],
  [{ envelope: { a: [{ b: '{event.typ}' }] } }, 'envelope.a.0.b has the unknown placeholder "{event.typ}"'],
  [{ envelope: { a: '{key.id}' } }, 'envelope.a uses {key.id}, which only headers and signatures may use'],
  [{ envelope: { '...': '{tenant}' } }, 'envelope.... must be "{data}"'],
  [{ envelope: { a: 'a'.repeat(4096) } }, 'envelope must be at most 4,096 bytes'],
  [{ envelope: nested(17) }, 'must not be nested more than 16 levels deep'],
  [{ batch: { wrapper: { items: [] } } }, 'batch.wrapper must have "{events}" as a value exactly once'],
  [{ batch: { wrapper: ['{events}', '{events}'] } }, 'batch.wrapper must have "{events}" as a value exactly once'],
  [{ batch: { wrapper: { '{events}': 1 } } }, 'batch.wrapper must have "{events}" as a value exactly once'],
  [{ batch: { wrapper: ['{events}', '{event.id}'] } }, 'batch.wrapper.1 uses {event.id}, which only envelopes,'],
  [{ batch: null, defaults: { batch: {} } }, 'defaults.batch must be left out'],
  [{ defaults: { retry: { schedule: 'daily' } } }, 'defaults.retry.schedule must be the name of a ladder'],
  [{ description: 'a\0' }, 'description must not contain a NUL'],
  [{ signature: {} }, '"signature"'],
])('refuses a format (%#) with one message that names the fault', (fields, message) => {
  expect(faults(formatSchema, { ...signature({}), ...fields })).toEqual([expect.stringContaining(message)]);
});

describe('delivery options', () => {
  const NOT_CODES = 'must be "2xx" or "200", or a list of statuses from 200 to 599 and classes, such as ["2xx", 302]';

  test('a batch has defaults, and a breaker has none', () => {
    expect(batchSchema.parse({})).toEqual({ maxEvents: 500, maxWait: '30s', encoding: 'json' });
    expect(breakerSchema.parse({ window: '1m' })).toEqual({ window: '1m' });
  });

  test('200 may be written as a number', () => {
    expect([200, '200', '2xx'].map((codes) => successCodesSchema.parse(codes))).toEqual(['200', '200', '2xx']);
    expect(successCodesSchema.parse(['2xx', '302', 302])).toEqual(['2xx', 302]);
  });

  test.each([
    ['maxEvents must be a whole number from 1 to 500', batchSchema, { maxEvents: 501 }],
    ['maxEvents must be a whole number from 1 to 500', batchSchema, { maxEvents: 1.5 }],
    ['maxWait must be at most 1h', batchSchema, { maxWait: '2h' }],
    ['encoding must be "json" or "jsonl"', batchSchema, { encoding: 'xml' }],
    ['must be at most 60s', timeoutSchema, '61s'],
    [NOT_CODES, successCodesSchema, 201],
    ['must list at least one status', successCodesSchema, []],
    ['1 must be a status from 200 to 599, or a class such as "2xx"', successCodesSchema, ['2xx', 100]],
    [NOT_CODES, successCodesSchema, ['20x']],
    [NOT_CODES, successCodesSchema, [200.5]],
    ['must be a whole number from 100 to 5,242,880', maxPayloadBytesSchema, 99],
    ['failureRate must be a number above 0 and at most 1, such as 0.95', breakerSchema, { failureRate: 95 }],
  ])('%s', (message, schema, input) => {
    expect(faults(schema, input)).toEqual([message]);
  });
});
