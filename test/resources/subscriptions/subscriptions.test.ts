import { succeed, type TenantApi } from '../../support/api.js';
import { Authority } from '../../support/certificates.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { actingAs, faultsOf } from './calls.js';

const LIMIT = 6;
const HIDDEN = '[hidden]';

let server: Server;
let tenant: TenantApi;
let url: string;

beforeAll(async () => {
  server = await startServer({ HOOKLANE_MAX_SUBSCRIPTIONS: String(LIMIT) });
  url = (await startReceiver()).url;
});

beforeEach(async () => {
  tenant = await server.tenant();
});

const create = (settings: object = {}) => tenant.subscribe({ url, ...settings });
const auditOf = async (action: string) =>
  (await succeed(tenant.get('/audit'))).data.filter((entry: any) => entry.action === action);

describe('creating', () => {
  test('a URL is enough, and every default is shown', async () => {
    const { status, body } = await tenant.post('/subscriptions', { url });
    const { secret, warnings, ...shown } = body;

    expect([status, warnings]).toEqual([201, []]);
    expect(secret).toMatch(/^whsec_/);
    expect(shown).toEqual({
      alias: null,
      externalId: null,
      id: expect.stringMatching(/^sub_/),
      tenantId: tenant.id,
      status: 'active',
      statusReason: null,
      statusDetail: null,
      statusChangedAt: shown.createdAt,
      outageStartedAt: null,
      createdAt: expect.stringMatching(/^\d{4}-.*Z$/),
      updatedAt: shown.createdAt,
      url,
      name: null,
      description: null,
      metadata: null,
      eventTypes: null,
      labels: null,
      filter: null,
      transform: null,
      transformEnabled: true,
      format: 'standard',
      body: 'envelope',
      reserialize: false,
      method: 'POST',
      headers: {},
      auth: null,
      tls: null,
      batch: null,
      retry: { schedule: 'standard', jitter: 0.1, catchUp: true },
      timeout: '30s',
      successCodes: '2xx',
      maxPayloadBytes: null,
      challenge: false,
      rateLimit: null,
      maxConcurrency: 32,
      ordered: false,
      breaker: {
        failureRate: 0.95,
        window: '15m',
        minAttempts: 5,
        failAfter: '72h',
        failOnExhaustion: false,
        failOnGone: true,
      },
      notifyEmails: null,
    });
    expect((await tenant.get(`/subscriptions/${body.id}`)).body).toEqual(shown);
  });

  test('every setting is kept', async () => {
    const settings = {
      status: 'paused',
      name: 'Billing é😊',
      description: 'Two\nlines',
      metadata: { team: 'billing' },
      eventTypes: ['email.*'],
      labels: { region: ['eu', 'us'] },
      filter: 'data.n > 1',
      transform: 'function transform(event) { return event.data; }',
      format: 'svix',
      body: 'data',
      reserialize: true,
      method: 'PUT',
      batch: { maxEvents: 10, maxWait: '1s', encoding: 'jsonl' },
      retry: { schedule: ['1s', '2m'], maxAttempts: 7, jitter: 0, catchUp: false },
      timeout: '5s',
      successCodes: '200',
      maxPayloadBytes: 5000,
      rateLimit: { requests: 5, per: '100ms' },
      maxConcurrency: 1000,
      ordered: true,
      breaker: {
        failureRate: 0.5,
        window: '1m',
        minAttempts: 2,
        failAfter: '1h',
        failOnExhaustion: true,
        failOnGone: false,
      },
      notifyEmails: ['ops@example.com'],
    };
    expect((await (await create(settings)).get()).body).toMatchObject(settings);
  });

  test("retry and breaker fall back on the format's defaults member by member, then on the global ones", async () => {
    const { created } = await create({ format: 'mailtrap', retry: { maxAttempts: 3 }, breaker: { window: '1m' } });
    expect(created).toMatchObject({
      batch: { maxEvents: 500, maxWait: '30s', encoding: 'json' },
      successCodes: '200',
      retry: { schedule: 'mailtrap', maxAttempts: 3, jitter: 0.1 },
      breaker: { window: '1m', failOnExhaustion: true, failureRate: 0.95 },
    });
  });

  test('what is pasted is trimmed', async () => {
    const secret = `whsec_${Buffer.alloc(24, 1).toString('base64')}`;
    const { created } = await create({
      url: ` ${url}/in?a=%2f \r\n`,
      secret: `\t${secret}\n`,
      eventTypes: ' email.sent , email.opened,\r\n',
      notifyEmails: [' ops@example.com '],
      rateLimit: { requests: 5 },
      filter: ' ',
    });
    expect(created).toMatchObject({
      url: `${url}/in?a=%2f`,
      secret,
      eventTypes: ['email.sent', 'email.opened'],
      notifyEmails: ['ops@example.com'],
      rateLimit: { requests: 5, per: '1m' },
      filter: null,
    });
  });

  test('metadata keeps its key order and numbers, also through a change to something else', async () => {
    const metadata = '{"b":1,"10":2,"a":1.10,"id":8202522731445525542,"s":"a\\u0000b"}';
    const { body } = await tenant.post('/subscriptions', `{"url":"${url}","metadata":${metadata}}`);
    expect((await tenant.patch(`/subscriptions/${body.id}`, { name: 'x' })).text).toContain(`"metadata":${metadata}`);
    expect((await tenant.get('/subscriptions')).text).toContain(`"metadata":${metadata}`);
  });

  test('a label or header may have any name', async () => {
    const labels = '{"metadata":["a"],"__proto__":"b"}';
    const { body, text } = await tenant.post(
      '/subscriptions',
      `{"url":"${url}","labels":${labels},"headers":{"metadata":"a","constructor":"b"}}`,
    );
    expect(Object.keys(body.headers)).toEqual(['metadata', 'constructor']);
    expect(text).toContain(labels);
    expect((await tenant.patch(`/subscriptions/${body.id}`, { name: 'x' })).text).toContain(labels);
  });

  test('the limit per tenant holds under concurrent creates, and a delete makes room', async () => {
    const answers = await Promise.all(Array.from({ length: 3 * LIMIT }, () => tenant.post('/subscriptions', { url })));
    const [made, refused] = [201, 409].map((status) => answers.filter((answer) => answer.status === status));

    expect([made.length, refused.length]).toEqual([LIMIT, 2 * LIMIT]);
    expect(refused[0].body.detail).toMatch(/at most 6 subscriptions.*HOOKLANE_MAX_SUBSCRIPTIONS/);
    await succeed(tenant.delete(`/subscriptions/${made[0].body.id}`));
    expect((await tenant.post('/subscriptions', { url })).status).toBe(201);
  });
});

