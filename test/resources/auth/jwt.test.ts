import { createPublicKey, generateKeyPairSync, type KeyObject } from 'node:crypto';
import { SignJWT, UnsecuredJWT } from 'jose';
import { remoteKeys } from '../../../src/resources/auth/jwt-key-set.js';
import { succeed } from '../../support/api.js';
import type { Receiver } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';
import { outcome } from './credentials.js';

const ISSUER = 'https://id.example.com';
const SETTINGS = { HOOKLANE_JWT_ISSUER: ISSUER, HOOKLANE_JWT_AUDIENCE: 'hooklane' };

const newKey = () => generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;
const key = newKey();
const otherKey = newKey();
const pem = createPublicKey(key).export({ type: 'spki', format: 'pem' }).toString();

let server: Server;

async function claimsWith(claims: object) {
  const exp = Math.floor((await server.now()) / 1000) + 3600;
  return { iss: ISSUER, aud: 'hooklane', sub: 'user-7', exp, role: 'admin', ...claims };
}

async function sign(claims: object = {}, header: object = {}, secret: KeyObject | Uint8Array = key) {
  return new SignJWT(await claimsWith(claims)).setProtectedHeader({ alg: 'RS256', ...header }).sign(secret);
}

const me = (token: string) => server.as(token).get('/v1/me');

describe('with a public key', () => {
  beforeAll(async () => {
    server = await startServer({ ...SETTINGS, HOOKLANE_JWT_PUBLIC_KEY: pem });
  });

  test('the claims give the role, the tenant and the actor', async () => {
    const exp = Date.UTC(2099, 0, 1) / 1000;
    const token = await sign({
      role: 'viewer',
      tenant: 'acme',
      email: 'dana@example.com',
      exp,
      aud: ['a', 'hooklane'],
    });
    expect((await me(token)).body).toEqual({
      role: 'viewer',
      tenants: ['acme'],
      actor: { type: 'jwt', id: 'user-7', name: 'dana@example.com' },
      expiresAt: '2099-01-01T00:00:00.000Z',
    });
  });

  test("an agency's token acts for the tenants on its list, and for no other", async () => {
    const [first, other] = [await server.tenant(), await server.tenant()];
    await succeed(server.put('/v1/tenants/1042'));
    const agency = server.as(await sign({ role: 'manager', tenant: [first.id, 1042, 'missing'] }));
    const answers = [first.id, '1042', other.id, 'missing'].map((id) => outcome(agency.get(`/v1/tenants/${id}/audit`)));
    expect(await Promise.all(answers)).toEqual(['200', '200', '404 not_found', '404 not_found']);
  });

  test.each([
    [['admin'], undefined, 'admin'],
    [['billing', 'viewer', 7], 'acme', 'viewer'],
    [['viewer', 'manager'], 'acme', 'manager'],
    [['metrics', 'publisher', 'admin'], undefined, 'admin'],
    [['admin', 'viewer'], 'acme', 'viewer'],
    ['app', undefined, 'app'],
    [['staff', 'app'], undefined, 'app'],
    [['app', 'publisher'], undefined, 'publisher'],
    [['app', 'admin'], undefined, 'admin'],
  ])('the roles %j with the tenant %s give the role %s', async (role, tenant, expected) => {
    expect((await me(await sign({ role, tenant }))).body.role).toBe(expected);
  });

  test('a name that cannot be stored is cleaned for the audit log', async () => {
    const tenant = await server.tenant();
    await succeed(tenant.as(await sign({ sub: 'a\u0000b', name: 'c\ud800\r\nd' })).put('', { name: 'Changed' }));
    expect((await tenant.get('/audit')).body.data[0].actor).toEqual({ type: 'jwt', id: 'a b', name: 'c   d' });
  });

  const tampered = async () => {
    const [header, , signature] = (await sign({ role: 'metrics' })).split('.');
    return [header, (await sign()).split('.')[1], signature].join('.');
  };
  const curve = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;

  test.each<[string, () => Promise<string>, string]>([
    ['unsigned', async () => new UnsecuredJWT(await claimsWith({})).encode(), 'RS256'],
    ['without its signature', async () => (await sign()).replace(/[^.]+$/, ''), 'signature'],
    ['signed by HMAC with the public key', () => sign({}, { alg: 'HS256' }, Buffer.from(pem)), 'RS256'],
    ['signed with RS512', () => sign({}, { alg: 'RS512' }), 'RS256'],
    ['signed with ES256', () => sign({}, { alg: 'ES256' }, curve), 'RS256'],
    ['signed with another key', () => sign({}, {}, otherKey), 'signature'],
    ['changed after signing', tampered, 'signature'],
    ['that is not one', () => Promise.resolve('not.a.token'), 'well-formed'],
    ['from another issuer', () => sign({ iss: 'https://other.example.com' }), '"iss"'],
    ['with no issuer', () => sign({ iss: undefined }), '"iss" claim is required'],
    ['for another audience', () => sign({ aud: 'other' }), '"aud"'],
    ['with no audience', () => sign({ aud: undefined }), '"aud" claim is required'],
    ['that never expires', () => sign({ exp: undefined }), '"exp" claim is required'],
    ['that is not valid yet', () => sign({ nbf: Date.UTC(2099, 0, 1) / 1000 }), '"nbf"'],
    ['with no role', () => sign({ role: undefined }), '"role"'],
    ['with an unknown role', () => sign({ role: 'owner' }), '"role"'],
    ['with a list of unknown roles', () => sign({ role: ['owner', ['admin']] }), '"role"'],
    ['with roles that exclude each other', () => sign({ role: ['viewer', 'publisher'], tenant: 'a' }), 'Keep one'],
    ['for an app of one tenant', () => sign({ role: 'app', tenant: 'a' }), 'must be left out'],
    ['for a viewer of no tenant that also names "app"', () => sign({ role: ['app', 'viewer'] }), 'is required'],
    ['for a manager of no tenant', () => sign({ role: 'manager' }), '"tenant" claim is required'],
    ['for an admin of one tenant', () => sign({ tenant: 'acme' }), '"tenant" claim must be left out'],
    ['with an empty list of tenants', () => sign({ role: 'publisher', tenant: [] }), '"tenant"'],
    ['with an empty tenant', () => sign({ role: 'publisher', tenant: '' }), '"tenant"'],
    ['with a tenant number that is not exact', () => sign({ role: 'viewer', tenant: 2 ** 60 }), '"tenant"'],
  ])('a token %s is refused, with the cause', async (_, make, cause) => {
    const { body } = await me(await make());
    expect(body).toMatchObject({ status: 401, code: 'invalid_credentials', detail: expect.stringContaining(cause) });
  });

  test('a token works until 10 s past its expiry, even if it has been seen before', async () => {
    const exp = Math.floor((await server.now()) / 1000) + 600;
    const [seen, unseen] = [await sign({ exp }), await sign({ exp, sub: 'user-8' })];
    await server.advance(exp * 1000 + 1000 - (await server.now()));
    expect(await outcome(me(seen))).toBe('200');
    await server.advance(9000);
    expect(await outcome(me(seen))).toBe('401 expired_credentials');
    expect(await outcome(me(unseen))).toBe('401 expired_credentials');
  });
});

