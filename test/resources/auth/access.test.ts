import { createHash } from 'node:crypto';
import { type Answer, succeed, TenantApi } from '../../support/api.js';
import { ADMIN_KEY, type Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';
import { createKey, outcome } from './credentials.js';

let server: Server;
let second: Server;

beforeAll(async () => {
  server = await startServer({ HOOKLANE_PUBLIC_URL: 'https://webhooks.example.com' });
  second = await startServer({ ...server.env, HOOKLANE_CORS_ORIGINS: 'https://app.test https://*.preview.test' });
});

const MINUTE = 60_000;
const UNSTORABLE = ['a\u0000b', 'a\ud800b', 'a\r\nb', 'x'.repeat(256)];
const me = (key: string | undefined, on = server) => on.as(key).get('/v1/me');
const pathsOf = ({ body }: any) => body.errors.map(({ path }: any) => path);

describe('the admin key', () => {
  test('spans all tenants and never expires', async () => {
    const actor = { type: 'key', id: 'admin', name: 'Admin key' };
    expect((await me(ADMIN_KEY)).body).toEqual({ role: 'admin', tenants: null, actor, expiresAt: null });
  });

  test.each([
    [undefined, '401 missing_credentials'],
    ['Bearer', '401 missing_credentials'],
    [ADMIN_KEY, '401 missing_credentials'],
    [`Basic ${ADMIN_KEY}`, '401 missing_credentials'],
    [`Bearer ${ADMIN_KEY}x`, '401 invalid_credentials'],
    [`Bearer ${ADMIN_KEY.slice(0, -1)}`, '401 invalid_credentials'],
    [`Bearer hl_key_${'0'.repeat(48)}`, '401 invalid_credentials'],
    ['Bearer a.b.c', '401 invalid_credentials'],
    [`bearer  ${ADMIN_KEY}`, '200'],
  ])('the header %s gives %s', async (authorization, expected) => {
    const headers: Record<string, string> = authorization === undefined ? {} : { authorization };
    expect(await outcome(server.as(undefined).call('GET', '/v1/me', undefined, headers))).toBe(expected);
  });
});

describe('tenants', () => {
  test('a PUT creates, then keeps what is left out and clears what is null', async () => {
    const tenant = new TenantApi(server, 'acme');
    const settings = { name: 'Acme', notifyEmails: ['ops@acme.example'], publishRateLimit: { requests: 5, per: '1s' } };
    expect(await tenant.put('', settings)).toMatchObject({ status: 201, body: { id: 'acme', ...settings } });
    expect(await tenant.put('', { name: 'Inc.' })).toMatchObject({ status: 200, body: { ...settings, name: 'Inc.' } });
    await succeed(tenant.put('', { name: null, notifyEmails: null, publishRateLimit: null }));
    expect((await tenant.get()).body).toMatchObject({ name: null, notifyEmails: [], publishRateLimit: null });
  });

  test('many PUTs of a new id at once create it once', async () => {
    const answers = await Promise.all([server, second, server, second].map((on) => on.put('/v1/tenants/raced')));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 200, 201]);
  });

  test.each(['org/42', "o'neil & sons?", 'Größe 😊', '😊'.repeat(255)])('an id may be any text: %#', async (id) => {
    const tenant = new TenantApi(server, id);
    await succeed(tenant.put(''));
    const { key } = await createKey(server, 'viewer', id);
    expect((await tenant.as(key).get()).body.id).toBe(id);
  });

  test.each(['a\u0000b', 'a\nb', ' padded', 'x'.repeat(256)])('an unfit id is refused: %#', async (id) => {
    expect(await outcome(new TenantApi(server, id).put(''))).toBe('422 validation_failed');
  });

  test.each([
    ...UNSTORABLE.map((name) => [{ name }, 'name'] as const),
    [{ notifyEmails: ['nobody'] }, 'notifyEmails[0]'],
    [{ publishRateLimit: { requests: 0 } }, 'publishRateLimit.requests'],
    [{ publishRateLimit: { requests: 1, per: 'often' } }, 'publishRateLimit.per'],
    [{ notifyEmail: [] }, 'notifyEmail'],
  ])('bad settings name their field and create nothing: %#', async (settings, path) => {
    const answer = await server.put('/v1/tenants/never', settings);
    expect([answer.status, pathsOf(answer)]).toEqual([422, [path]]);
    expect(await outcome(server.get('/v1/tenants/never'))).toBe('404 not_found');
  });

  test('the list is newest first, and its pages miss nothing', async () => {
    await server.tenant();
    const newest = await server.tenant();
    const all = (await server.get('/v1/tenants?limit=1000')).body.data.map(({ id }: any) => id);
    const paged: string[] = [];
    for (let cursor = ''; ;) {
      const { data, nextCursor } = await succeed(server.get(`/v1/tenants?limit=2&cursor=${cursor}`));
      paged.push(...data.map(({ id }: any) => id));
      if (nextCursor === null) break;
      cursor = nextCursor;
    }
    expect(paged).toEqual(all);
    expect([all[0], all.at(-1)]).toEqual([newest.id, 'default']);
    expect(pathsOf(await server.get('/v1/tenants?cursor=junk'))).toEqual(['cursor']);
  });

  test('a deleted tenant and its credentials are gone from every process', async () => {
    const tenant = await server.tenant();
    const elsewhere = new TenantApi(second, tenant.id);
    const { key } = await createKey(server, 'manager', tenant.id);
    const { token } = await succeed(tenant.post('/portal-links'));
    await succeed(elsewhere.as(key).get('/audit'));

    expect(await outcome(tenant.delete())).toBe('204');
    expect(await outcome(tenant.get('/audit'))).toBe('404 not_found');
    expect(await outcome(tenant.delete())).toBe('404 not_found');
    expect(await outcome(me(token))).toBe('401 invalid_credentials');
    await waitFor(async () => (await me(key, second)).status === 401);
    expect(await outcome(elsewhere.get('/audit'))).toBe('404 not_found');
    expect((await server.get('/v1/tenants?limit=1')).body.data[0].id).not.toBe(tenant.id);
  });

  test('an id can be used again at once, and brings back nothing of the deleted tenant', async () => {
    const receiver = await startReceiver();
    const tenant = await server.tenant({ name: 'Before' });
    const old = await tenant.subscribe({ url: `${receiver.url}/old` });
    const { key } = await createKey(server, 'manager', tenant.id);
    const eventId = await tenant.publish();
    await old.attempts();
    await succeed(tenant.delete());
    expect(await outcome(tenant.post('/events', { type: 'email.sent', data: {} }))).toBe('404 not_found');

    // On a busy machine the purge can outlast one wait.
    const again = await waitFor(() => tenant.put('').then((answer) => answer.status !== 409 && answer));
    expect(again).toMatchObject({ status: 201, body: { name: null } });
    for (const gone of [old.get(), tenant.get(`/events/${eventId}`)]) expect(await outcome(gone)).toBe('404 not_found');
    expect(await outcome(me(key))).toBe('401 invalid_credentials');
    expect((await tenant.get('/audit')).body.data).toMatchObject([{ action: 'tenant.created' }]);
  });

  test('an id whose data is still being removed gets a 409 that says when to try again', async () => {
    const tenant = await server.tenant();
    await server.sql(`UPDATE hooklane.tenants SET deleted_at = '2999-01-01' WHERE id = $1`, [tenant.id]);
    const { status, body, headers } = await tenant.put('');
    expect([status, body.code, headers.get('retry-after')]).toEqual([409, 'tenant_being_deleted', '5']);
  });

  test('the default tenant stays', async () => {
    expect(await outcome(server.delete('/v1/tenants/default'))).toBe('409 default_tenant');
    expect(await outcome(server.get('/v1/tenants/default'))).toBe('200');
  });
});

