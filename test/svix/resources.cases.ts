import { createPublicKey, randomBytes, verify as verifyEd25519 } from 'node:crypto';
import { succeed, TenantApi } from '../support/api.js';
import { Authority, TlsFront } from '../support/certificates.js';
import type { Receiver } from '../support/receiver.js';
import { atEnd, startReceiver, startServer } from '../support/use-server.js';
import { byStatus, clientsOf, faultsOf, idsOf, listed, refusal, verify } from './clients.js';
import { http, server, v1, v2 } from './scene.js';

let receiver: Receiver;

beforeAll(async () => {
  receiver = await startReceiver();
});

const newSecret = (prefix = 'whsec_', bytes = 24) => prefix + randomBytes(bytes).toString('base64');

async function setUp(settings: object = {}) {
  const own = await startReceiver();
  const { id: app } = await v2.application.create({ name: 'Acme' });
  const { id } = await v2.endpoint.create(app, { url: own.url, ...settings });
  const tenant = new TenantApi(server, app);
  /** Returns the request that a new message causes. */
  const deliver = async (payload: object = {}) => {
    const count = own.requests.length;
    await v2.message.create(app, { eventType: 'email.sent', payload });
    return (await own.received(count + 1))[count];
  };
  return { app, id, tenant, receiver: own, deliver, native: () => succeed(tenant.get(`/subscriptions/${id}`)) };
}

describe('applications', () => {
  // First, while the server has no others.
  test('are listed oldest first, in both directions, without the unused tenant "default"', async () => {
    expect((await http.get('/app')).body).toEqual({ data: [], done: true, iterator: null, prevIterator: null });
    const ids: string[] = [];
    for (const name of 'abcde') ids.push((await v1.application.create({ name })).id);

    const first = await v1.application.list({ limit: 2 });
    expect(first).toMatchObject({ done: false, iterator: ids[1], prevIterator: `-${ids[0]}` });
    const rest = await v2.application.list({ limit: 3, iterator: first.iterator });
    expect(rest).toMatchObject({ done: true, iterator: ids[4] });
    expect([...idsOf(first), ...idsOf(rest)]).toEqual(ids);
    const back = await v2.application.list({ limit: 2, iterator: rest.prevIterator });
    expect([idsOf(back), back.done]).toEqual([ids.slice(0, 2), true]);
    expect(idsOf((await http.get('/app/?order=descending&limit=2&unknown=1')).body)).toEqual([ids[4], ids[3]]);
    expect(await faultsOf(v1.application.list({ limit: 251 }))).toEqual(['query.limit']);

    await v1.application.delete(ids[1]);
    expect(idsOf(await v1.application.list({ iterator: ids[1] }))).toEqual(ids.slice(2));
    await v1.application.patch('default', { name: 'In use' });
    expect(idsOf(await v1.application.list())).toContain('default');
  });

  test('have a uid that can be changed, cleared and taken again at once', async () => {
    const app = await v1.application.create({ name: 'Acme', uid: 'acme', metadata: { plan: 'pro' }, rateLimit: 9 });
    expect(app).toMatchObject({ id: expect.stringMatching(/^app_/), uid: 'acme', rateLimit: 9, throttleRate: 9 });
    expect(await v2.application.get('acme')).toMatchObject({ id: app.id, metadata: { plan: 'pro' }, throttleRate: 9 });
    expect(await succeed(server.get('/v1/tenants/acme'))).toMatchObject({ id: app.id, alias: 'acme', name: 'Acme' });
    expect(await refusal(v2.application.create({ name: 'b', uid: 'acme' }))).toMatchObject({
      status: 409,
      code: 'conflict',
    });
    expect(await v2.application.getOrCreate({ name: 'b', uid: 'acme' })).toMatchObject({ id: app.id, name: 'Acme' });

    expect(await v1.application.patch('acme', { uid: 'acme-2' })).toMatchObject({ name: 'Acme', throttleRate: 9 });
    expect(await refusal(v1.application.get('acme'))).toMatchObject({ status: 404, code: 'not_found' });
    expect(await v2.application.patch('acme-2', { uid: null, metadata: { b: '1' } })).toMatchObject({ uid: null });
    expect((await v2.application.get(app.id)).metadata).toEqual({ b: '1' });

    await v1.application.patch(app.id, { uid: 'acme' });
    await v1.application.delete('acme');
    expect((await v2.application.create({ name: 'New', uid: 'acme' })).id).not.toBe(app.id);
  });

  test('are replaced or created by a PUT, with the uid of its body', async () => {
    const created = await http.put('/app/in-path', {
      name: 'a',
      uid: 'in-body',
      metadata: null,
      throttleRate: 5,
      x: 1,
    });
    expect([created.status, created.body.uid, created.body.metadata]).toEqual([201, 'in-body', {}]);
    expect((await http.get('/app/in-path')).status).toBe(404);
    await succeed(server.put('/v1/tenants/in-body', { notifyEmails: ['ops@example.com'] }));
    const replaced = await v2.application.upsert('in-body', { name: 'b' });
    expect(replaced).toMatchObject({ id: created.body.id, name: 'b', uid: null, throttleRate: null });
    expect((await server.get(`/v1/tenants/${replaced.id}`)).body.notifyEmails).toEqual(['ops@example.com']);
  });

  test.each([
    [{}, 'body.name'],
    [{ name: 'a', uid: 'app_1' }, 'body.uid'],
    [{ name: 'a', uid: 'a b' }, 'body.uid'],
    [{ name: 'a', metadata: { n: 1 } }, 'body.metadata.n'],
    [{ name: 'a', metadata: { n: 'x'.repeat(4096) } }, 'body.metadata'],
    [{ name: 'a\n' }, 'body.name'],
  ])('are refused for a bad field (%#)', async (input, loc) => {
    expect(await faultsOf(v1.application.create(input as any))).toEqual([loc]);
  });

  test('a repeated idempotency key gets the first success, whatever the new body', async () => {
    const post = (body: object) => http.post('/app', body, { 'idempotency-key': 'once' });
    expect((await post({})).status).toBe(422);
    const answers = await Promise.all([post({ name: 'a' }), post({ name: 'a' })]);
    answers.push(await post({ name: 'other' }), await post({}));
    for (const { status, text } of answers) expect([status, text]).toEqual([201, answers[0].text]);
  });
});