describe('with a JWKS URL', () => {
  const published = new Map([['first', key]]);
  const claims = { role: undefined, 'https://example.com/role': 'viewer', org: 'acme' };
  let issuer: Receiver;

  const serveKeys: Receiver['answer'] = (_, response) => {
    const keys = [...published].map(([kid, own]) => ({ ...createPublicKey(own).export({ format: 'jwk' }), kid }));
    response.end(JSON.stringify({ keys }));
  };

  beforeAll(async () => {
    issuer = await startReceiver(500);
    server = await startServer({
      ...SETTINGS,
      HOOKLANE_JWT_JWKS_URL: `${issuer.url.replace('//', '//user:p%40ss@')}/jwks.json`,
      HOOKLANE_JWT_ROLE_CLAIM: 'https://example.com/role',
      HOOKLANE_JWT_TENANT_CLAIM: 'org',
    });
  });

  test("an issuer that is down is not the token's fault, and its keys are kept once it has answered", async () => {
    const token = await sign(claims, { kid: 'first' });
    const refused = await me(token);
    expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '5']);

    issuer.answer = serveKeys;
    await waitFor(async () => (await me(token)).status === 200);
    expect((await me(token)).body).toMatchObject({ role: 'viewer', tenants: ['acme'] });
    expect(await outcome(me(await sign({ ...claims, sub: 'user-8' }, { kid: 'first' })))).toBe('200');
    const request = ['/jwks.json', `Basic ${btoa('user:p@ss')}`];
    expect(issuer.requests.map(({ url, headers }) => [url, headers.authorization])).toEqual([request, request]);
  });

  test('a new key works once it is published, with or without its id in the token', async () => {
    issuer.answer = serveKeys;
    const token = await sign(claims, { kid: 'second' }, otherKey);
    expect(await outcome(me(token))).toBe('401 invalid_credentials');
    published.set('second', otherKey);
    await waitFor(async () => (await me(token)).status === 200);
    expect(await outcome(me(await sign(claims, {}, otherKey)))).toBe('200');
    expect(await outcome(me(await sign(claims, {}, newKey())))).toBe('401 invalid_credentials');
    expect(await outcome(me(await sign(claims, { kid: 'first' }, otherKey)))).toBe('401 invalid_credentials');
  });
});

test.each<[string, Receiver['answer']]>([
  ['an error', 500],
  ['a page that is no key set', (_, response) => void response.end('{}')],
  ['a reset', (_, response) => void response.destroy()],
])('a JWKS URL that answers with %s is not called for every token', async (_, answer) => {
  const issuer = await startReceiver(answer);
  const keyFor = remoteKeys(new URL(issuer.url));
  const startedAt = performance.now();
  for (let token = 0; token < 50; token++) {
    await expect(keyFor({ alg: 'RS256' }, { payload: '', signature: '' })).rejects.toBeDefined();
  }
  expect(issuer.requests.length).toBeGreaterThan(0);
  expect(issuer.requests.length).toBeLessThanOrEqual(1 + (performance.now() - startedAt) / 2000);
});
