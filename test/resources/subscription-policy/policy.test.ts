import { type Answer, succeed, type TenantApi } from '../../support/api.js';
import type { Receiver } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { actingAs, faultsOf } from '../subscriptions/calls.js';
import { createKey } from '../auth/credentials.js';

const POLICY = '/v1/subscription-policy';
const SECRET = `whsec_${Buffer.alloc(24, 7).toString('base64')}`;
const EVENT = { type: 'email.sent', data: { n: 1 } };

let server: Server;
let receiver: Receiver;
let url: string;
let admin: TenantApi;
let manager: TenantApi;

beforeAll(async () => {
  [server, receiver] = await Promise.all([startServer(), startReceiver()]);
  url = receiver.url;
  await succeed(server.put('/v1/event-types/email.sent', { description: 'Sent.', example: EVENT.data }));
});

/** Sets the policy, and makes a tenant to try it on. */
async function under(policy: object) {
  await succeed(server.put(POLICY, policy));
  admin = await server.tenant();
  manager = await actingAs(server, admin, 'manager');
}

const add = (settings: object = {}) => manager.post('/subscriptions', { url, ...settings });
const change = (id: string, settings: object) => manager.patch(`/subscriptions/${id}`, settings);

async function refusalOf(call: Promise<Answer>) {
  const { status, body } = await call;
  expect([status, body.code]).toEqual([422, 'not_allowed']);
  return `${body.errors.map(({ path }: any) => path).join()}: ${body.detail}`;
}

describe('setting it', () => {
  test('it is empty at first, is replaced whole, can be sent back as read, and is audited', async () => {
    expect((await server.get(POLICY)).body).toEqual({});
    const text = '{"defaults":{"metadata":{"b":8202522731445525542},"batch":null},"limits":{"subscriptions":3}}';
    await succeed(server.put(POLICY, text));
    const { text: read } = await server.get(POLICY);
    expect(read).toBe(text);
    expect((await server.put(POLICY, read)).text).toBe(text);
    expect((await server.put(POLICY, { formats: ['svix'] })).body).toEqual({ formats: ['svix'] });
    expect((await succeed(server.get('/v1/audit?action=subscription-policy.updated'))).data).toHaveLength(2);
  });

  test.each([
    [{ limit: {} }, 'limit is not a known field. Did you mean "limits"?'],
    [{ editable: ['evenTypes'] }, 'editable[0] must be "url" or'],
    [{ formats: [] }, 'formats must not be empty'],
    [{ formats: ['standard', 'svixx'] }, 'formats[1] is not a known format. Did you mean "svix"?'],
    [{ defaults: { format: 'nope' } }, 'defaults.format is not a known format'],
    [{ defaults: { format: 'svix' }, formats: ['standard'] }, 'defaults.format must be one of formats'],
    [{ defaults: { secret: SECRET } }, 'defaults.secret cannot have a default'],
    [{ defaults: { auth: { type: 'bearer', token: 't' } } }, 'defaults.auth cannot have a default'],
    [{ defaults: { timeout: '2m' } }, 'defaults.timeout must be at most 60s'],
    [{ defaults: { transform: 'function (' } }, 'defaults.transform '],
    [{ defaults: { headers: { a: '[hidden]' } } }, 'defaults.headers.a is the placeholder'],
    [{ defaults: { batch: {}, method: 'GET' } }, 'defaults.method must not be GET'],
    [{ defaults: { headers: { 'svix-id': 'a' } }, formats: ['standard', 'svix'] }, 'the format "svix" sets it'],
    [{ defaults: { timeout: '20s' }, limits: { timeout: '10s' } }, 'defaults.timeout must be at most 10s'],
    [{ defaults: { maxConcurrency: 9 }, limits: { maxConcurrency: 8 } }, 'defaults.maxConcurrency must be at most 8'],
    [{ defaults: { retry: { schedule: 'mailtrap' } }, limits: { maxAttempts: 10 } }, 'at most 10 attempts'],
    [{ defaults: { retry: { schedule: 'svix' } }, limits: { minRetryDelay: '1m' } }, 'must wait at least 1m'],
  ])('%j is refused, and the old policy stays', async (policy, cause) => {
    const before = (await server.get(POLICY)).text;
    expect(await faultsOf(server.put(POLICY, policy))).toContain(cause);
    expect((await server.get(POLICY)).text).toBe(before);
  });

  test('a format that it names cannot be deleted', async () => {
    await succeed(server.put('/v1/formats/own', { signatures: [{ header: 'X-Own' }] }));
    await under({ formats: ['own'] });
    expect((await server.delete('/v1/formats/own')).body.code).toBe('format_in_use');
    await under({});
    await succeed(server.delete('/v1/formats/own'));
  });
});