describe('API keys', () => {
  test('a key is shown once, stored as a hash, and works in every process at once', async () => {
    const tenant = await server.tenant();
    const { key, ...shown } = await createKey(server, 'publisher', tenant.id, { name: 'Billing' });
    expect((await me(key, second)).body).toEqual({
      role: 'publisher',
      tenants: [tenant.id],
      actor: { type: 'key', id: shown.id, name: 'Billing' },
      expiresAt: null,
    });
    expect((await server.get(`/v1/keys?tenant=${tenant.id}`)).body).toEqual({
      data: [shown],
      nextCursor: null,
      prevCursor: null,
    });
    const [row] = await server.sql('SELECT * FROM hooklane.api_keys WHERE id = $1', [shown.id]);
    expect(row.hash).toBe(createHash('sha256').update(key).digest('hex'));
    expect(JSON.stringify(row)).not.toContain(key.slice(-20));
  });

  test.each([
    [{ role: 'manager' }, 'tenant'],
    [{ role: 'viewer', tenant: null }, 'tenant'],
    [{ role: 'admin', tenant: 'default' }, 'tenant'],
    [{ role: 'metrics', tenant: 'default' }, 'tenant'],
    [{ role: 'publisher', tenant: 'nobody' }, 'tenant'],
    [{ role: 'publisher', tenant: '' }, 'tenant'],
    [{ role: 'owner' }, 'role'],
    [{ expiresAt: '2020-01-01T00:00:00Z' }, 'expiresAt'],
    [{ expiresAt: 'tomorrow' }, 'expiresAt'],
    ...[' ', ...UNSTORABLE].map((name) => [{ name }, 'name'] as const),
  ])('a bad key names its field: %#', async (fields, path) => {
    const answer = await server.post('/v1/keys', { name: 'Bad', role: 'publisher', ...fields });
    expect([answer.status, pathsOf(answer)]).toEqual([422, [path]]);
  });

  test('a revoked key is refused at once here, and by a process that had it cached', async () => {
    const { id, key } = await createKey(server, 'publisher');
    for (const on of [server, second]) await succeed(me(key, on));
    expect(await outcome(server.delete(`/v1/keys/${id}`))).toBe('204');
    expect(await outcome(me(key))).toBe('401 invalid_credentials');
    await waitFor(async () => (await me(key, second)).status === 401);
    expect(await outcome(server.delete(`/v1/keys/${id}`))).toBe('404 not_found');
  });

  test('a known key needs no query, and is checked again once signals may have been missed', async () => {
    const { id, key } = await createKey(server, 'publisher');
    await succeed(me(key));
    await server.sql('DELETE FROM hooklane.api_keys WHERE id = $1', [id]);
    expect(await outcome(me(key))).toBe('200');

    const listeners = `FROM pg_stat_activity WHERE datname = current_database() AND query LIKE '%hooklane.now())%AS time'`;
    const cut = new Set<number>();
    await waitFor(async () => {
      const rows = await server.sql(`SELECT pid, pg_terminate_backend(pid) ${listeners}`);
      for (const { pid } of rows) cut.add(pid);
      return cut.size >= 2;
    });
    await waitFor(async () => (await me(key)).status === 401);
    await waitFor(
      async () => (await server.sql(`SELECT pid ${listeners}`)).filter(({ pid }) => !cut.has(pid)).length === 2,
    );
  });

  test('a cached key expires on time', async () => {
    const expiresAt = new Date((await server.now()) + 10 * MINUTE).toISOString();
    const { key } = await createKey(server, 'publisher', undefined, { expiresAt });
    expect((await me(key)).body.expiresAt).toBe(expiresAt);
    await server.advance(10 * MINUTE);
    expect(await outcome(me(key))).toBe('401 expired_credentials');
  });
});