describe('event types', () => {
  const schemas = { 1: { $schema: 'http://json-schema.org/draft-04/schema#', type: 'object', id: 'x' } };

  test('keep their schemas, are archived by a delete, and come back when they are created again', async () => {
    const input = { name: 'user.made', description: 'a', schemas, groupName: 'Users', deprecated: true };
    expect(await v1.eventType.create({ ...input, featureFlag: 'beta' })).toMatchObject({
      ...input,
      featureFlags: ['beta'],
    });
    expect(await refusal(v2.eventType.create(input))).toMatchObject({ status: 409, code: 'event_type_exists' });
    expect(await v2.eventType.patch('user.made', { description: 'b' })).toMatchObject({ schemas, description: 'b' });
    expect((await server.get('/v1/event-types/user.made')).body).toMatchObject({ schemas, group: 'Users' });

    await v2.eventType.delete('user.made');
    expect(await v1.eventType.get('user.made')).toMatchObject({ archived: true });
    const revived = await v2.eventType.create({ name: 'user.made', description: 'c' });
    expect(revived).toMatchObject({ archived: false, deprecated: false, schemas: null, featureFlags: null });
    await v1.eventType.delete('user.made', { expunge: true });
    expect(await refusal(v1.eventType.get('user.made'))).toMatchObject({ status: 404 });
  });

  test('are listed by name, with archived ones and schemas only on request', async () => {
    expect((await http.put('/event-type/c.type', { description: '', schemas })).status).toBe(201);
    await v1.eventType.update('a.type', { description: '' });
    await v2.eventType.upsert('b.type', { description: '', archived: true });
    const page = await v1.eventType.list({ limit: 1 });
    expect(page).toMatchObject({ data: [{ name: 'a.type' }], iterator: 'a.type', done: false });
    expect((await v1.eventType.list({ iterator: 'a.type' })).data).toMatchObject([{ name: 'c.type', schemas: null }]);
    const all = await v2.eventType.list({ includeArchived: true, withContent: true });
    expect(all.data).toMatchObject([{ name: 'a.type' }, { name: 'b.type' }, { schemas }]);
  });
});

