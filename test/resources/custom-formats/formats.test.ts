import { succeed, type TenantApi } from '../../support/api.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { verifiers } from '../../support/verifiers.js';
import { actingAs, faultsOf } from '../subscriptions/calls.js';

const ACME = { signatures: [{ header: 'X-Acme-Signature' }], envelope: { kind: '{event.type}', body: '{data}' } };
const EXAMPLE = '{"id":8202522731445525542,"html":"<p>A long body that is the largest field</p>"}';

let server: Server;
let tenant: TenantApi;
let url: string;

beforeAll(async () => {
  server = await startServer({ HOOKLANE_EGRESS_IPS: '192.0.2.1, 192.0.2.2' });
  url = (await startReceiver()).url;
  await succeed(
    server.put('/v1/event-types/email.sent', `{"description":"Sent","version":"2.0","example":${EXAMPLE}}`),
  );
});

beforeEach(async () => {
  tenant = await server.tenant();
});

/** Each test has a format of its own, named after its tenant. */
const path = () => `/v1/formats/${tenant.id}`;
const subscribe = (settings: object = {}) => tenant.subscribe({ url, format: tenant.id, ...settings });

describe('formats', () => {
  test("the list has the built-in ones, then the operator's", async () => {
    await succeed(server.put(path(), ACME));
    const first = await succeed(server.get(`/v1/formats?limit=${Object.keys(verifiers).length}`));
    const second = await succeed(server.get(`/v1/formats?cursor=${first.nextCursor}`));

    expect(first.data.map(({ name }: any) => name).sort()).toEqual(Object.keys(verifiers).sort());
    expect(second).toMatchObject({ data: [{ name: tenant.id, builtIn: false }], nextCursor: null });
  });

  test('a custom format may be named resend, unless a subscription uses the built-in one', async () => {
    const builtIn = await subscribe({ format: 'resend' });
    expect((await server.put('/v1/formats/resend', ACME)).body.code).toBe('format_built_in');
    await succeed(builtIn.delete());

    await succeed(server.put('/v1/formats/resend', ACME));
    const custom = await subscribe({ format: 'resend' });
    await succeed(server.put('/v1/formats/resend', { ...ACME, defaults: { timeout: '7s' } }));
    expect(await succeed(custom.get())).toMatchObject({ timeout: '7s', reserialize: false });
    const listed = (await succeed(server.get('/v1/formats'))).data.filter(({ name }: any) => name === 'resend');
    expect(listed).toMatchObject([{ builtIn: false }]);

    await succeed(custom.delete());
    await succeed(server.delete('/v1/formats/resend'));
    expect(await succeed(server.get('/v1/formats/resend'))).toMatchObject({ builtIn: true });
    expect((await server.delete('/v1/formats/resend')).body.code).toBe('format_built_in');
  });

  test('one may have a test event, whose data knows of no real event', async () => {
    const saving = (data: object) => server.put(path(), { ...ACME, test: { type: 'ping', data } });
    expect((await saving({ of: '{event.type}' })).body.errors).toMatchObject([{ path: 'test.data.of' }]);
    await succeed(saving({ shop: '{tenant}' }));
    const { request } = await succeed((await subscribe()).post('/test', {}));
    expect(request.body).toBe(`{"kind":"ping","body":{"shop":"${tenant.id}"}}`);
  });

  test('one is saved with its key order, read by a manager, and deleted by an admin only', async () => {
    const saved = await succeed(server.put(path(), ACME));
    const manager = server.as((await actingAs(server, tenant, 'manager')).key);
    const read = await manager.get(path());

    expect(saved).toMatchObject({ ...ACME, algorithm: 'hmac-sha256' });
    expect(read.body).toEqual(saved);
    expect(read.text).toContain(JSON.stringify(ACME.envelope));
    expect([(await manager.put(path(), ACME)).status, (await manager.delete(path())).status]).toEqual([403, 403]);
    expect((await server.delete(path())).status).toBe(204);
    expect([(await server.get(path())).status, (await server.delete(path())).status]).toEqual([404, 404]);
    const entries = await server.sql(
      'SELECT action FROM hooklane.audit_entries WHERE resource_id = $1 AND tenant_id IS NULL ORDER BY id',
      [tenant.id],
    );
    expect(entries).toEqual([{ action: 'format.created' }, { action: 'format.deleted' }]);
  });

  test('every built-in one can be copied as it is read, and none replaced or deleted', async () => {
    const { data } = await succeed(server.get('/v1/formats?limit=19'));
    for (const format of data) {
      const copy = await succeed(server.put(path(), format));
      expect({ ...copy, name: format.name, builtIn: true, createdAt: null, updatedAt: null }).toEqual(format);
    }
    for (const call of [server.put('/v1/formats/stripe', ACME), server.delete('/v1/formats/stripe')]) {
      expect((await call).body).toMatchObject({ status: 409, code: 'format_built_in' });
    }
  });

  test('a bad name or definition is refused', async () => {
    expect(await faultsOf(server.put('/v1/formats/My%20Format', ACME))).toMatch(/^name must be at most 64 lower-case/);
    expect(await faultsOf(server.put(path(), { ...ACME, envelope: '{dat}' }))).toMatch(/^envelope /);
    expect(await faultsOf(server.put(path(), { ...ACME, header: {} }))).toContain('Did you mean "headers"?');
    expect((await server.get('/v1/formats/stirpe')).body.detail).toContain('Did you mean "stripe"?');
  });

  test('a change of defaults reaches the subscriptions that have none of their own', async () => {
    await succeed(server.put(path(), ACME));
    const [following, own] = [await subscribe(), await subscribe({ timeout: '1s' })];
    await succeed(server.put(path(), { ...ACME, defaults: { timeout: '5s' } }));
    expect([(await following.get()).body.timeout, (await own.get()).body.timeout]).toEqual(['5s', '1s']);
  });

  test('one that is in use cannot be deleted', async () => {
    await succeed(server.put(path(), ACME));
    const subscription = await subscribe();
    expect((await server.delete(path())).body).toMatchObject({
      code: 'format_in_use',
      detail: expect.stringContaining(subscription.id),
    });
    await succeed(subscription.delete());
    expect((await server.delete(path())).status).toBe(204);
  });

  test.each([
    ['signing key', {}, { algorithm: 'ed25519' }],
    ['signing key', { secret: 'not hex at all' }, { signatures: [{ header: 'X-Acme-Signature', key: 'decoded' }] }],
    ['batch', { batch: {} }, { batch: null }],
    ['method', { method: 'GET' }, { defaults: { batch: {} } }],
    ['headers.x-event', { headers: { 'x-event': 'a' } }, { headers: { 'X-Event': '{event.type}' } }],
  ])("a change that would break a subscription's %s is refused", async (part, settings, change) => {
    const saved = await succeed(server.put(path(), ACME));
    await subscribe(settings);

    expect((await server.put(path(), { ...ACME, ...change })).body).toMatchObject({
      status: 409,
      detail: expect.stringContaining(`its ${part} `),
    });
    expect((await server.get(path())).body).toEqual(saved);
  });

  test('of a create and a delete that race, exactly one wins', async () => {
    for (let round = 0; round < 10; round++) {
      const format = `${tenant.id}-${round}`;
      await succeed(server.put(`/v1/formats/${format}`, ACME));
      const [created, deleted] = await Promise.all([
        tenant.post('/subscriptions', { url, format }),
        server.delete(`/v1/formats/${format}`),
      ]);
      expect(['201 409', '422 204']).toContain(`${created.status} ${deleted.status}`);
    }
  });
});