describe('defaults', () => {
  const defaults = {
    format: 'svix',
    body: 'data',
    eventTypes: ['email.*'],
    headers: { 'x-sender': 'acme' },
    timeout: '7s',
    retry: { schedule: ['1m', '2m'], maxAttempts: 6, jitter: 0 },
  };

  test('they go to new subscriptions whoever makes them, and to no existing one', async () => {
    await under({});
    const old = await admin.subscribe({ url: `${url}/old`, eventTypes: ['other'] });
    await succeed(server.put(POLICY, { defaults }));
    for (const api of [admin, manager]) {
      expect((await api.subscribe({ url })).created).toMatchObject({
        ...defaults,
        headers: { 'x-sender': '[hidden]' },
      });
    }
    expect(await succeed(change(old.id, { name: 'Old' }))).toMatchObject({ format: 'standard', timeout: '30s' });
    await admin.publish(EVENT);
    const [request] = await receiver.received(2);
    expect([request.body, request.headers['x-sender']]).toEqual(['{"n":1}', 'acme']);
    const sample = await succeed(server.get('/v1/event-types/email.sent/sample'));
    expect([sample.format, sample.body]).toEqual(['svix', '{"n":1}']);
  });

  test('a request overrules them field by field, and null asks for them again, unless it means none', async () => {
    await under({ defaults });
    const own = await succeed(add({ timeout: '9s', eventTypes: null, retry: { catchUp: false } }));
    expect(own).toMatchObject({ timeout: '9s', eventTypes: null, retry: { ...defaults.retry, catchUp: false } });
    const next = await succeed(change(own.id, { timeout: null, retry: { schedule: ['1h'] } }));
    expect([next.timeout, next.retry]).toEqual(['7s', { schedule: ['1h'], jitter: 0, catchUp: true }]);
  });
});

describe('editable fields', () => {
  const policy = { defaults: { rateLimit: { requests: 5 } }, editable: ['url', 'name', 'eventTypes'] };

  test("a refusal names each field in a customer's words", async () => {
    await under(policy);
    expect(await refusalOf(add({ name: 'A', retry: { maxAttempts: 2 }, maxConcurrency: 5 }))).toBe(
      'retry,maxConcurrency: The retry schedule cannot be changed. The number of requests at once cannot be changed.',
    );
    expect(await refusalOf(add({ rateLimit: null }))).toMatch(/^rateLimit:/);
    expect(await refusalOf(add({ url: url.replace('//', '//user:password@') }))).toBe(
      'url: The URL must not hold a username or password.',
    );
    expect((await succeed(admin.get('/subscriptions'))).data).toEqual([]);
  });

  test('a default may be given, and a new subscription takes a URL even if that is not editable', async () => {
    await under({ ...policy, editable: [] });
    const same = { rateLimit: { requests: 5 }, timeout: '30s', format: 'standard', filter: null, description: '' };
    const { id } = await succeed(add({ ...same, headers: {}, status: 'paused' }));
    expect(await refusalOf(change(id, { url: `${url}/other` }))).toBe('url: The URL cannot be changed.');
  });

  test('what an admin set can be sent back as read, but not changed or cleared', async () => {
    await under(policy);
    const { id, created } = await admin.subscribe({
      url,
      format: 'mailtrap',
      metadata: { a: 1 },
      filter: 'data.n > 0',
      headers: { 'x-key': 'k' },
      auth: { type: 'bearer', token: 't' },
      maxConcurrency: 500,
    });
    expect(await succeed(change(id, { ...created, name: 'Mine' }))).toMatchObject({
      name: 'Mine',
      maxConcurrency: 500,
    });
    for (const field of ['format', 'metadata', 'filter', 'headers', 'auth', 'maxConcurrency', 'batch']) {
      expect(await refusalOf(change(id, { [field]: null }))).toMatch(`${field}:`);
    }
    expect(await refusalOf(change(id, { transformEnabled: false }))).toMatch(/^transform:/);
    await succeed(manager.post(`/subscriptions/${id}/secret/rotate`));
  });

  test('a locked field that is sent back with a new format follows that format', async () => {
    await under({ editable: ['format'] });
    const created = await succeed(add());
    expect((await succeed(change(created.id, { ...created, secret: null, format: 'svix' }))).timeout).toBe('15s');
  });
});

