import * as crypto from 'node:crypto';
import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { onlyEditable, requestOf } from '../../../portal/src/endpoint-form/request.js';
import { groupsOf } from '../../../portal/src/endpoint-form/type-groups.js';
import { onFormatChange, valuesOf } from '../../../portal/src/endpoint-form/values.js';
import { librariesFor } from '../../../portal/src/secrets/libraries.js';
import { nodeSnippet } from '../../../portal/src/secrets/snippets.js';
import { verificationStepsOf } from '../../../portal/src/secrets/verification-steps.js';
import { indent } from '../../../portal/src/text/json.js';
import { formatPercent, formatTimeSpan } from '../../../portal/src/text/quantities.js';
import { generateSecret, publicKeyOf } from '../../../src/core/signing/keys.js';
import { pageHeaders } from '../../../src/operations/portal/headers.js';
import { aKey, builtIn, FORMAT_NAMES, render } from '../../core/formats/rendering.js';

/** As the API shows it. */
const shown = (name: string): any => ({ name, ...builtIn(name) });

test('nobody may frame the portal unless the operator lists them', () => {
  expect(pageHeaders('nonce', [])['content-security-policy']).toMatch(/; frame-ancestors 'none'$/);
});

describe('the verification snippet', () => {
  const subscription = { id: 'sub_1', tenantId: 'acme' };

  test.each(FORMAT_NAMES)('for %s accepts a real request, and no altered one', (name) => {
    const format = builtIn(name);
    const recipe = verificationStepsOf(shown(name), subscription)!;
    const source = nodeSnippet(recipe)
      .replace(/^import (.*) from .*/, 'const $1 = crypto;')
      .replace('export ', '');
    const isAuthentic = runInNewContext(`${source}; isAuthentic`, { crypto, Buffer });
    const [secret, other] = [generateSecret(format), generateSecret(format)];
    const accepts = ({ body, headers }: { body: string; headers: object }, key = secret) =>
      isAuthentic(Buffer.from(body), headers, publicKeyOf(format, key) ?? key);
    const signedAt = (now: number) =>
      render(name, { now, keys: [aKey(other, 2), aKey(secret, 1, now + 1000)], event: { data: '{"a":"é"}' } });
    const request = signedAt(Date.now());

    expect(accepts(request)).toBe(true);
    expect(accepts({ ...request, body: `${request.body} ` })).toBe(false);
    expect(accepts({ ...request, headers: {} })).toBe(false);
    expect(accepts(request, generateSecret(format))).toBe(false);
    expect(accepts(signedAt(Date.now() - 600_000))).toBe(!format.signatures[0].signed.includes('{now.'));
  });

  test('is not offered when a signed value is in no header', () => {
    const format = shown('standard');
    expect(verificationStepsOf({ ...format, headers: {} }, subscription)).toBeUndefined();
  });
});

describe('the library on the Signing tab', () => {
  const subscription: any = { id: 'sub_1', batch: null, method: 'POST' };
  const libraryOf = (format: any, settings = {}) =>
    librariesFor({ builtIn: true, ...format }, { ...subscription, ...settings })['Node.js'];

  test.each([
    'standard',
    'standard-ed25519',
    'notifuse',
    'lettr',
    'svix',
    'resend',
    'stripe',
    'github',
    'lettermint',
    'mailtrap',
  ])('for %s accepts a real request, and no altered one', async (name) => {
    const { name: packageName, code } = libraryOf(shown(name))!;
    const source = code
      .replace(/^import (.*) from .*/, (_, names) => `const ${names.replace(' as ', ': ')} = library;`)
      .replace('export ', '');
    const library = name === 'github' ? await import(packageName) : createRequire(import.meta.url)(packageName);
    const verify = runInNewContext(`${source}; verify`, { library });
    const format = builtIn(name);
    const secret = generateSecret(format);
    const { body, headers } = render(name, { now: Date.now(), keys: [aKey(secret, 1)] });
    const check = async (text: string) => await verify(text, headers, publicKeyOf(format, secret) ?? secret);
    await check(body);
    await expect(check(`${body} `)).rejects.toMatchObject({ message: expect.stringMatching(/signature/i) });
  });

  test("goes by how an operator's format signs, not by its name", () => {
    expect(libraryOf({ ...shown('standard'), name: 'acme', builtIn: false })?.name).toBe('standardwebhooks');
    expect(libraryOf({ ...shown('hmac-hex'), name: 'stripe', builtIn: false })).toBeUndefined();
    expect(libraryOf(shown('nuntly'))).toBeUndefined();
    expect(libraryOf(shown('svix'), { batch: { encoding: 'jsonl' } })).toBeUndefined();
  });
});