describe('endpoints', () => {
  beforeAll(() => Promise.all(['a.type', 'c.type'].map((name) => v1.eventType.update(name, { description: '' }))));

  test('take and show the field names of both versions', async () => {
    const { id: app } = await v1.application.create({ name: 'a' });
    const input = { url: receiver.url, uid: 'main', channels: ['eu'], metadata: { a: 'b' }, description: 'Main' };
    const { id } = await v1.endpoint.create(app, { ...input, filterTypes: ['a.type'], rateLimit: 7 });
    expect(await v2.endpoint.get(app, 'main')).toMatchObject({ ...input, id, eventTypes: ['a.type'], throttleRate: 7 });
    await v2.endpoint.patch(app, 'main', { eventTypes: ['c.type'], throttleRate: 8 });
    expect(await v1.endpoint.get(app, id)).toMatchObject({
      ...input,
      filterTypes: ['c.type'],
      rateLimit: 8,
      version: 1,
    });
    expect(await succeed(server.get(`/v1/tenants/${app}/subscriptions/main`))).toMatchObject({
      format: 'svix',
      body: 'data',
      labels: { channels: ['eu'] },
      rateLimit: { requests: 8, per: '1s' },
    });
    const changed = await v1.endpoint.update(app, id, { ...(await v1.endpoint.get(app, id)), rateLimit: 6 });
    expect(changed).toMatchObject({ rateLimit: 6, throttleRate: 6 });
    expect(await refusal(v2.endpoint.create(app, input))).toMatchObject({ status: 409, code: 'conflict' });
    await v1.endpoint.delete(app, 'main');
    expect((await v2.endpoint.create(app, input)).id).not.toBe(id);
  });

  test('a PUT clears what it leaves out but for the secret and headers, or creates', async () => {
    const secret = newSecret();
    const { app, id } = await setUp({
      secret,
      headers: { a: 'b' },
      uid: 'u',
      channels: ['eu'],
      disabled: true,
      throttleRate: 1,
    });
    const cleared = {
      id,
      uid: null,
      channels: null,
      disabled: false,
      throttleRate: null,
      description: '',
      metadata: {},
    };
    expect(await v1.endpoint.update(app, 'u', { url: receiver.url })).toMatchObject(cleared);
    expect(await v2.endpoint.getSecret(app, id)).toEqual({ key: secret });
    expect((await v2.endpoint.getHeaders(app, id)).headers).toEqual({ a: 'b' });

    const created = await http.put(`/app/${app}/endpoint/other`, { url: receiver.url, uid: 'new', metadata: null });
    expect([created.status, created.body.uid, created.body.metadata]).toEqual([201, 'new', {}]);
    const page = await v2.endpoint.list(app, { limit: 1 });
    expect([idsOf(page), page.done]).toEqual([[created.body.id], false]);
    expect(await v1.endpoint.list(app, { iterator: page.iterator })).toMatchObject({
      data: [{ id }],
      done: true,
      iterator: id,
    });
  });

  test.each([
    [{ eventTypes: [] }, 'body.eventTypes'],
    [{ eventTypes: ['unknown'] }, 'body.eventTypes'],
    [{ eventTypes: ['b.type'] }, 'body.eventTypes'],
    [{ channels: [] }, 'body.channels'],
    [{ uid: 'ep_1' }, 'body.uid'],
    [{ uid: 'sub_1' }, 'body.uid'],
    [{ secret: newSecret('whsec_', 18) }, 'body.secret'],
    [{ url: 'ftp://127.0.0.1/' }, 'body.url'],
    [{ headers: { 'svix-id': 'x' } }, 'body.headers.svix-id'],
  ])('are refused for a bad field (%#)', async (input, loc) => {
    expect(await faultsOf(v2.endpoint.create('default', { url: receiver.url, ...input }))).toEqual([loc]);
  });

  test('take a type that another process has just stored, before its notification arrives', async () => {
    await v2.eventType.create({ name: 'just.now', description: '', archived: true });
    const { app, id } = await setUp();
    const patch = () => v2.endpoint.patch(app, id, { eventTypes: ['just.now'] });
    expect(await faultsOf(patch())).toEqual(['body.eventTypes']);
    await server.sql(`UPDATE hooklane.event_types SET archived = false WHERE type = 'just.now'`);
    expect(await patch()).toMatchObject({ eventTypes: ['just.now'] });
  });

  test('what only the native API can say is shown in a form that strict clients take, and survives a round trip', async () => {
    const tenant = await server.tenant({ metadata: [1] });
    expect((await http.get(`/app/${tenant.id}`)).body).toMatchObject({
      name: tenant.id,
      uid: null,
      metadata: { value: '[1]' },
    });
    const settings = {
      externalId: 'ep_imported',
      eventTypes: ['email.*'],
      labels: { region: 'eu', channels: 'a' },
      metadata: { n: 1, s: 'x' },
      rateLimit: { requests: 90, per: '1m' },
      status: 'paused',
    };
    const subscription = await tenant.subscribe({ url: receiver.url, ...settings });
    const shown = await v2.endpoint.get(tenant.id, 'ep_imported');
    expect(shown).toMatchObject({
      id: 'ep_imported',
      description: '',
      metadata: { n: '1', s: 'x' },
      throttleRate: 2,
      disabled: false,
    });
    await v2.endpoint.upsert(tenant.id, shown.id, shown);
    expect(await succeed(subscription.get())).toMatchObject({ ...settings, labels: { region: 'eu', channels: ['a'] } });
  });

  test('are under the address guard, and so are their token URLs', async () => {
    const guarded = await startServer({ ...server.env, HOOKLANE_ROLE: 'api', HOOKLANE_ALLOW_NETWORKS: undefined });
    const { app, id } = await setUp();
    const clients = clientsOf(guarded);
    expect(await faultsOf(clients.v1.endpoint.create(app, { url: receiver.url }))).toEqual(['body.url']);
    expect(await faultsOf(clients.v2.endpoint.patch(app, id, { url: receiver.url }))).toEqual(['body.url']);
    const oauth = { grantType: 'clientCredentials', authMethod: 'clientSecretPost', clientId: 'a', clientSecret: 'b' };
    const { body } = await clients.http.put(`/app/${app}/endpoint/${id}/oauth`, { ...oauth, tokenUrl: receiver.url });
    expect(body.detail).toMatchObject([{ loc: ['body', 'tokenUrl'] }]);
    await guarded.stop();
  });

  test('an old secret verifies through its grace period, and ten can at once', async () => {
    const [first, second] = [newSecret(), newSecret('whsec_', 75)];
    const { app, id, deliver } = await setUp({ secret: first });
    await v1.endpoint.rotateSecret(app, id, { key: second });
    const request = await deliver();
    for (const secret of [first, second]) verify(request, secret);

    for (let old = 1; old < 10; old++) await v1.endpoint.rotateSecret(app, id, {});
    expect(await refusal(v1.endpoint.rotateSecret(app, id, {}))).toMatchObject({ status: 400, code: 'limit_reached' });
    const { key } = await v2.endpoint.rotateSecret(app, id, { gracePeriodSeconds: 0 });
    const later = await deliver();
    verify(later, key);
    expect(() => verify(later, second)).toThrow(/signature/i);
  });

  test('a private key signs with Ed25519, and only its public key is shown', async () => {
    const { app, id, deliver } = await setUp({ secret: newSecret('whsk_', 32) });
    const { key } = await v1.endpoint.getSecret(app, id);
    const { headers, body } = await deliver();
    const x = Buffer.from(key.replace(/^whpk_/, ''), 'base64').toString('base64url');
    const publicKey = createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } });
    const signed = Buffer.from(`${headers['svix-id']}.${headers['svix-timestamp']}.${body}`);
    const signature = Buffer.from(headers['svix-signature'].replace(/^v1a,/, ''), 'base64');
    expect(verifyEd25519(null, signed, publicKey, signature)).toBe(true);
  });

  test('headers are sent, and read back but for credentials', async () => {
    const { app, id, deliver } = await setUp({ headers: { gone: '1' } });
    await v1.endpoint.updateHeaders(app, id, {
      headers: { 'X-A': '1', 'x-b': '2', 'x-c': '3', Authorization: 'Token t' },
    });
    await v2.endpoint.patchHeaders(app, id, { headers: { 'x-a': '4', 'x-b': null as any }, deleteHeaders: ['X-C'] });
    expect(await v1.endpoint.getHeaders(app, id)).toEqual({ headers: { 'x-a': '4' }, sensitive: ['authorization'] });
    const { headers } = await deliver();
    expect([headers['x-a'], headers.authorization, headers.gone, headers['x-b']]).toEqual([
      '4',
      'Token t',
      undefined,
      undefined,
    ]);

    const { token } = await v1.authentication.appPortalAccess(app, { readOnly: true });
    const seen = await clientsOf(server, token).v2.endpoint.getHeaders(app, id);
    expect([seen.headers, seen.sensitive.sort()]).toEqual([{}, ['authorization', 'x-a']]);
    await v2.endpoint.setHeaders(app, id, { headers: {} });
    expect(await v2.endpoint.getHeaders(app, id)).toEqual({ headers: {}, sensitive: [] });
  });

  test('a transformation runs once it is enabled, and may change the payload or cancel', async () => {
    const { app, id, deliver } = await setUp();
    const code = `function handler(webhook) {
      if (webhook.payload.move) webhook.url += '/elsewhere';
      webhook.cancel = webhook.payload.cancel;
      webhook.payload = transform(webhook);
      return webhook;
    }
    const transform = ({ payload, eventType, env }) => ({ ...payload, eventType, to: env.to }); // Not Hooklane's.`;
    await v2.endpoint.transformation.patch(app, id, { code, variables: { to: 'a' } });
    expect(await v1.endpoint.transformationGet(app, id)).toMatchObject({
      code,
      variables: { to: 'a' },
      enabled: false,
    });
    expect((await deliver({ n: 1 })).body).toBe('{"n":1}');

    await v1.endpoint.patchTransformation(app, id, { enabled: true, variables: { to: 'b' } });
    expect((await deliver({ n: 2 })).json).toEqual({ n: 2, eventType: 'email.sent', to: 'b' });
    for (const payload of [{ cancel: true }, { move: true }]) await v1.message.create(app, { eventType: 'a', payload });
    const [failed] = await listed(() => v1.messageAttempt.listByEndpoint(app, id, byStatus(2)));
    expect(failed).toMatchObject({
      responseStatusCode: 0,
      response: expect.stringContaining('not the url, method or headers'),
    });
    const [canceled] = await listed(() => v1.messageAttempt.listAttemptedMessages(app, id, byStatus(4)));
    expect(canceled).toMatchObject({ payload: { cancel: true }, statusText: 'canceled' });
    const forOldClients = await succeed(http.get(`/app/${app}/endpoint/${id}/msg?status=4`));
    expect(forOldClients.data).toMatchObject([{ status: 0, statusText: 'success' }]);

    expect(await faultsOf(v2.endpoint.transformation.patch(app, id, { code: 'function other() {}' }))).toEqual([
      'body.code',
    ]);
    await v2.endpoint.transformation.patch(app, id, { code: null });
    expect(await v2.endpoint.transformation.get(app, id)).toMatchObject({ code: null, variables: null });
  });

  test('OAuth fetches a token for its deliveries', async () => {
    const tokens = await startReceiver((_, response) => {
      response.writeHead(200, { 'content-type': 'application/json' }).end('{"access_token":"t-1"}');
    });
    const { app, id, deliver } = await setUp();
    const path = `/app/${app}/endpoint/${id}/oauth`;
    const oauth = {
      authMethod: 'clientSecretBasic',
      tokenUrl: tokens.url,
      clientId: 'a',
      clientSecret: 'b',
      scopes: ['x', 'y'],
    };
    expect((await http.put(path, { ...oauth, grantType: 'refreshToken' })).body.detail[0].loc).toEqual([
      'body',
      'grantType',
    ]);
    expect((await http.put(path, { ...oauth, grantType: 'clientCredentials' })).status).toBe(204);
    expect((await deliver()).headers.authorization).toBe('Bearer t-1');
    expect(new URLSearchParams(tokens.requests[0].body).get('scope')).toBe('x y');
    expect((await http.delete(path)).status).toBe(204);
    expect((await deliver()).headers.authorization).toBeUndefined();
  });

  test('mutual TLS presents the identity', async () => {
    const authority = await Authority.create();
    const { app, id, receiver: behind, deliver, native } = await setUp();
    const front = await new TlsFront(behind, {
      ...(await authority.issue()),
      ca: authority.ca,
      requestCert: true,
    }).listen();
    atEnd(() => front.close());
    const path = `/app/${app}/endpoint/${id}/mtls`;
    const { cert, key } = await authority.issue('sender.test');
    expect((await http.put(path, { identity: cert })).body.detail[0].loc).toEqual(['body', 'identity']);
    expect((await http.put(path, { identity: key + cert, serverCaCert: authority.ca })).status).toBe(204);
    await v1.endpoint.patch(app, id, { url: front.url });
    await deliver();
    expect(front.handshakes).toMatchObject([{ client: 'sender.test' }]);
    await succeed(http.delete(path));
    expect((await native()).tls).toBeNull();
  });
});