describe('formats', () => {
  const namesIn = async (call: Promise<Answer>) => (await succeed(call)).data.map(({ name }: any) => name);

  test('customers see and choose only those that are offered, and get the first by default', async () => {
    await under({ formats: ['hmac-hex', 'notifuse'] });
    for (const { key } of [manager, await actingAs(server, admin, 'viewer')]) {
      const customer = server.as(key);
      expect(await namesIn(customer.get('/v1/formats'))).toEqual(['hmac-hex', 'notifuse']);
      expect(await namesIn(customer.get('/v1/retry-ladders'))).toEqual(['standard', 'notifuse']);
      expect((await customer.get('/v1/formats/svix')).status).toBe(404);
      expect((await customer.get('/v1/formats/svixx')).text).not.toContain('Did you mean');
    }
    for (const format of ['svix', 'svixx']) {
      expect(await refusalOf(add({ format }))).toBe('format: The format must be "hmac-hex" or "notifuse".');
    }
    for (const format of [undefined, null]) expect((await succeed(add({ format }))).format).toBe('hmac-hex');
    expect(await namesIn(server.get('/v1/formats'))).toContain('svix');
  });

  test('a format that is no longer offered stays readable for the tenant that uses it, and for no other', async () => {
    await under({ formats: ['standard'] });
    const { id } = await admin.subscribe({ url, format: 'svix' });
    const [user, other] = [manager, await actingAs(server, await server.tenant(), 'manager')].map(({ key }) =>
      server.as(key),
    );
    await succeed(change(id, { format: 'svix', name: 'Kept' }));
    await succeed(user.get('/v1/formats/svix'));
    await succeed(user.get('/v1/event-types/email.sent/sample?format=svix'));
    expect(await namesIn(user.get('/v1/retry-ladders'))).toEqual(['standard', 'svix']);
    expect(await refusalOf(add({ format: 'svix' }))).toMatch(/^format:/);
    expect((await other.get('/v1/formats/svix')).status).toBe(404);
  });
});

describe('limits', () => {
  const limits = { maxConcurrency: 8, timeout: '10s', maxAttempts: 4, minRetryDelay: '10m' };
  const CAPPED = { maxConcurrency: 8, timeout: '10s', retry: { schedule: expect.any(Array), maxAttempts: 4 } };

  test.each([
    [{ maxConcurrency: 9 }, 'maxConcurrency: The number of requests at once must be at most 8.'],
    [{ timeout: '10001ms' }, 'timeout: The timeout must be at most 10s.'],
    [{ retry: { maxAttempts: 5 } }, 'retry.maxAttempts: The retry schedule must make at most 4 attempts.'],
    [{ retry: { schedule: ['1h', '1h', '1h', '1h'] } }, 'retry.maxAttempts: '],
    [{ retry: { schedule: ['1h', '9m'] } }, 'retry.schedule: The retry schedule must wait at least 10m before each'],
    [{ retry: { schedule: 'mailtrap' } }, 'retry.schedule,retry.maxAttempts: '],
  ])('%j is past them', async (settings, refusal) => {
    await under({ limits });
    expect(await refusalOf(add(settings))).toContain(refusal);
    expect(await refusalOf(change((await succeed(add())).id, settings))).toContain(refusal);
  });

  test('what nobody chose is brought within them: a default, a null, and the defaults of a format', async () => {
    await under({ limits });
    const plain = await succeed(add());
    expect(plain).toMatchObject(CAPPED);
    expect(plain.retry.schedule.slice(0, 4)).toEqual(['10m', '10m', '30m', '2h']);
    const nulls = { maxConcurrency: null, timeout: null, retry: null };
    for (const settings of [nulls, { format: 'svix' }, { format: 'mailtrap', ...nulls }, { retry: { jitter: 0 } }]) {
      expect(await succeed(add(settings))).toMatchObject(CAPPED);
      expect(await succeed(change(plain.id, settings))).toMatchObject(CAPPED);
    }
    const quick = await succeed(add({ format: 'resend' }));
    expect([quick.timeout, (await succeed(change(quick.id, { format: 'svix' }))).timeout]).toEqual(['5s', '10s']);
    await succeed(add({ maxConcurrency: 8, timeout: '10s', retry: { schedule: ['10m'], maxAttempts: 4 } }));
  });

  test('they bind neither an admin nor an app, and what those set stays while other fields change', async () => {
    await under({ limits });
    const app = server.as((await createKey(server, 'app')).key);
    const past = { maxConcurrency: 100, timeout: '60s', retry: { schedule: 'mailtrap' } };
    expect((await admin.subscribe({ url })).created).toMatchObject({ maxConcurrency: 32, timeout: '30s' });
    const created = await succeed(app.post(`/v1/tenants/${admin.id}/subscriptions`, { url, ...past }));
    const edited = { ...created, name: 'Mine', retry: { ...created.retry, jitter: 0 } };
    expect(await succeed(change(created.id, edited))).toMatchObject({ ...past, name: 'Mine' });
    expect(await refusalOf(change(created.id, { maxConcurrency: 101 }))).toMatch(/^maxConcurrency:/);
    expect(await refusalOf(change(created.id, { retry: { schedule: 'mailtrap', maxAttempts: 99 } }))).toMatch(/^retry/);
  });

  test('concurrent creates stop at the count, and archiving makes no room', async () => {
    await under({ limits: { subscriptions: 3 } });
    const answers = await Promise.all(Array.from({ length: 8 }, () => add()));
    const created = answers.filter(({ status }) => status === 201);
    expect(created).toHaveLength(3);
    const path = `/subscriptions/${created[0].body.id}`;
    await succeed(manager.post(`${path}/archive`));
    expect(await refusalOf(add())).toContain('You can have at most 3 endpoints');
    await succeed(manager.delete(path));
    await succeed(add());
    await admin.subscribe({ url });
  });
});
