// Each signature below was computed with OpenSSL:
//   printf %s "$signed" | openssl dgst -sha256 -hmac "$key" -binary
//   openssl pkeyutl -sign -rawin -inkey key.pem -in signed
import { type Format, formatSchema } from '../../../src/core/formats/format.js';
import { publicKeyOf } from '../../../src/core/signing/keys.js';
import { aKey, builtIn, render } from '../formats/rendering.js';

const BODY = '{"s":"é😊","n":1.10}';
const TEXT = 'correct horse battery staple';

// The base64 of the 32 characters 0123456789abcdef0123456789abcdef.
const BYTES = 'MDEyMzQ1Njc4OWFiY2RlZjAxMjM0NTY3ODlhYmNkZWY=';
const [WHSEC, WHSK] = [`whsec_${BYTES}`, `whsk_${BYTES}`];

const HEX = '2adf03119319803d62c1cc9ff27791bcd221cb7bc094cf31dda2b3731c414799';
const BASE64 = 'Kt8DEZMZgD1iwcyf8neRvNIhy3vAlM8x3aKzcxxBR5k=';
const TIMESTAMPED = 't=1767323045,v1=e5a92b34513ea811a3d92a9c6a68a1ced9966a89bc45ad07ad4bbbdcc81bebc7';
const STANDARD = 'v1,GpPt+311dHpKe7c68HIIYci+3I++pXm+xbQDvIIrNXY=';
const V1A = 'v1a,OD3IA/4LFXxCRmApnnd1dNolH3fCwA3M/bCP2nYPX5vOoCaf5FlHL9LnENwVfjSMNFlbVEymvCQUgY6maIT1Cw==';
const V2A = 'v2a,mNmKkuRScC1QwHeFwyWbJc8xute0FFxmJa+Ru8PUWIkpj2rH25wXgtKeRyeOeeaejhQOOuUIb/JBXTlt7WImBA==';

const headersOf = (format: string | Format, secret: string) =>
  render(format, { event: { data: BODY }, body: 'data', keys: [aKey(secret)] }).headers;

test.each([
  ['standard', 'webhook-signature', WHSEC, STANDARD],
  ['standard', 'webhook-signature', BYTES, STANDARD],
  ['notifuse', 'webhook-signature', WHSEC, STANDARD],
  ['lettr', 'webhook-signature', WHSEC, STANDARD],
  ['svix', 'svix-signature', WHSEC, STANDARD],
  ['resend', 'svix-signature', WHSEC, STANDARD],
  ['standard-ed25519', 'webhook-signature', WHSK, `${V1A} ${V2A}`],
  [
    'mailpace',
    'x-mailpace-signature',
    WHSK,
    'EvJ/K5uG17ZE+Y79sxdhD3VIAdLtBXGBzuV+CSG4pZn5L9daC2EofkRt5MZz1OTFGXrGi3ftQqZ/YkXQhVbrCw==',
  ],
  ['hmac-hex', 'x-webhook-signature', TEXT, HEX],
  ['edith', 'x-webhook-signature', TEXT, HEX],
  ['mailtrap', 'mailtrap-signature', TEXT, HEX],
  ['nylas', 'x-nylas-signature', TEXT, HEX],
  ['nylas-v2', 'x-nylas-signature', TEXT, HEX],
  ['calimatic', 'x-calimatic-signature', TEXT, HEX],
  ['github', 'x-hub-signature-256', TEXT, `sha256=${HEX}`],
  ['cakemail', 'x-cakemail-signature', TEXT, BASE64],
  ['cakemail', 'x-signature', TEXT, BASE64],
  ['emailengine', 'x-ee-wh-signature', TEXT, 'Kt8DEZMZgD1iwcyf8neRvNIhy3vAlM8x3aKzcxxBR5k'],
  ['stripe', 'stripe-signature', TEXT, TIMESTAMPED],
  ['lettermint', 'x-lettermint-signature', TEXT, TIMESTAMPED],
  ['gotowebinar', 'x-webhook-signature', TEXT, 'O7hmIjO5eOhpcDIxKmGvsrn4jSuhxIZVB4a0iXmhYEU='],
  ['nuntly', 'x-nuntly-signature', WHSEC, 'e8317fc9de57b90649b97bda803e75f14e47289a53fbbcebdfed71718edecff4'],
  [
    'nuntly',
    'webhook-signature',
    WHSEC,
    't=1767323045,v0=0e8b59751449101d410a770b0a5343582045a2932813281595541fba85290a52',
  ],
])('%s signs %s as OpenSSL does', (name, header, secret, signature) => {
  expect(headersOf(name, secret)[header]).toBe(signature);
});

test('HMAC-SHA512', () => {
  expect(headersOf(formatSchema.parse({ algorithm: 'hmac-sha512', signatures: [{ header: 's' }] }), TEXT).s).toBe(
    '137b767b581a33723d8d1d6d18527c7ae485db5686d4df79cc72bab880175c401a6d618587a74c2b77f7d2211f486d572e61e0304a5d9e7d99d3fbefa90a40c8',
  );
});

test('a key that is decoded from hex', () => {
  const format = formatSchema.parse({ signatures: [{ header: 's', key: 'decoded' }] });
  expect(headersOf(format, Buffer.from(TEXT).toString('hex')).s).toBe(HEX);
});

test('a request without a body signs an empty one', () => {
  const { headers } = render('standard', { hasBody: false, keys: [aKey(WHSEC)] });
  expect(headers['webhook-signature']).toBe('v1,Y0d6aH6ad4g3BLKJKfo3o3fpI9VGg54pskXq901quoE=');
});

test('one key object is read anew for each format', () => {
  const keys = [aKey(WHSEC)];
  render('nuntly', { keys });
  expect(render('standard', { event: { data: BODY }, body: 'data', keys }).headers['webhook-signature']).toBe(STANDARD);
});

test('public keys', () => {
  const publicKey = 'I7xUkSwebpLEqGglyGfif/3FVb/71CRPF6Jqv//ull0=';
  expect(publicKeyOf(builtIn('mailpace'), WHSK)).toBe(publicKey);
  expect(publicKeyOf(builtIn('standard-ed25519'), WHSK)).toBe(`whpk_${publicKey}`);
  expect(publicKeyOf(builtIn('standard'), WHSEC)).toBeUndefined();
});