describe('refusing bad settings', () => {
  const oauth = { type: 'oauth2', clientId: 'a', clientSecret: 'b' };
  const headers = (count: number, value: string) =>
    Object.fromEntries(Array.from({ length: count }, (_, index) => [`x-${index}`, value]));

  const cases: [object, RegExp][] = [
    [{ url: null }, /^url must be a string/],
    [{ url: '127.0.0.1/hook' }, /^url must be a valid URL/],
    [{ url: 'http://127.0.0.1:0/' }, /^url uses port 0/],
    [{ event_types: ['a'] }, /^event_types is not a known field. Did you mean "eventTypes"\?/],
    [{ name: '<img src=x onerror=alert(1)>\r\nBcc: a@example.com' }, /^name must not contain a line break/],
    [{ name: 'a\u0000b' }, /^name must not hold a NUL/],
    [{ name: 'x'.repeat(256) }, /^name must be at most 255/],
    [{ metadata: 'x'.repeat(17_000) }, /^metadata must be at most 16 KiB/],
    [{ eventTypes: [] }, /^eventTypes must name at least one type/],
    [{ labels: { region: 1.5 } }, /^labels.region must be a string/],
    [{ filter: 'data.n >' }, /^filter /],
    [{ transform: 'function other() {}' }, /^transform .*transform/],
    [{ format: 'stirpe' }, /^format is not a known format. Did you mean "stripe"\?/],
    [{ format: 'github', batch: {} }, /^batch must be null, because the format "github" cannot/],
    [{ method: 'GET', batch: {} }, /^method must not be GET/],
    [{ method: 'GET', format: 'mailtrap' }, /set batch to null/],
    [{ method: 'HEAD' }, /^method must be "GET" or "POST"/],
    [{ headers: { 'x-a': 'one\r\nx-b: two' } }, /^headers.x-a must hold only printable ASCII/],
    [{ headers: { 'x a': '1' } }, /^headers.x a must be a header name/],
    [{ headers: { 'Content-Length': '1' } }, /^headers.Content-Length .*Hooklane sets itself/],
    [{ headers: { Host: 'a' } }, /^headers.Host .*Hooklane sets itself/],
    [{ headers: { 'Webhook-Signature': '1' } }, /^headers.webhook-signature must be removed/],
    [{ headers: { 'x-a': '1', 'X-A': '2' } }, /^headers.X-A is given twice/],
    [{ headers: headers(21, '1') }, /^headers must be at most 20/],
    [{ headers: headers(3, 'x'.repeat(4000)) }, /^headers must be at most 8 KiB/],
    [{ headers: { 'x-a': HIDDEN } }, /^headers.x-a is the placeholder/],
    [{ headers: { authorization: 'a' }, auth: { type: 'bearer', token: 'b' } }, /because auth sets it/],
    [{ auth: { type: 'digest' } }, /^auth.type must be "basic" or "bearer" or "oauth2"/],
    [{ auth: { type: 'bearer', token: 'a\nb' } }, /^auth.token must hold only printable ASCII/],
    [{ auth: { type: 'basic', username: 'a:b', password: 'c' } }, /^auth.username must not contain a colon/],
    [{ auth: { ...oauth, tokenUrl: 'ftp://127.0.0.1/' } }, /^auth.tokenUrl must be a valid URL/],
    [{ auth: { ...oauth, tokenUrl: 'http://a:b@127.0.0.1:0/' } }, /^auth.tokenUrl must not hold credentials/],
    [{ url: 'http://a:b@127.0.0.1:0/', auth: { type: 'bearer', token: 'c' } }, /^url must not hold credentials/],
    [{ tls: { ca: 'not PEM' } }, /^tls.ca must be one or more whole certificates/],
    [{ tls: { key: HIDDEN } }, /^tls.key is the placeholder/],
    [{ rateLimit: { requests: 0 } }, /^rateLimit.requests must be a whole number from 1 to 1,000,000/],
    [{ rateLimit: { requests: 1, per: '99ms' } }, /^rateLimit.per must be at least 100ms/],
    [{ rateLimit: { requests: 1, per: '25h' } }, /^rateLimit.per must be at most 1d/],
    [{ maxConcurrency: 1001 }, /^maxConcurrency must be a whole number from 1 to 1,000/],
    [{ timeout: '61s' }, /^timeout must be at most 60s/],
    [{ retry: { schedule: 'often' } }, /^retry.schedule must be the name of a ladder/],
    [{ notifyEmails: ['ops@example.com', 'nobody'] }, /^notifyEmails\[1\] must be an email address/],
  ];

  test.each(cases.map(([settings, fault]) => [fault, settings]))('%s', async (fault, settings) => {
    const subscription = await create();
    const before = (await tenant.get('/subscriptions')).body;

    expect(await faultsOf(tenant.post('/subscriptions', { url, ...settings }))).toMatch(fault);
    expect(await faultsOf(subscription.patch('', settings))).toMatch(fault);
    expect((await tenant.get('/subscriptions')).body).toEqual(before);
  });

  test('a create needs a URL, and starts active, paused or archived', async () => {
    expect(await faultsOf(tenant.post('/subscriptions', { status: 'failed' }))).toBe(
      'url is required\nstatus must be "active" or "paused" or "archived"',
    );
  });
});

