import { createHash } from 'node:crypto';
import { COMMON_WORDS } from '../../../src/pipeline/recording/common-words.js';
import { packExchange, unpackExchange } from '../../../src/pipeline/recording/packed-exchange.js';

const row = {
  subscriptionId: 'sub_01kd8z0000aaaaaaaaaaaaaaaa',
  eventId: 'evt_01kd8z0000bbbbbbbbbbbbbbbb',
  type: 'email.sent',
  startedAt: 1_766_600_000_500,
};

const exchange = (sent: Record<string, string>, body: string, received: Record<string, string>) => ({
  request: { method: 'POST', url: 'https://a.test/x', headers: sent, bytes: 12, body: null, truncated: false },
  response: { headers: received, body, encoding: 'utf8' as const, truncated: false },
});

test('any word comes back as it was, in its order, and is stored on one line without a NUL', () => {
  const odd = ['!', '#', '+', '\0', '\n', '"\\', '\ud800', '😀', '__proto__', 'constructor'];
  for (const word of [...COMMON_WORDS, ...Object.values(row).map(String), ...odd]) {
    const original = exchange({ z: word, [word]: 'a' }, word, { [word]: word, a: '' });
    const packed = packExchange(original.request, original.response, row);
    expect(Object.values(packed).join()).not.toMatch(/[\0\n]/);
    expect(JSON.stringify(unpackExchange(packed, row))).toBe(JSON.stringify(original));
  }
});

// Stored rows depend on both of these. Add words to the end of the list, and leave these tests as they are.
test('a stored row reads as it did', () => {
  const stored = {
    request: '[12,"POST","https://a.test/x"]',
    requestHeaders: '["1#2*3!7%8$9&","v1,abc"]',
    response: '[",!;","x-own"]',
  };
  const sent = {
    'webhook-id': row.eventId,
    'webhook-timestamp': '1766600000',
    'webhook-signature': 'v1,abc',
    'hooklane-event-type': row.type,
    'hooklane-subscription-id': row.subscriptionId,
    'hooklane-queued-ms': '1766606241792',
  };
  expect(unpackExchange(stored, row)).toEqual(exchange(sent, 'OK', { 'x-own': '0' }));
});

test('the words that stored rows name are where they were', () => {
  expect(
    createHash('sha256')
      .update(JSON.stringify(COMMON_WORDS.slice(0, 98)))
      .digest('hex'),
  ).toBe('a41c23caff37bf520054ca122fd305961d90299494015171e124dab7bf8c06eb');
});
