import fc from 'fast-check';
import { runToEnd } from '../../../src/core/flow/steps.js';
import * as inSteps from '../../../src/pipeline/intake/parse-publish-request.js';
import { publishBatchSchema, publishEventSchema } from '../../../src/pipeline/intake/publish.schemas.js';
import { document, SEEDED } from '../../core/json/documents.js';
import { refusalOf } from './refusal.js';

const parseEvent = (text: string, key?: string) => runToEnd(inSteps.parseEvent(text, key));
const parseEventBatch = (text: string, key?: string) => runToEnd(inSteps.parseEventBatch(text, key));
const event = (fields: object = {}) => JSON.stringify({ type: 'a', data: {}, ...fields });
const withData = (data: string) => `{"type":"a","data":${data}}`;
const labels = (count: number) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`l${index}`, 'v']));

const SHAPES: [string, (events: string[]) => string][] = [
  ['JSON Lines', (events) => events.join('\n')],
  ['JSON Lines that lost its line ends', (events) => events.join('')],
  ['indented objects', (events) => events.map((json) => `{\n  ${json.slice(1)}\n`).join('')],
  ['an array', (events) => `[${events.join()}]`],
  ['an object', (events) => `{"events":[${events.join()}]}`],
];

describe('an event', () => {
  it.each([
    '{"b":1,"10":2,"2":3,"a":1.10,"id":8202522731445525542}',
    '{"s":"a\\u0000b","z":"é😊"}',
    '"\\ud800"',
    'null',
  ])('keeps the data %s byte for byte', (data) => {
    expect(parseEvent(withData(data))).toMatchObject({ data, bytes: Buffer.byteLength(data) });
    for (const [, shape] of SHAPES) expect(parseEventBatch(shape([withData(data)]))[0].data).toBe(data);
  });

  it('loses only the whitespace between the tokens of any data', () => {
    fc.assert(
      fc.property(document, ({ loose, minified }) => {
        expect(parseEvent(`{ "data": ${loose}, "type": "a" }`).data).toBe(minified);
      }),
      SEEDED,
    );
  });

  it('is refused with the position when it is cut off', () => {
    const problem = refusalOf(() => parseEvent('{"data":""'));
    expect(problem).toMatchObject({ status: 400, code: 'invalid_json' });
    expect(problem.message).toContain('position 10 (line 1, column 11)');
  });

  it.each(['email.opened', 'Contact.Added', 'messageNew', 'soft bounce', '😊'.repeat(255)])(
    'may have the type %#',
    (type) => {
      expect(parseEvent(event({ type })).type).toBe(type);
    },
  );

  it('takes null for an optional field as absent', () => {
    const nulls = { labels: null, timestamp: null, deliverAt: null, idempotencyKey: null };
    expect(parseEvent(event(nulls))).toEqual(parseEvent(event()));
  });

  it('takes whole numbers and booleans in labels as their text', () => {
    const { labels } = parseEvent('{"type":"a","data":1,"labels":{"id":8202522731445525542,"any":[-1,true]}}');
    expect(labels).toEqual({ id: '8202522731445525542', any: ['-1', 'true'] });
  });

  it('may have 32 labels, of any name', () => {
    expect(parseEvent(event({ labels: labels(32) })).labels).toEqual(labels(32));
    const read = parseEvent('{"type":"a","data":1,"labels":{"__proto__":"x"}}');
    expect(Object.entries(read.labels)).toEqual([['__proto__', 'x']]);
  });

  it.each([
    [event({ type: 'a\0' }), 'type', 'NUL'],
    [event({ type: 'a\ud800' }), 'type', 'lone surrogate'],
    [event({ type: 'a*' }), 'type', 'wildcard'],
    [event({ type: 'a,b' }), 'type', 'comma'],
    [event({ type: '' }), 'type', 'empty'],
    [event({ type: 'a ' }), 'type', 'space'],
    [event({ type: 5 }), 'type', 'string'],
    [event({ type: 'a'.repeat(257) }), 'type', '256'],
    [event({ type: 'hooklane.audit.x' }), 'type', 'own events'],
    [event({ data: undefined }), 'data', 'required'],
    [event({ labels: { a: 'b\0' } }), 'labels.a', 'NUL'],
    [event({ labels: { a: '\udc00' } }), 'labels.a', 'lone surrogate'],
    [event({ labels: { 'a\0': 'b' } }), 'labels', 'NUL'],
    [event({ labels: { a: 1.5 } }), 'labels.a', 'whole number'],
    [event({ labels: { a: 'v'.repeat(256) } }), 'labels.a', '255'],
    [event({ labels: labels(33) }), 'labels', '32'],
    [event({ labels: ['a'] }), 'labels', 'object'],
    [event({ idempotencyKey: 'k'.repeat(256) }), 'idempotencyKey', '255'],
    [event({ timestamp: 20_300_131 }), 'timestamp', 'must be a time'],
    [event({ timestamp: '2030-01-31T09:30:00' }), 'timestamp', 'no offset'],
    [event({ deliverAt: '2030-02-30T09:30:00Z' }), 'deliverAt', 'exists'],
    [event({ deliverAt: '2030-13-01T09:30:00Z' }), 'deliverAt', 'exists'],
    [event({ timestamp: '1969-12-31T23:59:59Z' }), 'timestamp', '1970'],
    [event({ lables: {} }), 'lables', 'Did you mean "labels"?'],
    [event({ idempotency_key: 'k' }), 'idempotency_key', 'Did you mean "idempotencyKey"?'],
    [event({ payload: {} }), 'payload', 'Did you mean "data"?'],
    [event({ '\u001b[2J': 1 }), '"\\u001b[2J"', 'not a known field'],
    ['{"type":"a","type":"b","data":1}', 'type', 'more than once'],
    [`[${event()}]`, '', '/batch'],
    [`{"events":[${event()}]}`, '', '/batch'],
    ['"text"', '', 'must be an object'],
  ])('is refused at the field that is wrong (%#)', (text, path, message) => {
    expect(refusalOf(() => parseEvent(text))).toMatchObject({
      status: 422,
      errors: [{ path, message: expect.stringContaining(message) }],
    });
  });

  it.each([
    ['2030-01-31T09:30:00Z', '2030-01-31T09:30:00.000Z'],
    ['2030-01-31 09:30:00.1234567+02:00', '2030-01-31T07:30:00.123Z'],
    ['2030-01-31t09:30-0530', '2030-01-31T15:00:00.000Z'],
    ['2028-02-29T00:00:00,5+01', '2028-02-28T23:00:00.500Z'],
    [1_700_000_000, '2023-11-14T22:13:20.000Z'],
  ])('reads the time %s', (timestamp, utc) => {
    expect(parseEvent(event({ timestamp })).timestamp).toBe(Date.parse(utc));
  });

  it('may hold 4 MiB of data, counted in bytes', () => {
    const text = 'é'.repeat(2 * 1024 * 1024 - 1);
    expect(parseEvent(withData(`"${text}"`)).bytes).toBe(4 * 1024 * 1024);
    const problem = refusalOf(() => parseEvent(withData(`"${text}a"`)));
    expect(problem).toMatchObject({ status: 413, message: expect.stringContaining('4 MiB') });
  });

  it('takes its idempotency key from the header, in UTF-8 too, unless the body disagrees', () => {
    const header = Buffer.from('clé').toString('latin1');
    expect(parseEvent(event(), header).idempotencyKey).toBe('clé');
    expect(parseEvent(event({ idempotencyKey: 'clé' }), header).idempotencyKey).toBe('clé');
    expect(refusalOf(() => parseEvent(event({ idempotencyKey: 'other' }), header)).message).toContain('differs');
  });
});

