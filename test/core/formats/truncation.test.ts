import fc from 'fast-check';
import { anEvent, FORMAT_NAMES, render } from './rendering.js';

const text = (length: number) => JSON.stringify('x'.repeat(length));
const event = {
  type: 'message.created',
  data: `{"b":1.10,"html":${text(900)},"10":2,"text":${text(400)},"id":8202522731445525542}`,
};
const whole = render('standard', { event }).body;

test('a body at the limit goes whole', () => {
  expect(render('standard', { event, maxPayloadBytes: whole.length }).body).toBe(whole);
});

test('a byte more loses the largest field, and the rest keep their order and text', () => {
  const { body, headers } = render('standard', { event, maxPayloadBytes: whole.length - 1 });
  expect(body).toContain(`"data":{"b":1.10,"10":2,"text":${text(400)},"id":8202522731445525542}`);
  expect(JSON.parse(body).type).toBe('message.created.truncated');
  expect(headers['hooklane-event-type']).toBe('message.created.truncated');
});

test('fields are left out until the body fits', () => {
  expect(render('standard', { event, maxPayloadBytes: 300 }).body).toContain(
    '"data":{"b":1.10,"10":2,"id":8202522731445525542}',
  );
});

test('the limit counts bytes, not characters', () => {
  const data = `{"s":"${'é'.repeat(100)}","n":1}`;
  expect(render('github', { event: { data }, maxPayloadBytes: 150 }).body).toBe('{"n":1}');
});

test('the limit counts what is sent after reserializing', () => {
  const data = `{"s":"${'\\u0041'.repeat(50)}"}`;
  expect(render('github', { event: { data }, maxPayloadBytes: 100, reserialize: true }).body).toBe(
    `{"s":"${'A'.repeat(50)}"}`,
  );
});

test('a field that a flat envelope hides is not mistaken for a saving', () => {
  const data = `{"event":${text(2000)},"html":${text(900)},"n":1}`;
  expect(JSON.parse(render('mailtrap', { event: { data }, maxPayloadBytes: 300 }).body)).not.toHaveProperty('html');
});

test('data that is not an object becomes null', () => {
  const { body } = render('standard', { event: { type: 't', data: `[${text(900)}]` }, maxPayloadBytes: 300 });
  expect(JSON.parse(body)).toMatchObject({ type: 't.truncated', data: null });
});

test('an envelope that is over the limit by itself goes with no data', () => {
  expect(JSON.parse(render('nylas', { event, maxPayloadBytes: 100 }).body).data.object).toEqual({});
});

test('in a batch the limit applies to each event', () => {
  const { body } = render('standard', {
    events: [anEvent({ type: 'small' }), anEvent(event)],
    batchEncoding: 'json',
    maxPayloadBytes: 300,
  });
  expect(JSON.parse(body).events).toMatchObject([
    { type: 'small', data: { to: 'a' } },
    { type: 'message.created.truncated' },
  ]);
});

test('a sample can be truncated at any size', () => {
  const { body } = render('standard', { event: { type: 't', data: '{"id":1,"html":"<p>"}' }, forceTruncation: true });
  expect(body).toMatch(/"type":"t.truncated".*"data":\{"id":1\}\}$/);
});

test('any object ends within the limit, in any format', () => {
  const objects = fc.dictionary(
    fc.string(),
    fc.oneof(fc.string({ unit: 'grapheme', maxLength: 200, size: 'max' }), fc.jsonValue()),
  );
  fc.assert(
    fc.property(fc.constantFrom(...FORMAT_NAMES), objects, fc.integer({ min: 300, max: 1500 }), (name, data, limit) => {
      const { body } = render(name, { event: { data: JSON.stringify(data) }, maxPayloadBytes: limit });
      expect(Buffer.byteLength(body)).toBeLessThanOrEqual(limit);
      expect(() => JSON.parse(body)).not.toThrow();
    }),
  );
});