describe('portal links', () => {
  test('a link manages or views one tenant, with its token in the fragment', async () => {
    const tenant = await server.tenant();
    const link = await succeed(tenant.post('/portal-links'));
    expect(link.url).toBe(`https://webhooks.example.com/#token=${link.token}`);
    expect((await me(link.token)).body).toMatchObject({ role: 'manager', tenants: [tenant.id] });

    const { id, token, expiresAt } = await succeed(tenant.post('/portal-links', { readOnly: true, name: 'Dana' }));
    const actor = { type: 'portal-link', id, name: 'Dana' };
    expect((await me(token)).body).toEqual({ role: 'viewer', tenants: [tenant.id], actor, expiresAt });
  });

  test('a link lasts an hour unless told otherwise, and then says that it has expired', async () => {
    const tenant = await server.tenant();
    const short = await succeed(tenant.post('/portal-links'));
    const long = await succeed(tenant.post('/portal-links', { expiresIn: '2h' }));
    await server.advance(55 * MINUTE);
    expect(await outcome(me(short.token))).toBe('200');
    await server.advance(5 * MINUTE);
    expect((await me(short.token)).body).toMatchObject({
      code: 'expired_credentials',
      detail: expect.stringContaining('link has expired'),
    });
    expect(await outcome(me(long.token))).toBe('200');
    expect(pathsOf(await tenant.post('/portal-links', { expiresIn: '8d' }))).toEqual(['expiresIn']);
  });

  test('a link is not a key, and is revoked through its own tenant only', async () => {
    const tenant = await server.tenant();
    const { id, token } = await succeed(tenant.post('/portal-links'));
    expect((await server.get('/v1/keys?limit=1000')).text).not.toContain(id);
    expect(await outcome(server.delete(`/v1/keys/${id}`))).toBe('404 not_found');
    expect(await outcome(server.delete(`/v1/tenants/default/portal-links/${id}`))).toBe('404 not_found');
    expect(await outcome(me(token))).toBe('200');
    expect(await outcome(tenant.delete(`/portal-links/${id}`))).toBe('204');
    expect(await outcome(me(token))).toBe('401 invalid_credentials');
  });
});