describe.each(SHAPES)('a batch as %s', (_name, shape) => {
  it('holds up to 1,000 events', () => {
    const events = Array.from({ length: 1001 }, () => event());
    expect(parseEventBatch(shape(events.slice(1)))).toHaveLength(1000);
    expect(refusalOf(() => parseEventBatch(shape(events)))).toMatchObject({ status: 413, code: 'too_many_events' });
  });

  it('is refused when empty', () => {
    expect(refusalOf(() => parseEventBatch(shape([]))).message).toContain('at least one event');
  });

  it('allows data the same 128 levels as a single event', () => {
    const nested = (depth: number) => withData('['.repeat(depth) + ']'.repeat(depth));
    expect(parseEventBatch(shape([nested(128)]))[0].data).toBe(parseEvent(nested(128)).data);
    expect(refusalOf(() => parseEventBatch(shape([nested(129)]))).code).toBe('nesting_too_deep');
    expect(refusalOf(() => parseEvent(nested(129))).code).toBe('nesting_too_deep');
  });

  it('derives a key from the header for each event that lacks its own', () => {
    const events = parseEventBatch(shape([event(), event({ idempotencyKey: 'own' }), event()]), 'k');
    expect(events.map(({ idempotencyKey }) => idempotencyKey)).toEqual(['k[0]', 'own', 'k[2]']);
  });
});

describe("a batch's errors", () => {
  const pathsOf = (text: string) => refusalOf(() => parseEventBatch(text)).errors.map(({ path }) => path);

  it('name each item', () => {
    expect(pathsOf(`[${event({ type: '' })},${event()},7]`)).toEqual(['events[0].type', 'events[2]']);
  });

  it.each(['\n', '\r\n', '\r'])('name the line, counting blank ones, with the line end %j', (end) => {
    expect(pathsOf([event(), '', event({ type: '' })].join(end))).toEqual(['line 3: type']);
    expect(refusalOf(() => parseEventBatch([event(), '', '  {"type":}'].join(end))).message).toContain(
      'line 3, column 11',
    );
  });

  it('name the item within a line that holds several, and what cannot follow one', () => {
    expect(pathsOf(`${event()} ${event({ type: '' })}`)).toEqual(['line 1, item 2: type']);
    expect(refusalOf(() => parseEventBatch(`${event()},${event()}`)).message).toContain('position 22');
  });

  it.each([
    ['type,data\nemail.sent,{}', 'CSV'],
    ['"type";"data"\r\n"a";"{}"', 'CSV'],
    ['type\tdata\n', 'CSV'],
    ['<?xml version="1.0"?>', 'XML'],
    ['- type: a\n  data: 1', 'YAML'],
  ])('say what %j is, and what is read', (text, kind) => {
    expect(refusalOf(() => parseEventBatch(text)).message).toMatch(new RegExp(`looks like ${kind}.*JSON Lines`));
  });

  it('name a stray field beside the events, before them or after', () => {
    expect(pathsOf(`{"events":[${event()}],"tenant":"a"}`)).toEqual(['tenant']);
    expect(pathsOf(`{"tenant":"a","events":[${event()}]}`)).toEqual(['tenant']);
  });

  it('stay few when everything is wrong', () => {
    expect(pathsOf('{}\n'.repeat(1000))).toHaveLength(20);
  });
});

it('accepts the examples of the OpenAPI document', () => {
  const exampleOf = (schema: { meta(): any }) => JSON.stringify(schema.meta().examples[0]);
  expect(parseEvent(exampleOf(publishEventSchema)).type).toBe('email.delivered');
  expect(parseEventBatch(exampleOf(publishBatchSchema))).toHaveLength(2);
});
