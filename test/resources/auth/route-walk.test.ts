import { succeed, type TenantApi } from '../../support/api.js';
import type { Receiver } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { createKey } from './credentials.js';

// Every route comes from /openapi.json, so one that is added later is walked without a change here.

const ROLES = ['admin', 'app', 'publisher', 'manager', 'viewer', 'metrics'];
// Written out, and not imported, so that a mistake in the server's table is not repeated here.
const ALLOWED: Record<string, string[]> = {
  admin: ['admin'],
  app: ['admin', 'app'],
  publish: ['admin', 'app', 'publisher'],
  manage: ['admin', 'app', 'manager'],
  read: ['admin', 'app', 'manager', 'viewer'],
  'read-events': ['admin', 'app', 'publisher', 'manager', 'viewer'],
  metrics: ['admin', 'metrics'],
  'signed-in': ROLES,
};
const TENANT = '/v1/tenants/{tenant}';

interface Route {
  method: string;
  path: string;
  access: string;
  body?: string;
  /** The fields of its body, and its query parameters. Of a GET's, which are filters, only `format` is a setting. */
  inputs: string[];
}

/** A tenant that owns one of everything, and its credentials. */
interface Customer {
  api: TenantApi;
  keys: Record<string, string>;
  link: { id: string; token: string };
}

let server: Server;
let receiver: Receiver;
let routes: Route[];
let guarded: Route[];
let tenantRoutes: Route[];
let victim: Customer;
let intruder: Customer;
let appKey: string;

beforeAll(async () => {
  [server, receiver] = await Promise.all([startServer(), startReceiver()]);
  routes = routesIn(await succeed(server.as(undefined).get('/openapi.json')));
  guarded = routes.filter(({ access }) => access !== 'public');
  tenantRoutes = routes.filter(({ path }) => path.startsWith(TENANT));
  [victim, intruder] = await Promise.all([newCustomer(), newCustomer()]);
  appKey = (await createKey(server, 'app')).key;
});

const anHourAgo = () => new Date(Date.now() - 3_600_000).toISOString();

function routesIn(document: any): Route[] {
  return Object.entries<any>(document.paths).flatMap(([path, operations]) =>
    Object.entries<any>(operations).map(([method, operation]) => {
      const reference = operation.requestBody?.content['application/json']?.schema;
      const schema = reference?.$ref ? document.components.schemas[reference.$ref.split('/').at(-1)] : reference;
      const query = (operation.parameters ?? []).filter(
        (parameter: any) => parameter.in === 'query' && (method !== 'get' || parameter.name === 'format'),
      );
      return {
        method: method.toUpperCase(),
        path,
        access: operation['x-access'],
        body: schema && smallestBody(schema),
        inputs: [...Object.keys(schema?.properties ?? {}), ...query.map(({ name }: any) => name)],
      };
    }),
  );
}

/** Only what is required, so that the answer is about access and not about the body, and no URL but ours is in it. */
function smallestBody(schema: any) {
  const values = { ...(schema.example ?? schema.examples?.[0]), url: receiver.url, since: anHourAgo() };
  return JSON.stringify(Object.fromEntries((schema.required ?? []).map((field: string) => [field, values[field]])));
}

async function newCustomer(): Promise<Customer> {
  const api = await server.tenant();
  const keys: Record<string, string> = {};
  for (const role of ['publisher', 'manager', 'viewer']) keys[role] = (await createKey(server, role, api.id)).key;
  const subscription = await api.subscribe({ url: receiver.url });
  const link = await succeed(api.post('/portal-links'));
  await api.publish();
  await subscription.attempts();
  await succeed(subscription.post('/replays', { since: anHourAgo() }));
  await succeed(api.post('/erasures', { until: anHourAgo() }));
  return { api, keys, link };
}

