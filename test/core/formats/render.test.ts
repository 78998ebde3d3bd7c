import fc from 'fast-check';
import { formatSchema } from '../../../src/core/formats/format.js';
import { aKey, anEvent, FORMAT_NAMES, render } from './rendering.js';

const MEMBERS = '"b":1,"10":2,"2":3,"a":1.10,"id":8202522731445525542';
const FLAT = ['mailtrap', 'gotowebinar', 'lettr', 'edith'];

describe('the bytes of data', () => {
  const event = { data: `{${MEMBERS}}` };

  test.each(FORMAT_NAMES)('%s keeps key order, number spelling and long ids', (name) => {
    const kept = FLAT.includes(name) ? `,${MEMBERS}}` : event.data;
    for (const batchEncoding of [undefined, 'json', 'jsonl'] as const) {
      expect(render(name, { event, batchEncoding }).body).toContain(kept);
    }
  });

  test.each(['standard', 'nylas-v2', 'lettr'])('body: "data" sends them alone in %s', (name) => {
    expect(render(name, { event, body: 'data' }).body).toBe(event.data);
  });

  test('reserialize sends what JSON.stringify(JSON.parse(body)) gives, and signs that', () => {
    const keys = [aKey('a shared secret')];
    const canonical = '{"2":3,"10":2,"b":1,"a":1.1,"id":8202522731445526000}';
    const request = render('github', { event, keys, reserialize: true });
    expect(request).toEqual(render('github', { event: { data: canonical }, keys }));

    const lines = render('hmac-hex', {
      events: [anEvent(event), anEvent(event)],
      batchEncoding: 'jsonl',
      body: 'data',
      reserialize: true,
    });
    expect(lines.body).toBe(`${canonical}\n${canonical}\n`);
  });

  test('any type, label and data make valid JSON and valid headers in every format', () => {
    const text = fc.string({ unit: 'binary' });
    fc.assert(
      fc.property(fc.constantFrom(...FORMAT_NAMES), text, text, fc.json(), (name, type, account, data) => {
        const { body, headers } = render(name, { event: { type, data, labels: { account } } });
        expect(() => JSON.parse(body)).not.toThrow();
        expect(Object.values(headers).join()).toMatch(/^[ -~]+$/);
      }),
      { numRuns: 300 },
    );
  });
});

describe('a flat envelope', () => {
  test.each([
    ['wins a clash, however the key is written', '{"event":1,"x":2,"\\u0065vent_id":3,"event":4}', ',"x":2}'],
    ['adds nothing for empty data', '{}', '}'],
    ['keeps a nested member of the same name', '{"x":{"event":1}}', ',"x":{"event":1}}'],
    ['puts a list under data', '[1.0,2]', ',"data":[1.0,2]}'],
    ['puts null under data', 'null', ',"data":null}'],
  ])('%s', (_, data, end) => {
    expect(render('mailtrap', { event: { type: 't', data } }).body).toBe(
      `{"event":"t","event_id":"evt_1","timestamp":1767323041${end}`,
    );
  });
});

describe('headers', () => {
  test.each([
    ['soft bounce', 'soft bounce'],
    ['100%', '100%'],
    ['größe.😊', 'gr%C3%B6%C3%9Fe.%F0%9F%98%8A'],
    ['100% é', '100%25 %C3%A9'],
  ])('carry the type %s as %s', (type, sent) => {
    const { headers, body } = render('standard', { event: { type } });
    expect(headers['hooklane-event-type']).toBe(sent);
    expect(JSON.parse(body).type).toBe(type);
  });

  test('pass on the traceparent of a single event only', () => {
    const event = { traceparent: `00-${'a'.repeat(32)}-${'b'.repeat(16)}-01` };
    expect(render('stripe', { event }).headers.traceparent).toBe(event.traceparent);
    expect(render('stripe', { event, batchEncoding: 'json' }).headers).not.toHaveProperty('traceparent');
  });

  test('are all that a request without a body carries', () => {
    const { headers, body } = render('standard', { hasBody: false, forceTruncation: true });
    expect(body).toBe('');
    expect(headers).toMatchObject({ 'webhook-id': 'evt_1', 'hooklane-event-type': 'email.bounce.hard' });
    expect(headers).not.toHaveProperty('content-type');
  });
});

