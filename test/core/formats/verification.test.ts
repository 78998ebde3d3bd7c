import { canBatch } from '../../../src/core/formats/format.js';
import { defaultOverlapMs, generateSecret } from '../../../src/core/signing/keys.js';
import { verifiers } from '../../support/verifiers.js';
import { accepts, aKey, anEvent, builtIn, FORMAT_NAMES, render } from './rendering.js';

const SEVERAL_SIGNATURES = [
  'standard',
  'standard-ed25519',
  'svix',
  'svix-ed25519',
  'resend',
  'notifuse',
  'lettr',
  'stripe',
  'lettermint',
];
const HOUR = 3_600_000;

test('each of the 21 built-in formats has a verifier', () => {
  expect(FORMAT_NAMES).toHaveLength(21);
  expect(Object.keys(verifiers).sort()).toEqual(FORMAT_NAMES.toSorted());
});

describe.each(FORMAT_NAMES)('%s', (name) => {
  const format = builtIn(name);
  const [secret, older, oldest] = [generateSecret(format), generateSecret(format), generateSecret(format)];
  const event = { type: 'zählen.😊', data: '{"s":"a\\u0000b","z":"é😊","n":"one"}' };
  const tampered = (request: ReturnType<typeof render>) => ({ ...request, body: request.body.replace('one', 'two') });

  test('verifies, but not with a changed body, another key or no headers', async () => {
    const request = render(name, { event, keys: [aKey(secret)], now: Date.now() });
    expect(await accepts(name, request, secret)).toBe(true);
    expect(await accepts(name, tampered(request), secret)).toBe(false);
    expect(await accepts(name, request, older)).toBe(false);
    expect(await accepts(name, { ...request, headers: {} }, secret)).toBe(false);
  });

  if (canBatch(format)) {
    test.each(['json', 'jsonl'] as const)('verifies a batch in %s, but not a changed one', async (batchEncoding) => {
      const events = [anEvent(event), anEvent({ id: 'evt_2' })];
      const request = render(name, { events, batchEncoding, keys: [aKey(secret)], now: Date.now() });
      expect(await accepts(name, request, secret)).toBe(true);
      expect(await accepts(name, tampered(request), secret)).toBe(false);
    });
  }

  test('serves the old keys until their overlaps end', async () => {
    const now = Date.now();
    const accepted = (olderEnds: number, oldestEnds: number) => {
      const keys = [aKey(secret, 3), aKey(older, 2, olderEnds), aKey(oldest, 1, oldestEnds)];
      const request = render(name, { keys, now });
      return Promise.all([secret, older, oldest].map((held) => accepts(name, request, held)));
    };
    const several = SEVERAL_SIGNATURES.includes(name);
    expect(await accepted(now + 2, now + 1)).toEqual([several, several, true]);
    expect(await accepted(now + 1, now)).toEqual([several, true, false]);
    expect(await accepted(now, now)).toEqual([true, false, false]);
    expect(defaultOverlapMs(format)).toBe(several ? 24 * HOUR : 0);
  });
});

test.each([
  ['standard', 'webhook-signature', ' '],
  ['lettermint', 'x-lettermint-signature', ','],
])('%s puts the oldest signature last', (name, header, separator) => {
  const keys = [3, 2, 1].map((number) => aKey(generateSecret(builtIn(name)), number));
  const signatures = (signing: typeof keys) =>
    render(name, { keys: signing })
      .headers[header].replace(/^t=\d+,/, '')
      .split(separator);
  expect(signatures(keys)).toEqual(keys.flatMap((key) => signatures([key])));
});

test('gotowebinar names the key that signed', () => {
  const keyId = (now: number) =>
    render('gotowebinar', { keys: [aKey('the new secret', 8), aKey('the old secret', 7, 1000)], now }).headers[
      'x-webhook-secretkey-id'
    ];
  expect([keyId(999), keyId(1000)]).toEqual(['7', '8']);
});

test('nothing is sent unsigned', () => {
  expect(() => render('hmac-hex', { keys: [aKey('an expired secret', 1, 0)] })).toThrow('has no key to sign with');
});