describe('reading', () => {
  test('lists are newest first, paged, and filtered by status', async () => {
    const ids = [(await create()).id, (await create({ status: 'paused' })).id, (await create()).id];
    const list = async (query: string) => succeed(tenant.get(`/subscriptions?${query}`));
    const first = await list('limit=2');
    const second = await list(`limit=2&cursor=${first.nextCursor}`);

    expect([...first.data, ...second.data].map(({ id }) => id)).toEqual(ids.toReversed());
    expect(second.nextCursor).toBeNull();
    expect((await list('status=paused')).data).toMatchObject([{ id: ids[1] }]);
  });

  test('only an admin lists across tenants', async () => {
    const other = await server.tenant();
    const ours = await create({ status: 'paused' });
    const theirs = await other.subscribe({ url, status: 'paused' });
    await create();

    expect((await server.get('/v1/subscriptions?status=paused&limit=2')).body.data).toMatchObject([
      { id: theirs.id, tenantId: other.id },
      { id: ours.id, tenantId: tenant.id },
    ]);
    const manager = await actingAs(server, tenant, 'manager');
    expect((await server.as(manager.key).get('/v1/subscriptions')).status).toBe(403);
  });

  test("another tenant's subscription does not exist", async () => {
    const path = `/subscriptions/${(await (await server.tenant()).subscribe({ url })).id}`;
    const calls = [
      tenant.get(path),
      tenant.patch(path, {}),
      tenant.delete(path),
      tenant.get(`${path}/secret`),
      tenant.post(`${path}/secret/rotate`),
    ];
    expect((await Promise.all(calls)).map(({ status }) => status)).toEqual([404, 404, 404, 404, 404]);
  });

  test('a viewer sees URLs with their query values masked', async () => {
    const auth = { type: 'oauth2', tokenUrl: `${url}/token?key=two`, clientId: 'id', clientSecret: 'three' };
    const { id } = await create({ url: `${url}/in?token=one`, auth });
    const viewer = await actingAs(server, tenant, 'viewer');
    const masked = {
      url: `${url}/in?token=***`,
      auth: { ...auth, tokenUrl: `${url}/token?key=***`, clientSecret: HIDDEN },
    };

    expect((await viewer.get(`/subscriptions/${id}`)).body).toMatchObject(masked);
    expect((await viewer.get('/subscriptions')).body.data).toMatchObject([masked]);
    expect((await tenant.get(`/subscriptions/${id}`)).body.url).toBe(`${url}/in?token=one`);
  });

  test('a username is shown only if it cannot be the secret', async () => {
    const shown = async (settings: object) => (await create(settings)).created.auth.username;
    expect(await shown({ auth: { type: 'basic', username: 'ann', password: 'p' } })).toBe('ann');
    expect(await shown({ auth: { type: 'basic', username: 'an-api-key', password: '' } })).toBe(HIDDEN);
    expect(await shown({ url: url.replace('//', '//an-api-key:x@') })).toBe(HIDDEN);
  });
});

