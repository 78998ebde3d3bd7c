import { generateSecret, publicKeyOf, secretFault } from '../../../src/core/signing/keys.js';
import { builtIn, FORMAT_NAMES } from '../formats/rendering.js';

const base64 = (bytes: number) => Buffer.alloc(bytes, 0xfb).toString('base64');

test.each(FORMAT_NAMES)('%s generates a new secret each time, which suits it', (name) => {
  const secret = generateSecret(builtIn(name));
  expect(secretFault(builtIn(name), secret)).toBeUndefined();
  expect(generateSecret(builtIn(name))).not.toBe(secret);
});

test.each([
  ['standard', /^whsec_[A-Za-z0-9+/]{43}=$/],
  ['stripe', /^whsec_[0-9a-f]{64}$/],
  ['hmac-hex', /^[0-9a-f]{64}$/],
  ['mailtrap', /^[0-9a-f]{32}$/],
  ['gotowebinar', /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/],
  ['mailpace', /^whsk_[A-Za-z0-9+/]{43}=$/],
])('a secret for %s looks like %s', (name, shape) => {
  expect(generateSecret(builtIn(name))).toMatch(shape);
});

test.each([
  ['standard', `whsec_${base64(16)}`],
  ['standard', base64(24)],
  ['github', 'a pass phrase, größer'],
  ['mailtrap', `whsec_${base64(32)}`],
])('%s takes the secret %s', (name, secret) => {
  expect(secretFault(builtIn(name), secret)).toBeUndefined();
});

test.each([
  ['standard', 'a pass phrase of some length', 'must be "whsec_" and then base64 with its padding'],
  ['standard', `whsec_${base64(32).slice(0, -1)}`, 'base64 with its padding'],
  ['standard', `whsec_${base64(24).replaceAll('+', '-')}`, 'base64 with its padding'],
  ['standard', `whsec_${base64(15)}`, 'must hold a key of at least 16 bytes, and holds 15'],
  ['github', '', 'at least 8 bytes, and holds 0'],
  ['nuntly', 'whsec_short', 'at least 8 bytes, and holds 5'],
  ['github', 'a secret and a newline\n', 'must not contain a line break'],
  ['github', 'x'.repeat(513), 'must be at most 512 characters'],
  ['mailpace', `whsk_${base64(31)}`, 'must be an Ed25519 private key'],
  ['mailpace', `whsk_${base64(64)}`, 'must end in the public key of its seed'],
])('%s refuses a secret (%#) and says why', (name, secret, fault) => {
  expect(secretFault(builtIn(name), secret)).toContain(fault);
});

test('a change of format never turns a private key into a shared secret, or the reverse', () => {
  const isPair = (name: string) => builtIn(name).algorithm === 'ed25519';
  for (const from of FORMAT_NAMES) {
    const secret = generateSecret(builtIn(from));
    const suited = FORMAT_NAMES.filter((to) => secretFault(builtIn(to), secret) === undefined);
    expect(new Set(suited.map(isPair))).toEqual(new Set([isPair(from)]));
  }
});

test('a private key may be a seed followed by its public key', () => {
  const format = builtIn('mailpace');
  const publicKey = publicKeyOf(format, `whsk_${base64(32)}`)!;
  const both = `whsk_${Buffer.concat([Buffer.alloc(32, 0xfb), Buffer.from(publicKey, 'base64')]).toString('base64')}`;
  expect(secretFault(format, both)).toBeUndefined();
  expect(publicKeyOf(format, both)).toBe(publicKey);
});
