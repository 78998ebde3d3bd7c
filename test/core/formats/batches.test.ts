import { canBatch, formatSchema } from '../../../src/core/formats/format.js';
import { countFitting } from '../../../src/core/formats/render.js';
import { anEvent, builtIn, FORMAT_NAMES, optionsFor, render } from './rendering.js';

const MIB = 1024 * 1024;
const events = [anEvent({ type: 'a.b', data: '1' }), anEvent({ id: 'evt_2', type: 'c.d', data: '"\\n"' })];
const [first, second] = ['{"event":"a.b","payload":1}', '{"event":"c.d","payload":"\\n"}'];

test('a JSON batch lists the envelopes under events', () => {
  const { headers, body } = render('mailpace', { events, batchEncoding: 'json' });
  expect(body).toBe(`{"events":[${first},${second}]}`);
  expect(headers['content-type']).toBe('application/json');
});

test('a JSON Lines batch ends every envelope with a newline', () => {
  const { headers, body } = render('mailpace', { events, batchEncoding: 'jsonl' });
  expect(body).toBe(`${first}\n${second}\n`);
  expect(headers['content-type']).toBe('application/jsonl');
});

test('a batch of one is still a batch', () => {
  expect(render('mailpace', { events: [events[0]], batchEncoding: 'json' }).body).toBe(`{"events":[${first}]}`);
});

test('a batch of data alone keeps its wrapper', () => {
  expect(render('standard', { events, batchEncoding: 'json', body: 'data' }).body).toBe('{"events":[1,"\\n"]}');
});

test('formats that always send a list put the whole batch in it', () => {
  const parsed = (name: string) => JSON.parse(render(name, { events, batchEncoding: 'json' }).body);
  expect(parsed('nylas-v2')).toMatchObject({ deltas: [{ type: 'a.b' }, { type: 'c.d' }] });
  expect(parsed('lettr')).toMatchObject([{ msys: { a_event: { data: 1 } } }, { msys: { c_event: { type: 'd' } } }]);
});

test("an operator's wrapper can describe the batch", () => {
  const format = formatSchema.parse({
    signatures: [{ header: 'X-Signature' }],
    envelope: '{event.id}',
    batch: { wrapper: { batch: '{id}', count: '{batch.size}', items: '{events}' } },
  });
  expect(render(format, { events, batchEncoding: 'json' }).body).toBe(
    '{"batch":"bat_1","count":2,"items":["evt_1","evt_2"]}',
  );
});

test("a batch's headers give its id and size, and no event's type", () => {
  const { headers } = render('standard', { events, batchEncoding: 'json' });
  expect(headers).toMatchObject({ 'webhook-id': 'bat_1', 'hooklane-batch-size': '2' });
  expect(headers).not.toHaveProperty('hooklane-event-type');
});

test('only github cannot carry a batch', () => {
  expect(FORMAT_NAMES.filter((name) => !canBatch(builtIn(name)))).toEqual(['github']);
});

describe.each(['json', 'jsonl'] as const)('filling a batch in %s', (batchEncoding) => {
  // Two bytes to a character, so that counting characters would overfill.
  const ofSize = (count: number, bytes: number) =>
    Array.from({ length: count }, () => anEvent({ data: `{"id":1,"s":"${'é'.repeat(bytes / 2)}"}` }));

  test.each(['standard', 'nylas', 'lettr'])('takes as many events as fit in 5 MiB of %s', (name) => {
    const waiting = ofSize(300, 20_000);
    const count = countFitting(waiting, optionsFor(name), batchEncoding);
    const bytes = (taken: number) =>
      Buffer.byteLength(render(name, { events: waiting.slice(0, taken), batchEncoding }).body);
    expect(bytes(count)).toBeLessThanOrEqual(5 * MIB);
    expect(bytes(count + 1)).toBeGreaterThan(5 * MIB);
  });

  test('takes all that fit, and one that does not', () => {
    expect(countFitting(ofSize(500, 10), optionsFor('standard'), batchEncoding)).toBe(500);
    expect(countFitting(ofSize(2, 6 * MIB), optionsFor('standard'), batchEncoding)).toBe(1);
  });

  test('counts events as they will be after truncation', () => {
    expect(countFitting(ofSize(6, MIB), optionsFor('standard', { maxPayloadBytes: 1000 }), batchEncoding)).toBe(6);
  });

  test('counts an event at the very limit as whole, whatever the attempt', () => {
    const waiting = ofSize(6, MIB);
    const maxPayloadBytes = Buffer.byteLength(render('nylas', { events: [waiting[0]] }).body);
    expect(countFitting(waiting, optionsFor('nylas', { maxPayloadBytes }), batchEncoding)).toBe(4);
  });
});