describe('changing', () => {
  test('a field that is left out is kept, and null restores the default', async () => {
    const subscription = await create({
      format: 'svix',
      name: 'a',
      eventTypes: 'x',
      method: 'PUT',
      timeout: '1s',
      retry: { schedule: ['1s'] },
      headers: { a: 'b' },
    });
    const { body } = await subscription.patch('', {
      eventTypes: null,
      method: null,
      timeout: null,
      retry: null,
      headers: null,
    });

    expect(body).toMatchObject({
      name: 'a',
      eventTypes: null,
      method: 'POST',
      timeout: '15s',
      retry: { schedule: 'svix' },
    });
    expect([body.headers, body.secret]).toEqual([{}, undefined]);
  });

  test("null means no batch and no payload limit, whatever the format's default", async () => {
    const mailtrap = await create({ format: 'mailtrap' });
    const nylas = await create({ format: 'nylas', challenge: false });
    expect(nylas.created.maxPayloadBytes).toBe(1_000_000);

    expect((await mailtrap.patch('', { batch: null })).body.batch).toBeNull();
    expect((await nylas.patch('', { maxPayloadBytes: null })).body.maxPayloadBytes).toBeNull();
  });

  test("a new format brings its defaults, and leaves the subscription's own choices", async () => {
    const subscription = await create({ timeout: '3s' });
    const { body } = await subscription.patch('', { format: 'svix' });
    expect(body).toMatchObject({ timeout: '3s', retry: { schedule: 'svix' } });
  });

  test('a new format is checked against the settings that stay', async () => {
    const subscription = await create({ batch: {}, headers: { 'X-GitHub-Event': 'a' } });
    expect(await faultsOf(subscription.patch('', { format: 'github' }))).toMatch(/^batch .*\nheaders.x-github-event /);
  });

  test('sending back what was read changes nothing, secrets included', async () => {
    const authority = await Authority.create();
    const subscription = await create({
      url: `${url.replace('//', '//u:p@')}/in?token=one`,
      labels: { zone: 'a', b: 'c' },
      headers: { 'X-Key': 'two' },
      batch: {},
      tls: { ca: authority.ca, ...(await authority.issue('client')) },
    });
    const viewer = await actingAs(server, tenant, 'viewer');
    const { body: read } = await subscription.get();
    expect(read.tls).toEqual({ ca: HIDDEN, cert: HIDDEN, key: HIDDEN });

    for (const sent of [subscription.created, read, (await viewer.get(`/subscriptions/${read.id}`)).body]) {
      expect(await succeed(subscription.patch('', sent))).toEqual({
        ...read,
        updatedAt: expect.any(String),
        warnings: [],
      });
    }
    // The audit log compares the hidden values themselves.
    expect(await auditOf('subscription.updated')).toEqual([]);
  });

  test('one header is set or removed without naming the others', async () => {
    const subscription = await create({ headers: { a: '1', b: '2', c: '3' } });
    const { body } = await subscription.patch('', { headers: { B: 'new', c: null, d: '4' } });

    expect(body.headers).toEqual({ a: HIDDEN, b: HIDDEN, d: HIDDEN });
    expect((await auditOf('subscription.updated'))[0].changes).toEqual({
      'headers.b': { from: HIDDEN, to: HIDDEN },
      'headers.c': { from: HIDDEN, to: null },
      'headers.d': { from: null, to: HIDDEN },
    });
  });

  test('a placeholder cannot carry a secret over to another type of auth', async () => {
    const subscription = await create({ auth: { type: 'basic', username: 'u', password: 'p' } });
    expect(await faultsOf(subscription.patch('', { auth: { type: 'bearer', token: HIDDEN } }))).toMatch(
      /^auth.token is the placeholder/,
    );
  });

  test.each([
    ['active', 'paused', 'pause'],
    ['paused', 'active', 'resume'],
    ['active', 'archived', 'archive'],
    ['archived', 'active', 'unarchive'],
    ['failed', 'active', 'reactivate'],
  ])('a status change from %s to %s is sent to /%s', async (from, to, route) => {
    const subscription = await create();
    await server.sql('UPDATE hooklane.subscriptions SET status = $1 WHERE id = $2', [from, subscription.id]);
    expect(await faultsOf(subscription.patch('', { status: to }))).toContain(`/subscriptions/{id}/${route}`);
  });

  test('concurrent changes lose nothing', async () => {
    const subscription = await create();
    const names = Array.from({ length: 12 }, (_, index) => `x-${index}`);
    const settings = { name: 'a', description: 'b', ordered: true, timeout: '2s', maxConcurrency: 3 };
    const changes = [
      ...Object.entries(settings).map(([field, value]) => ({ [field]: value })),
      ...names.map((name) => ({ headers: { [name]: 'v' } })),
    ];
    await Promise.all(changes.map((change) => succeed(subscription.patch('', change))));

    const { body } = await subscription.get();
    expect(body).toMatchObject(settings);
    expect(Object.keys(body.headers).sort()).toEqual(names.sort());
  });

  test('only a new URL makes the lane start afresh', async () => {
    const subscription = await create();
    const restartedAfter = async (change: object) => {
      const { updatedAt } = await succeed(subscription.patch('', change));
      const [row] = await server.sql('SELECT restarted_at FROM hooklane.subscriptions WHERE id = $1', [
        subscription.id,
      ]);
      return { restartedAt: row.restarted_at.toISOString(), updatedAt };
    };
    expect((await restartedAfter({ url, name: 'a' })).restartedAt).toBe(subscription.created.createdAt);
    const moved = await restartedAfter({ url: `${url}/new` });
    expect(moved.restartedAt).toBe(moved.updatedAt);
  });

  test('a deleted subscription is gone at once, and the audit log has its whole life', async () => {
    const subscription = await create({ url: `${url}/?token=one`, name: 'a' });
    await succeed(subscription.patch('', { url: `${url}/?token=two`, name: 'b' }));

    expect((await subscription.delete()).status).toBe(204);
    expect([(await subscription.get()).status, (await subscription.delete()).status]).toEqual([404, 404]);
    expect((await tenant.get('/subscriptions')).body.data).toEqual([]);
    expect((await auditOf('subscription.created'))[0].changes.url).toEqual({ from: null, to: `${url}/?token=***` });
    expect((await auditOf('subscription.updated'))[0].changes).toEqual({
      name: { from: 'a', to: 'b' },
      urlQuery: { from: HIDDEN, to: HIDDEN },
    });
    expect((await auditOf('subscription.deleted'))[0].changes.name).toEqual({ from: 'b', to: null });
  });
});