describe('a sample', () => {
  const sample = (query: string) => server.get(`/v1/event-types/email.sent/sample?${query}`);

  test.each(['standard', 'standard-ed25519', 'gotowebinar', 'lettr'])(
    'in %s verifies with the key that it shows',
    async (format) => {
      const { headers, body, ...key } = await succeed(sample(`format=${format}`));
      const lowered = Object.fromEntries(
        Object.entries<string>(headers).map(([name, value]) => [name.toLowerCase(), value]),
      );

      expect(await verifiers[format]({ headers: lowered, body }, key)).toBe(true);
      expect(body).toContain(EXAMPLE.slice(1, -1));
      expect(JSON.stringify(key)).not.toContain('whsk_');
    },
  );

  test("has the catalog's version, the format's batching, and a custom format's envelope", async () => {
    await succeed(server.put(path(), ACME));
    const bodyIn = async (format: string) => (await succeed(sample(`format=${format}`))).body;

    expect(JSON.parse(await bodyIn('gotowebinar')).eventVersion).toBe('2.0');
    expect(JSON.parse(await bodyIn('mailtrap')).events).toHaveLength(1);
    expect(await bodyIn(tenant.id)).toBe(`{"kind":"email.sent","body":${EXAMPLE}}`);
  });

  test('can be truncated', async () => {
    const { body } = await succeed(sample('truncated=true'));
    expect(body).toMatch(/"type":"email.sent.truncated".*"data":\{"id":8202522731445525542\}/);
  });

  test('of an unknown type or format suggests the nearest', async () => {
    expect((await server.get('/v1/event-types/email.snet/sample')).body).toMatchObject({
      status: 404,
      detail: expect.stringContaining('"email.sent"?'),
    });
    expect(await faultsOf(sample('format=githb'))).toContain('"github"?');
  });
});

test('the ladders and the egress addresses are listed', async () => {
  const { data } = await succeed(server.get('/v1/retry-ladders'));
  expect(data).toHaveLength(9);
  expect(data).toContainEqual({
    name: 'calimatic',
    delays: ['1m', '5m', '30m', '2h', '8h'],
    attempts: 6,
    length: '636m',
  });
  expect((await server.get('/v1/egress-ips')).body).toEqual({
    data: ['192.0.2.1', '192.0.2.2'],
    nextCursor: null,
    prevCursor: null,
  });
});