describe('the audit log', () => {
  test('says who changed what, from and to, and leaves out a PUT that changed nothing', async () => {
    const publishRateLimit = { requests: 5, per: '1m' };
    const tenant = await server.tenant({ name: 'Old', publishRateLimit });
    const deputy = await createKey(server, 'admin', undefined, { name: 'Deputy' });
    for (let times = 0; times < 2; times++)
      await succeed(tenant.as(deputy.key).put('', { name: 'New', publishRateLimit }));

    const first = await succeed(tenant.get('/audit?limit=1'));
    expect(first.data).toEqual([
      {
        id: expect.stringMatching(/^aud_/),
        tenant: tenant.id,
        actor: { type: 'key', id: deputy.id, name: 'Deputy' },
        action: 'tenant.updated',
        resource: { type: 'tenant', id: tenant.id },
        changes: { name: { from: 'Old', to: 'New' } },
        createdAt: expect.any(String),
      },
    ]);
    const rest = await succeed(tenant.get(`/audit?cursor=${first.nextCursor}`));
    expect(rest).toMatchObject({ data: [{ action: 'tenant.created' }], nextCursor: null });
    expect((await tenant.get('/audit?action=tenant.created')).body).toEqual({ ...rest, prevCursor: null });
  });

  test('holds no secret, and neither do the events that carry its entries', async () => {
    const [receiver, auditor] = [await startReceiver(), await startReceiver()];
    const tenant = await server.tenant();
    await tenant.subscribe({ url: auditor.url, eventTypes: 'hooklane.audit.*' });
    const { key } = await createKey(server, 'manager', tenant.id);
    const { token } = await succeed(tenant.post('/portal-links'));
    const subscription = await tenant.subscribe({
      url: `${receiver.url.replace('//', '//user:hush-password@')}/hook?token=hush-query`,
      headers: { 'x-api-key': 'hush-header' },
    });
    await succeed(subscription.as(token).patch('', { auth: { type: 'bearer', token: 'hush-bearer' } }));
    await succeed(subscription.patch('', { url: `${receiver.url}/hook?token=hush-other` }));
    const rotated = await succeed(subscription.post('/secret/rotate'));
    await succeed(subscription.delete());

    const audit = await tenant.get('/audit');
    const entries = audit.body.data.slice(0, 6);
    expect(entries.at(-1).action).toBe('key.created');
    expect(entries[3]).toMatchObject({ action: 'subscription.updated', actor: { type: 'portal-link' } });
    expect(JSON.stringify(entries[3].changes)).toContain('[hidden]');
    for (const { tenant: _, ...entry } of entries) {
      const { json } = await waitFor(() => auditor.requests.find(({ json }) => json.data.id === entry.id));
      expect(json).toMatchObject({ type: `hooklane.audit.${entry.action}`, data: entry });
    }
    const told = [audit.text, server.output, second.output, ...auditor.requests.map(({ body }) => body)].join();
    for (const secret of ['hush', key, token, subscription.secret, rotated.secret]) expect(told).not.toContain(secret);
  });

  test('an admin also sees what belongs to no tenant', async () => {
    const { id } = await createKey(server, 'metrics');
    await succeed(server.delete(`/v1/keys/${id}`));
    const tenant = await server.tenant();
    await succeed(tenant.delete());
    expect((await server.get(`/v1/audit?resourceId=${id}`)).body.data).toMatchObject([
      { tenant: null, action: 'key.revoked', changes: { role: { from: 'metrics', to: null } } },
      { tenant: null, action: 'key.created', changes: { role: { from: null, to: 'metrics' } } },
    ]);
    const { data } = await succeed(server.get(`/v1/audit?resourceId=${tenant.id}&action=tenant.deleted`));
    expect(data).toHaveLength(1);
  });
});