describe('the endpoint form', () => {
  const saved: any = {
    url: 'https://example.com',
    format: 'standard',
    timeout: '5s',
    headers: { a: '[hidden]', b: '[hidden]' },
    labels: { region: ['eu', 'us'] },
  };

  test('sends only the URL for a new endpoint with the defaults of its format', () => {
    const blank = valuesOf({ url: saved.url });
    const values = { ...blank, ...onFormatChange(blank, shown('standard'), shown('mailtrap')) };
    expect(values).toMatchObject({ batch: { on: true }, successCodes: '200' });
    expect(requestOf(values, shown('mailtrap'))).toEqual({ url: saved.url, format: 'mailtrap' });
  });

  test.each<[object, object]>([
    [{}, {}],
    [{ timeout: '' }, { timeout: null }],
    [{ successCodes: ' 200 ' }, { successCodes: '200' }],
    [{ successCodes: '2XX, 302' }, { successCodes: ['2xx', '302'] }],
    [
      {
        auth: { type: 'oauth2', tokenUrl: 'u', clientId: 'i', clientSecret: 's', audience: 'a', params: [['n', 'v']] },
      },
      { auth: { type: 'oauth2', tokenUrl: 'u', clientId: 'i', clientSecret: 's', audience: 'a', params: { n: 'v' } } },
    ],
    [
      {
        headers: [
          ['a', '[hidden]'],
          ['c', '3'],
          ['', ''],
        ],
      },
      { headers: { a: '[hidden]', b: null, c: '3' } },
    ],
    [{ labels: [['region', 'eu']] }, { labels: { region: 'eu' } }],
    [{ labels: [] }, { labels: null }],
    [{ rateLimit: { requests: '10', per: '' } }, { rateLimit: { requests: 10 } }],
    [
      { retry: { ladder: 'custom', schedule: '5s, 1m ', maxAttempts: '', jitter: 0, catchUp: false } },
      { retry: { schedule: ['5s', '1m'], jitter: 0, catchUp: false } },
    ],
  ])('sends the edit %j as %j', (edit, request) => {
    expect(requestOf({ ...valuesOf(saved), ...edit }, shown('standard'), saved)).toEqual(request);
  });

  test('sends no locked field with a change of format, and keeps a header readable', () => {
    const before = { ...saved, headers: { a: { value: '1', readable: true } } };
    const values: any = { ...valuesOf(before), format: 'nylas', headers: [['a', '2']] };
    expect(onlyEditable(requestOf(values, shown('nylas'), before), ['format', 'headers'])).toEqual({
      format: 'nylas',
      headers: { a: { value: '2', readable: true } },
    });
  });

  test('groups event types by their group, or the first part of their name', () => {
    const catalog: any[] = [
      { type: 'ping' },
      { type: 'sms_reply.got' },
      { type: 'email.sent' },
      { type: 'bounce.hard', group: 'Email' },
      { type: 'fax.sent', archived: true },
    ];
    expect(groupsOf(catalog).map(({ name, entries }) => `${name}: ${entries.map(({ type }) => type).join()}`)).toEqual([
      'Email: bounce.hard,email.sent',
      'Sms reply: sms_reply.got',
      'Other: ping',
    ]);
  });

  test("keeps an endpoint's own settings through a change of format", () => {
    const values = valuesOf(saved);
    const changed = { ...values, ...onFormatChange(values, shown('standard'), shown('nylas')) };
    expect(requestOf(changed, shown('nylas'), saved)).toMatchObject({
      format: 'nylas',
      timeout: '5s',
      challenge: true,
    });
  });
});

test('JSON is laid out as JSON.stringify would', () => {
  fc.assert(fc.property(fc.jsonValue(), (value) => indent(JSON.stringify(value)) === JSON.stringify(value, null, 2)));
});

test.each([
  [0, '0s'],
  [250, '250ms'],
  [5400, '5s'],
  [305_000, '5m 5s'],
  [3_605_000, '1h'],
  [272_105_000, '3d 3h'],
])('%i ms reads %s', (ms, text) => {
  expect(formatTimeSpan(ms)).toBe(text);
});

test.each([
  [1, '100%'],
  [0.99999, '99.9%'],
  [0.29, '29%'],
  [0, '0%'],
])('a rate of %f reads %s', (rate, text) => {
  expect(formatPercent(rate)).toBe(text);
});