describe("an operator's format", () => {
  const signatures = [{ header: 'X-Signature' }];

  test.each([
    ['{attempt.number}', '3'],
    ['{attempt.number:text}', '"3"'],
    ['{attempt.id}/{time.ms}', '"att_1/1767323041500"'],
    ['{{{event.group}}}', '"{email}"'],
    ['to {data.to}', '"to a"'],
    ['{data:text}', '"{\\"to\\":\\"a\\"}"'],
    ["{labels.none | data.none | 'else'}", '"else"'],
    ['{labels.constructor}', 'null'],
    [{ a: '{labels.none}', b: 'x{event.version}', c: ['{data.none}', 1, true, null] }, '{"c":[null,1,true,null]}'],
    [{ '...': '{data}', kind: '{event.action}' }, '{"to":"a","kind":"bounce.hard"}'],
    [{ '{labels.none}': 1, '{tenant}': 2 }, '{"acme":2}'],
  ])('renders the envelope %j as %s', (envelope, body) => {
    expect(render(formatSchema.parse({ signatures, envelope })).body).toBe(body);
  });

  test('does not read placeholders in values', () => {
    const format = formatSchema.parse({ signatures, envelope: ['<{event.type}>', '{data}'] });
    expect(render(format, { event: { type: '{tenant}"$&', data: '"{id}"' } }).body).toBe('["<{tenant}\\"$&>","{id}"]');
  });

  test('sets its own agent and content type, and leaves out a header whose value is absent', () => {
    const format = formatSchema.parse({
      signatures,
      contentType: 'application/json; charset=utf-8',
      headers: { 'User-Agent': 'Shop/2', 'X-Region': 'in {labels.region}', 'X-Stream': '{labels.stream}' },
    });
    const { headers, spelled } = render(format, { event: { labels: { region: 'eu' } } });
    expect(spelled).toEqual(['User-Agent', 'X-Region', 'X-Signature', 'content-type']);
    expect(headers).toMatchObject({ 'user-agent': 'Shop/2', 'x-region': 'in eu', 'content-type': format.contentType });
  });

  test('names the key beside each of several signatures', () => {
    const format = formatSchema.parse({
      signatures: [
        {
          header: 'X-Signature',
          prefix: 't={now.seconds};{labels.none}',
          value: '{key.id}={signature}',
          separator: ';',
        },
      ],
    });
    const { headers } = render(format, { keys: [aKey('the new secret', 2), aKey('the old secret', 1)] });
    expect(headers['x-signature']).toMatch(/^t=1767323045;key_2=\w{64};key_1=\w{64}$/);
  });
});

test('a label that is a list is an array in a body, and has commas in text', () => {
  const format = formatSchema.parse({
    envelope: { to: '{labels.to}', data: '{data}' },
    headers: { 'x-to': '{labels.to}' },
    signatures: [{ header: 'x-signature' }],
  });
  const { body, headers } = render(format, { event: { labels: { to: ['a', 'b'] }, data: '1' } });
  expect([body, headers['x-to']]).toEqual(['{"to":["a","b"],"data":1}', 'a,b']);
});

test('raw text is measured as it is sent, and becomes JSON null when it is over the limit', () => {
  const event = { data: JSON.stringify('"""'), raw: { contentType: 'text/plain' } };
  const sent = (maxPayloadBytes: number) => render('standard', { event, body: 'data', maxPayloadBytes });
  expect(sent(3)).toMatchObject({ body: '"""', headers: { 'content-type': 'text/plain' } });
  expect(sent(2)).toMatchObject({ body: 'null', headers: { 'content-type': 'application/json' } });
});