describe('rate limits', () => {
  const event = { type: 'email.sent', data: {} };
  const limited = (requests: number) => server.tenant({ publishRateLimit: { requests, per: '10m' } });
  const countOf = (answers: Answer[], status: number) => answers.filter((answer) => answer.status === status).length;
  const overBothProcesses = (tenant: TenantApi, count: number, path: string, body: object) =>
    Promise.all(
      Array.from({ length: count }, (_, n) => new TenantApi(n % 2 ? server : second, tenant.id).post(path, body)),
    );

  test('processes share one publish limit, which holds back no other tenant and ends with its window', async () => {
    const [tenant, neighbour] = [await limited(7), await limited(7)];
    const answers = await overBothProcesses(tenant, 20, '/events', event);
    expect([countOf(answers, 202), countOf(answers, 429)]).toEqual([7, 13]);
    expect((await tenant.get('/events?type=email.sent')).body.data).toHaveLength(7);
    expect(await outcome(neighbour.post('/events', event))).toBe('202');

    await server.advance(4 * MINUTE);
    const refused = await tenant.post('/events', event);
    const wait = Number(refused.headers.get('retry-after'));
    expect(refused.body.code).toBe('rate_limited');
    expect(wait).toBeLessThanOrEqual(360);
    await server.advance(wait * 1000);
    expect(await outcome(tenant.post('/events/batch', Array(7).fill(event)))).toBe('202');
    expect(await outcome(tenant.post('/events', event))).toBe('429 rate_limited');
  });

  test('each event of a batch counts, and a batch that is refused counts for nothing', async () => {
    const tenant = await limited(5);
    const outcomes = [];
    for (const size of [6, 3, 3, 2, 1])
      outcomes.push(await outcome(tenant.post('/events/batch', Array(size).fill(event))));
    expect(outcomes).toEqual(['413 batch_over_rate_limit', '202', '429 rate_limited', '202', '429 rate_limited']);
  });

  test('setting, raising and clearing the limit apply to the next publish through another process', async () => {
    const tenant = await server.tenant();
    const elsewhere = new TenantApi(second, tenant.id);
    await elsewhere.publish();
    for (const requests of [1, 2]) {
      await succeed(tenant.put('', { publishRateLimit: { requests, per: '10m' } }));
      for (let sent = 0; sent < requests; sent++) await elsewhere.publish();
      expect(await outcome(elsewhere.post('/events', event))).toBe('429 rate_limited');
    }
    await succeed(tenant.put('', { publishRateLimit: null }));
    expect(await outcome(elsewhere.post('/events', event))).toBe('202');
  });

  test('a tenant gets 60 outbound calls a minute', async () => {
    const receiver = await startReceiver(500);
    const tenant = await server.tenant();
    const answers = await overBothProcesses(tenant, 62, '/subscriptions', { url: receiver.url, challenge: true });
    expect([countOf(answers, 400), countOf(answers, 429), receiver.requests.length]).toEqual([60, 2, 60]);
  });
});