describe('warnings', () => {
  test('a pattern that matches nothing in the catalog, once there is a catalog', async () => {
    const eventTypes = ['email.sent', 'email.*', 'email.snet', 'emial.*', 'order.paid', 'hooklane.*'];
    const subscription = await create({ eventTypes });
    expect(subscription.created.warnings).toEqual([]);

    await succeed(server.put('/v1/event-types/email.sent', { description: 'Sent' }));
    const warnings = [
      'eventTypes: "email.snet" matches no type in the catalog. Did you mean "email.sent"?',
      'eventTypes: "emial.*" matches no type in the catalog. Did you mean "email.*"?',
      'eventTypes: "order.paid" matches no type in the catalog. GET /v1/event-types lists them.',
    ];
    expect((await create({ eventTypes })).created.warnings).toEqual(warnings);
    expect((await subscription.patch('', { name: 'a' })).body.warnings).toEqual(warnings);
  });

  test('a ladder that is longer than retention', async () => {
    expect((await create({ retry: { schedule: ['15d', '15d'] } })).created.warnings).toEqual([]);
    expect((await create({ retry: { schedule: ['20d'], maxAttempts: 3 } })).created.warnings).toEqual([
      expect.stringContaining('the ladder takes 40d, but events are kept for 30d'),
    ]);
  });
});