/** The owner's real ids for a route's parameters after the tenant: each is the first in the list above it. */
async function idsFor({ path }: Route, owner: Customer) {
  const ids: string[] = [];
  for (const { index } of [...path.matchAll(/\/\{/g)].slice(1)) {
    const list = fill(path.slice(0, index), [owner.api.id, ...ids]);
    const [item] = list.endsWith('/portal-links') ? [owner.link] : (await succeed(server.get(list))).data;
    if (!item) throw new Error(`${list} is empty. Make one of these in newCustomer.`);
    ids.push(item.id ?? item.eventId);
  }
  return ids;
}

function fill(path: string, values: string[]) {
  let next = 0;
  return path.replace(/\{\w+\}/g, () => values[next++] ?? 'unknown');
}

/** The answer without waiting for its end, since a stream has none. */
async function call({ method, path, body }: Route, values: string[], key: string | undefined) {
  const headers: Record<string, string> = key === undefined ? {} : { authorization: `Bearer ${key}` };
  const response = await fetch(server.url + fill(path, values), { method, headers, body });
  const isStream = response.headers.get('content-type')?.includes('event-stream');
  const text = isStream ? await response.body!.cancel().then(() => '') : await response.text();
  const label = `${method} ${path}`;
  return { label, status: response.status, text };
}

async function expectStatus(status: number, ...request: Parameters<typeof call>) {
  const answer = await call(...request);
  expect(`${answer.label} ${answer.status}`).toBe(`${answer.label} ${status}`);
  return answer.text;
}

const nameOf = ({ method, path }: Route) => `${method} ${path}`;
const mayCall = (route: Route, role: string) => ALLOWED[route.access].includes(role);

test("every route declares its access, and nothing of the API is public but the brand's look", () => {
  expect(tenantRoutes.length).toBeGreaterThan(20);
  expect(guarded.filter(({ access }) => !(access in ALLOWED))).toEqual([]);
  expect(routes.filter(({ path, access }) => access === 'public' && /^\/(v1|metrics)/.test(path))).toMatchObject([
    { method: 'GET', path: '/v1/branding' },
  ]);
});

test('a viewer may only read, and only an admin changes what belongs to no tenant, or deletes one', () => {
  const changes = guarded.filter(({ method }) => method !== 'GET');
  expect(changes.filter((route) => mayCall(route, 'viewer'))).toEqual([]);
  const outside = changes.filter(({ path, access }) => !path.startsWith(`${TENANT}/`) && access !== 'admin');
  expect(outside.map(nameOf)).toEqual(['POST /v1/tenants', `PUT ${TENANT}`]);
});

test('an app may do everything in a tenant but delete it, and outside one only adds tenants, and reads them, replays and what a manager can', () => {
  expect(tenantRoutes.filter((route) => !mayCall(route, 'app')).map(nameOf)).toEqual([`DELETE ${TENANT}`]);
  const outside = guarded.filter((route) => !tenantRoutes.includes(route) && mayCall(route, 'app'));
  expect(outside.filter((route) => !mayCall(route, 'manager')).map(nameOf)).toEqual([
    'GET /v1/replays',
    'GET /v1/replays/{replayId}',
    'GET /v1/tenants',
    'POST /v1/tenants',
  ]);
});

test("an app's portal link has fewer rights than the app, and the route that revokes links revokes no key", async () => {
  const app = server.as(appKey);
  const links = `/v1/tenants/${victim.api.id}/portal-links`;
  const { token } = await succeed(app.post(links));
  expect(await succeed(server.as(token).get('/v1/me'))).toMatchObject({ role: 'manager', tenants: [victim.api.id] });
  expect((await app.post(links, { role: 'admin' })).status).toBe(422);
  const key = await createKey(server, 'manager', victim.api.id);
  expect((await app.delete(`${links}/${key.id}`)).status).toBe(404);
});

test('every route answers 401 without credentials, and with wrong ones', async () => {
  for (const route of guarded) {
    for (const key of [undefined, 'not-a-key-that-anyone-has']) await expectStatus(401, route, [victim.api.id], key);
  }
});

test("every route answers 403 to each role that may not call it, whoever's the tenant", async () => {
  const keys = { ...victim.keys, app: appKey, metrics: (await createKey(server, 'metrics')).key };
  for (const route of guarded) {
    for (const [, key] of Object.entries(keys).filter(([role]) => !mayCall(route, role))) {
      for (const { api } of [victim, intruder]) await expectStatus(403, route, [api.id], key);
    }
  }
});

test("every route answers another tenant's credentials as if the tenant did not exist", async () => {
  const credentials = [...Object.entries(intruder.keys), ['manager', intruder.link.token] as const];
  for (const route of tenantRoutes) {
    const ids = await idsFor(route, victim);
    for (const [, key] of credentials.filter(([role]) => mayCall(route, role))) {
      const text = await expectStatus(404, route, [victim.api.id, ...ids], key);
      expect(JSON.parse(text).detail).toMatch(/^There is no tenant/);
    }
  }
});

test("no route finds another tenant's resource under the caller's own tenant, even for an admin", async () => {
  for (const route of tenantRoutes) {
    const [own, foreign] = [await idsFor(route, intruder), await idsFor(route, victim)];
    const keys = Object.entries({ admin: server.key, app: appKey, manager: intruder.keys.manager })
      .filter(([role]) => mayCall(route, role))
      .map(([, key]) => key);
    // The ids are the caller's own up to some depth, and the victim's below it.
    for (let depth = 0; depth < foreign.length; depth++) {
      const values = [intruder.api.id, ...own.slice(0, depth), ...foreign.slice(depth)];
      for (const key of keys) await expectStatus(404, route, values, key);
    }
  }
});

test('nothing that a tenant can read shows anything of another', async () => {
  const foreign = new Set([JSON.stringify(victim.api.id)]);
  for (const route of tenantRoutes) for (const id of await idsFor(route, victim)) foreign.add(id);
  for (const route of guarded.filter((route) => route.method === 'GET' && mayCall(route, 'manager'))) {
    const values = route.path.startsWith(TENANT) ? [intruder.api.id, ...(await idsFor(route, intruder))] : [];
    const { label, text } = await call(route, values, intruder.keys.manager);
    expect([label, [...foreign].filter((id) => text.includes(id))]).toEqual([label, []]);
  }
});

test('the same requests reach the resource for its owner, so the refusals above are about access', async () => {
  const owner = await newCustomer();
  const keys: Record<string, string> = { ...owner.keys, admin: server.key, app: appKey };
  const requests = await Promise.all(tenantRoutes.map(async (route) => ({ route, ids: await idsFor(route, owner) })));
  // Deletions go last, and the deepest of them first.
  const turn = ({ method, path }: Route) => (method === 'DELETE' ? 1000 - path.length : 0);
  for (const { route, ids } of requests.sort((a, b) => turn(a.route) - turn(b.route))) {
    for (const role of ALLOWED[route.access].slice(route.method === 'GET' ? 0 : -1)) {
      const { label, status } = await call(route, [owner.api.id, ...ids], keys[role]);
      expect(`${label} as ${role}: ${status}`).not.toMatch(/: (401|403|404|5\d\d)$/);
    }
  }
});

describe('the subscription policy', () => {
  // A valid value for each field that is not its default. A new field fails the walk until it is listed here.
  const CHOICES: Record<string, unknown> = {
    secret: `whsec_${Buffer.alloc(24, 7).toString('base64')}`,
    alias: 'mine',
    externalId: 'mine',
    name: 'Mine',
    description: 'Mine',
    metadata: { a: 1 },
    eventTypes: ['email.*'],
    labels: { a: 'b' },
    filter: 'true',
    transform: 'function transform() { return 1 }',
    transformEnabled: false,
    format: 'svix',
    body: 'data',
    reserialize: true,
    method: 'PUT',
    headers: { a: 'b' },
    auth: { type: 'bearer', token: 't' },
    tls: { ca: 'A certificate' },
    batch: {},
    retry: { maxAttempts: 500 },
    timeout: '59s',
    successCodes: '200',
    maxPayloadBytes: 1000,
    challenge: true,
    rateLimit: { requests: 1 },
    maxConcurrency: 1000,
    ordered: true,
    breaker: { failOnGone: false },
    notifyEmails: ['a@example.com'],
  };

  afterAll(() => succeed(server.put('/v1/subscription-policy')));

  /** Tries each of `fields` on each route that takes it, and returns those routes. */
  async function walk(policy: object, fields: string[]) {
    await succeed(server.put('/v1/subscription-policy', policy));
    await succeed(server.put('/v1/event-types/unknown', { description: 'For the routes that take a type.' }));
    const walked = new Set<string>();
    // A replay's `eventTypes` and `labels` choose among past events, and change no setting.
    for (const route of guarded.filter((route) => mayCall(route, 'manager') && !route.path.endsWith('/replays'))) {
      for (const field of fields.filter((field) => route.inputs.includes(field))) {
        const values = tenantRoutes.includes(route) ? [intruder.api.id, ...(await idsFor(route, intruder))] : [];
        const request = route.body
          ? { ...route, body: JSON.stringify({ ...JSON.parse(route.body), ...urlFor(route), [field]: CHOICES[field] }) }
          : { ...route, path: `${route.path}?${field}=${String(CHOICES[field])}` };
        for (const key of [intruder.keys.manager, intruder.link.token]) {
          const { label, status, text } = await call(request, values, key);
          expect(`${label} ${field}: ${status} ${text}`).toMatch(/: 422 .*"code":"not_allowed"/);
        }
        walked.add(nameOf(route));
      }
    }
    return [...walked];
  }

  const urlFor = ({ inputs }: Route) => (inputs.includes('url') ? { url: receiver.url } : {});

  test('every route that takes a setting refuses one that is not editable', async () => {
    const create = routes.find((route) => nameOf(route) === `POST ${TENANT}/subscriptions`)!;
    const fields = create.inputs.filter((field) => field !== 'url' && field !== 'status');
    expect(Object.keys(CHOICES).sort()).toEqual(fields.sort());
    expect((await walk({ editable: ['url'], formats: ['standard'] }, fields)).length).toBeGreaterThanOrEqual(6);
  });

  test('every route that takes a setting refuses one that is past a limit, or a format that is not offered', async () => {
    const policy = { formats: ['standard'], limits: { maxConcurrency: 50, timeout: '40s', maxAttempts: 20 } };
    expect((await walk(policy, ['format', 'maxConcurrency', 'timeout', 'retry'])).length).toBeGreaterThanOrEqual(4);
  });
});