test('a change of the subscription policy reaches every process', async () => {
  const { key } = await createKey(server, 'manager', 'default');
  const offered = async () => (await succeed(second.as(key).get('/v1/formats'))).data.length;
  expect(await offered()).toBeGreaterThan(1);
  await succeed(server.put('/v1/subscription-policy', { formats: ['standard'] }));
  await waitFor(async () => (await offered()) === 1);
  await succeed(server.put('/v1/subscription-policy', {}));
  await waitFor(async () => (await offered()) > 1);
});

describe('calls from a browser', () => {
  const ASKED = { 'access-control-request-method': 'PATCH', 'access-control-request-headers': 'authorization,x-b3' };
  const preflight = (on: Server, path: string, origin: string) =>
    on.as(undefined).call('OPTIONS', path, undefined, { origin, ...ASKED });
  const corsOf = ({ headers }: { headers: Headers }) =>
    Object.fromEntries([...headers].filter(([name]) => /^(access-control|vary)/.test(name)));

  test('a preflight needs no credentials, and allows the headers that it asks for', async () => {
    const answer = await preflight(second, '/v1/tenants/any/subscriptions/any', 'https://app.test');
    expect(answer.status).toBe(204);
    expect(corsOf(answer)).toEqual({
      'access-control-allow-origin': 'https://app.test',
      'access-control-allow-methods': 'GET, HEAD, POST, PUT, PATCH, DELETE',
      'access-control-allow-headers': 'authorization,x-b3',
      'access-control-max-age': '7200',
      vary: 'Origin, Access-Control-Request-Headers',
    });
  });

  test.each([
    [200, 'GET', '/v1/me', ADMIN_KEY],
    [200, 'GET', '/v1/tenants/default/events/stream', ADMIN_KEY],
    [202, 'POST', '/v1/tenants/default/events', ADMIN_KEY],
    [400, 'GET', '/v1/tenants/%zz', ADMIN_KEY],
    [401, 'POST', '/v1/tenants/default/events', 'unknown'],
    [404, 'GET', '/v1/nothing', ADMIN_KEY],
    [422, 'GET', '/v1/tenants/%00', ADMIN_KEY],
  ])('a listed origin can read the %i of %s %s', async (status, method, path, key) => {
    const origin = 'https://pr-7.eu.preview.test';
    const body = method === 'POST' ? '{"type":"a","data":1}' : undefined;
    const answer = await fetch(second.url + path, {
      method,
      body,
      headers: { origin, authorization: `Bearer ${key}` },
    });
    await answer.body!.cancel();
    expect([answer.status, corsOf(answer)]).toEqual([
      status,
      { 'access-control-allow-origin': origin, 'access-control-expose-headers': '*', vary: 'Origin' },
    ]);
  });

  test.each([
    'null',
    'http://app.test',
    'https://app.test:8443',
    'https://app.test.other.test',
    'https://preview.test',
    'https://mypreview.test',
    'https://other.test/.preview.test',
  ])('%s is not listed', async (origin) => {
    expect(Object.keys(corsOf(await preflight(second, '/v1/me', origin)))).toEqual(['vary']);
    expect(corsOf(await second.call('GET', '/v1/me', undefined, { origin }))).toEqual({ vary: 'Origin' });
  });

  test("without the setting only Svix's API is open, and to every origin", async () => {
    const origin = 'https://app.test';
    expect(corsOf(await server.call('GET', '/v1/me', undefined, { origin }))).toEqual({});
    expect((await preflight(server, '/v1/me', origin)).status).toBe(404);
    expect(corsOf(await preflight(server, '/api/v1/app', origin))['access-control-allow-origin']).toBe('*');
  });
});
