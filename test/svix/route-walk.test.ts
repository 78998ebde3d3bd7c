import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { createKey } from '../resources/auth/credentials.js';
import { succeed } from '../support/api.js';
import type { Receiver } from '../support/receiver.js';
import { MAIN, type Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { type Clients, clientsOf, faultsOf, listed, refusal } from './clients.js';

// As test/resources/auth/route-walk.test.ts, for the routes that the OpenAPI document leaves out.

const ROLES = ['admin', 'app', 'publisher', 'manager', 'viewer', 'metrics'];
const ADMIN = ['admin'];
const APP = [...ADMIN, 'app'];
const PUBLISH = [...APP, 'publisher'];
const MANAGE = [...APP, 'manager'];
const READ = [...MANAGE, 'viewer'];
const READ_EVENTS = [...READ, 'publisher'];
const PUBLIC = ['GET /health', 'GET /health/ping'];

const A = '/app/:tenant';
const E = `${A}/endpoint/:subscription`;
const M = `${A}/msg/:message`;

// Written out, and not imported, so that a mistake in a controller is not repeated here.
const ALLOWED: Record<string, string[]> = {
  'GET /app': APP,
  'POST /app': APP,
  [`GET ${A}`]: READ,
  [`PUT ${A}`]: APP,
  [`PATCH ${A}`]: APP,
  [`DELETE ${A}`]: ADMIN,
  [`GET ${A}/endpoint`]: READ,
  [`POST ${A}/endpoint`]: MANAGE,
  [`GET ${E}`]: READ,
  [`PUT ${E}`]: MANAGE,
  [`PATCH ${E}`]: MANAGE,
  [`DELETE ${E}`]: MANAGE,
  [`GET ${E}/secret`]: MANAGE,
  [`POST ${E}/secret/rotate`]: MANAGE,
  [`GET ${E}/headers`]: READ,
  [`PUT ${E}/headers`]: MANAGE,
  [`PATCH ${E}/headers`]: MANAGE,
  [`PUT ${E}/oauth`]: MANAGE,
  [`DELETE ${E}/oauth`]: MANAGE,
  [`PUT ${E}/mtls`]: MANAGE,
  [`DELETE ${E}/mtls`]: MANAGE,
  [`GET ${E}/transformation`]: READ,
  [`PATCH ${E}/transformation`]: MANAGE,
  [`GET ${E}/stats`]: READ,
  [`GET ${E}/attempt-stats`]: READ,
  [`GET ${E}/msg`]: READ,
  [`POST ${E}/send-example`]: MANAGE,
  [`POST ${E}/recover`]: MANAGE,
  [`POST ${E}/replay-missing`]: MANAGE,
  [`POST ${E}/bulk-replay`]: MANAGE,
  [`GET ${A}/msg`]: READ_EVENTS,
  [`POST ${A}/msg`]: PUBLISH,
  [`POST ${A}/msg/precheck/active`]: PUBLISH,
  [`GET ${M}`]: READ_EVENTS,
  [`DELETE ${M}/content`]: APP,
  [`GET ${M}/endpoint`]: READ,
  [`POST ${M}/endpoint/:subscription/resend`]: MANAGE,
  [`GET ${M}/attempt/:attempt`]: READ,
  [`DELETE ${M}/attempt/:attempt/content`]: MANAGE,
  [`GET ${A}/attempt/endpoint/:subscription`]: READ,
  [`GET ${A}/attempt/msg/:message`]: READ,
  'POST /auth/app-portal-access/:tenant': APP,
  'POST /auth/dashboard-access/:tenant': APP,
  'POST /auth/app/:tenant/expire-all': APP,
  'POST /auth/logout': ROLES,
  'GET /event-type': READ_EVENTS,
  'POST /event-type': ADMIN,
  'GET /event-type/:name': READ_EVENTS,
  'PUT /event-type/:name': ADMIN,
  'PATCH /event-type/:name': ADMIN,
  'DELETE /event-type/:name': ADMIN,
  'GET /background-task': APP,
  'GET /background-task/:id': APP,
};
const ROUTES = Object.keys(ALLOWED);
const TENANT_ROUTES = ROUTES.filter((route) => route.includes(':tenant'));

type Names = Record<string, string>;

/** An application that owns one of everything. A path can name each by its id or by its uid. */
interface Customer {
  ids: Names;
  uids: Names;
  keys: Record<string, string>;
  token: string;
}

let server: Server;
let receiver: Receiver;
let v1: Clients['v1'];
let v2: Clients['v2'];
let http: Clients['http'];
let victim: Customer;
let intruder: Customer;
let sharedKeys: Record<string, string>;

beforeAll(async () => {
  [server, receiver] = await Promise.all([startServer(), startReceiver()]);
  ({ v1, v2, http } = clientsOf(server));
  [victim, intruder] = await Promise.all([newCustomer('victim'), newCustomer('intruder')]);
  sharedKeys = { admin: server.key! };
  for (const role of ['app', 'metrics']) sharedKeys[role] = (await createKey(server, role)).key;
});

async function newCustomer(name: string): Promise<Customer> {
  const uids = { tenant: name, subscription: `${name}-endpoint`, message: `${name}-message` };
  const { id: tenant } = await v1.application.create({ name, uid: name });
  const { id: subscription } = await v1.endpoint.create(name, { url: receiver.url, uid: uids.subscription });
  const { id: message } = await v1.message.create(name, { eventType: 'a', payload: {}, eventId: uids.message });
  const [{ id: attempt }] = await listed(() => v1.messageAttempt.listByMsg(name, message));
  const keys: Record<string, string> = {};
  for (const role of ['publisher', 'manager', 'viewer']) keys[role] = (await createKey(server, role, tenant)).key;
  const { token } = await v1.authentication.appPortalAccess(name, {});
  return { ids: { tenant, subscription, message, attempt }, uids: { ...uids, attempt }, keys, token };
}

/** Unknown fields are ignored, so one body suits every route, and the answer is about access. */
const aBody = () => ({
  name: 'a',
  url: receiver.url,
  eventType: 'svix.ping',
  payload: {},
  headers: {},
  since: new Date(Date.now() - 60_000).toISOString(),
  ...{ grantType: 'clientCredentials', authMethod: 'clientSecretPost', tokenUrl: receiver.url },
  ...{ clientId: 'a', clientSecret: 'b' },
  identity: ['CERTIFICATE', 'PRIVATE KEY'].map((kind) => `-----BEGIN ${kind}-----\n-----END ${kind}-----`).join(''),
});

function call(route: string, names: Names, key: string | undefined, more: object = {}) {
  const [method, path] = route.split(' ');
  const filled = path.replace(/:(\w+)/g, (_, parameter: string) => names[parameter] ?? 'unknown');
  return http.as(key).call(method, filled, method === 'GET' ? undefined : { ...aBody(), ...more });
}

async function expectRefusal(status: number, code: string, ...request: Parameters<typeof call>) {
  const answer = await call(...request);
  expect([request[0], answer.status, answer.body]).toEqual([request[0], status, { code, detail: expect.any(String) }]);
  return answer.body.detail;
}

/** In a process of its own, which loads the server's code several times as fast as jest does. */
async function declaredRoutes(): Promise<string[]> {
  const { stdout } = await promisify(execFile)(process.execPath, ['test/svix/print-routes.js', MAIN]);
  return stdout.trim().split('\n');
}

describe('every route', () => {
  test('is walked here, and is not in the OpenAPI document', async () => {
    expect((await declaredRoutes()).sort()).toEqual([...ROUTES, ...PUBLIC].sort());
    expect(
      Object.keys((await server.get('/openapi.json')).body.paths).filter((path) => path.startsWith('/api')),
    ).toEqual([]);
  });

  test('answers 401 without credentials, and with wrong ones', async () => {
    for (const route of ROUTES) {
      for (const key of [undefined, 'unknown'])
        await expectRefusal(401, 'authentication_failed', route, victim.ids, key);
    }
    for (const path of ['/health', '/health/ping']) {
      for (const method of ['GET', 'HEAD']) expect((await http.as(undefined).call(method, path)).status).toBe(204);
    }
    await Promise.all([v1.health.get(), v2.health.get()]);
  });

  test('answers 403 to each role that may not call it', async () => {
    const credentials = [...Object.entries({ ...victim.keys, ...sharedKeys }), ['manager', victim.token]];
    for (const route of ROUTES) {
      for (const [, key] of credentials.filter(([role]) => !ALLOWED[route].includes(role))) {
        await expectRefusal(403, 'insufficient access', route, victim.ids, key);
      }
    }
  });

  test("answers another application's credentials as if the application did not exist", async () => {
    const credentials = [...Object.entries(intruder.keys), ['manager', intruder.token]];
    for (const route of TENANT_ROUTES) {
      for (const [, key] of credentials.filter(([role]) => ALLOWED[route].includes(role))) {
        for (const names of [victim.ids, victim.uids]) {
          expect(await expectRefusal(404, 'not_found', route, names, key)).toMatch(/^There is no tenant/);
        }
      }
    }
  });

  test("finds nothing of another application under the caller's own, even for an admin", async () => {
    for (const route of TENANT_ROUTES.filter((route) => route !== `PUT ${E}`)) {
      for (const [, parameter] of route.matchAll(/:(?!tenant)(\w+)/g)) {
        for (const foreign of [victim.ids, victim.uids]) {
          await expectRefusal(
            404,
            'not_found',
            route,
            { ...intruder.ids, [parameter]: foreign[parameter] },
            server.key,
          );
        }
      }
    }
    // A PUT of what is not there creates it.
    const { status, body } = await call(`PUT ${E}`, { ...victim.ids, tenant: 'intruder' }, server.key);
    expect([status, body.id === victim.ids.subscription]).toEqual([201, false]);
    const foreignEndpoint = `/app/intruder/attempt/msg/intruder-message?endpoint_id=${victim.ids.subscription}`;
    expect((await http.get(foreignEndpoint)).status).toBe(404);
  });

  test('shows an application nothing of another', async () => {
    for (const route of ROUTES.filter((route) => route.startsWith('GET') && ALLOWED[route].includes('manager'))) {
      const { text } = await call(route, intruder.ids, intruder.token);
      expect([route, [...Object.values(victim.ids), 'victim'].filter((id) => text.includes(id))]).toEqual([route, []]);
    }
  });

  test('reaches the resource for its owner, so the refusals above are about access', async () => {
    const owner = await newCustomer('owner');
    // Deletions go last, and the deepest of them first.
    const turn = (route: string) => (route.startsWith('DELETE') ? 1000 - route.length : 0);
    for (const route of TENANT_ROUTES.toSorted((a, b) => turn(a) - turn(b))) {
      for (const role of ALLOWED[route].slice(route.startsWith('GET') ? 0 : -1)) {
        const { status } = await call(route, owner.ids, owner.keys[role] ?? sharedKeys[role]);
        expect(`${route} as ${role}: ${status}`).toMatch(route.endsWith('/mtls') ? /: (204|422)$/ : /: 20\d$/);
      }
    }
  });
});

describe('a portal token', () => {
  const me = (token: string) => server.as(token).get('/v1/me');
  const tokenFor = async (access: any, app = 'victim') => (await v2.authentication.appPortalAccess(app, access)).token;

  test('is a portal link, which lasts a week and gets no more than was asked for', async () => {
    const { url, token } = await v1.authentication.dashboardAccess('victim');
    expect(url).toContain(`${server.url}/#token=${token}`);
    const { role, tenants, expiresAt } = await succeed(me(token));
    expect([role, tenants, Math.round((Date.parse(expiresAt) - Date.now()) / 3_600_000)]).toEqual([
      'manager',
      [victim.ids.tenant],
      168,
    ]);
    const accesses = [
      { readOnly: true },
      { capabilities: ['ViewBase', 'CreateAttempts'] },
      { capabilities: ['ManageEndpoint'] },
    ];
    const roles = await Promise.all(accesses.map(async (access) => (await me(await tokenFor(access))).body.role));
    expect(roles).toEqual(['viewer', 'viewer', 'manager']);
  });

  test('makes the application that it brings, and sees the event types of its feature flags', async () => {
    await v1.eventType.create({ name: 'beta.type', description: '', featureFlags: ['beta'] });
    expect(await refusal(tokenFor({}, 'new'))).toMatchObject({ status: 404 });
    const application = { name: 'New', uid: 'new' };
    const typesFor = async (access: object) =>
      (await clientsOf(server, await tokenFor(access, 'new')).v2.eventType.list()).data;
    expect(await typesFor({ application })).toEqual([]);
    expect(await typesFor({ application, featureFlags: ['beta'] })).toMatchObject([{ name: 'beta.type' }]);
  });

  test('ends by logging out, by its session id, or with all of its application', async () => {
    await v1.application.create({ name: 'a', uid: 'leaving' });
    const tokens = await Promise.all(['a', 'b', 'c'].map((sessionId) => tokenFor({ sessionId }, 'leaving')));
    const statuses = () => Promise.all([...tokens, victim.token].map(async (token) => (await me(token)).status));
    await clientsOf(server, tokens[0]).v1.authentication.logout();
    await v1.authentication.expireAll('leaving', { expiry: 600 });
    expect(await statuses()).toEqual([401, 200, 200, 200]);
    expect(Date.parse((await me(tokens[2])).body.expiresAt)).toBeLessThan(Date.now() + 601_000);
    await v2.authentication.expireAll('leaving', { sessionIds: ['b'] });
    expect(await statuses()).toEqual([401, 401, 200, 200]);
    await v2.authentication.expireAll('leaving', {});
    expect(await statuses()).toEqual([401, 401, 401, 200]);
    expect(await refusal(v1.authentication.logout())).toMatchObject({ status: 403 });
  });

  test('changes no setting that the policy locks, by any route', async () => {
    const { ids, token } = await newCustomer('locked');
    const path = `/v1/tenants/locked/subscriptions`;
    const stored = async () => [
      (await succeed(server.get(path))).data.map((subscription: object) => ({ ...subscription, updatedAt: null })),
      (await succeed(server.get(`${path}/${ids.subscription}/secret`))).secret,
    ];
    const key = `whsec_${Buffer.alloc(24, 7).toString('base64')}`;
    const settings = { description: 'a', throttleRate: 5, headers: { a: 'b' }, code: 'const handler = (w) => w', key };
    await succeed(server.put('/v1/subscription-policy', { editable: [] }));
    const before = await stored();
    for (const route of TENANT_ROUTES.filter((route) => route.startsWith('P') && ALLOWED[route].includes('manager'))) {
      const { status } = await call(route, ids, token, settings);
      expect([route, status < 500, await stored()]).toEqual([route, true, before]);
    }
    await succeed(server.put('/v1/subscription-policy', {}));
  });

  test("is bound by the operator's policy", async () => {
    const { endpoint } = clientsOf(server, victim.token).v2;
    await succeed(
      server.put('/v1/subscription-policy', {
        defaults: { timeout: '7s', rateLimit: { requests: 9, per: '1s' } },
        editable: ['url', 'description'],
      }),
    );
    const { id } = await endpoint.create('victim', { url: receiver.url });
    expect(await endpoint.upsert('victim', id, { url: receiver.url, description: 'a' })).toMatchObject({
      description: 'a',
      throttleRate: 9,
    });
    expect((await server.get(`/v1/tenants/victim/subscriptions/${id}`)).body).toMatchObject({
      format: 'svix',
      timeout: '7s',
    });
    expect(await faultsOf(endpoint.patch('victim', id, { throttleRate: 5 }))).toEqual(['body.throttleRate']);
    expect(await faultsOf(endpoint.setHeaders('victim', id, { headers: { a: 'b' } }))).toEqual(['body.headers']);
    expect(await faultsOf(endpoint.transformation.patch('victim', id, { code: 'const handler = (w) => w' }))).toContain(
      'body.code',
    );
    await succeed(server.put('/v1/subscription-policy', {}));
  });
});

describe("an error has Svix's shape", () => {
  const shaped = (code: string) => ({ code, detail: expect.any(String) });
  const invalid = { detail: [{ loc: ['body'], msg: expect.any(String), type: expect.any(String) }] };

  test.each([
    ['broken JSON', 'POST', '/app', '{"name":', 422, invalid],
    ['a broken message', 'POST', '/app/victim/msg', '{"payload":', 422, invalid],
    [
      'a large payload',
      'POST',
      '/app/victim/msg',
      `{"eventType":"a","payload":{"a":"${'x'.repeat(4_200_000)}"}}`,
      413,
      shaped('payload_too_large'),
    ],
    ['an unknown route', 'GET', '/nothing', undefined, 404, shaped('not_found')],
    ['a path that cannot be decoded', 'GET', '/app/%zz', undefined, 400, shaped('bad_request')],
    ['a NUL in the path', 'GET', '/app/%00', undefined, 422, invalid],
  ])('for %s', async (_, method, path, body, status, expected) => {
    const answer = await http.call(method, path, body, { origin: 'https://app.example.com' });
    expect([answer.status, answer.body]).toEqual([status, expected]);
    expect(answer.headers.get('content-type')).toMatch(/^application\/json/);
    expect(answer.headers.get('access-control-allow-origin')).toBe('*');
  });

  test('for a body over the limit', async () => {
    const answer = await http.post('/app', gzipSync(Buffer.alloc(17 * 1024 ** 2, ' ')));
    expect([answer.status, answer.body]).toEqual([413, shaped('payload_too_large')]);
  });

  test('for every call of the npm packages that is not served, as a 501', async () => {
    const sources = ['svix', 'svix2'].flatMap((name) => {
      const folder = `node_modules/${name}/src/api`;
      return readdirSync(folder).map((file) => readFileSync(`${folder}/${file}`, 'utf8'));
    });
    const calls = new Set(
      Array.from(
        sources.join('').matchAll(/HttpMethod\.(\w+),\s*"([^"]+)"/g),
        ([, method, path]) => `${method} ${path}`,
      ),
    );
    const bare = (route: string) => route.replace(' /api/v1', ' ').replace(/\{\w+}|:\w+/g, 'x');
    const served = new Set([...ROUTES, ...PUBLIC].map(bare));
    const others = [...calls].filter((route) => !served.has(bare(route)));
    expect(others.length).toBeGreaterThan(50);
    for (const route of others) {
      const [method, path] = route.replace(/\{\w+}/g, 'x').split(' ');
      const { status, body } = await server.call(method, path);
      expect([route, status, body]).toEqual([route, 501, shaped('not_implemented')]);
    }
  });
});
