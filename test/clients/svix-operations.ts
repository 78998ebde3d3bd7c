import { Webhook } from 'svix';
import { succeed } from '../support/api.js';
import type { Received } from '../support/receiver.js';
import type { Server } from '../support/server.js';
import { startReceiver } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import type { SvixSdk } from './svix-sdk.js';

const anHourAgo = () => new Date(Date.now() - 3_600_000).toISOString();
const verified = (secret: string, { body, headers }: Received) => new Webhook(secret).verify(body, headers);
const idsOf = ({ data }: any) => data.map(({ id }: any) => id);

let names = 0;
const unique = (name: string) => `${name}-${++names}`;

/** Declares tests that call, through one SDK, each of its operations that the server answers. */
export function testSvixOperations(start: () => Promise<{ server: Server; sdk: SvixSdk }>) {
  let server: Server;
  let sdk: SvixSdk;

  beforeAll(async () => {
    ({ server, sdk } = await start());
  });

  /** Waits for a list to have this many items, and returns them. */
  const listed = (count: number, name: string, ...args: unknown[]): Promise<any[]> =>
    waitFor(async () => {
      const { data } = await sdk.call(name, ...args);
      expect(data).toHaveLength(count);
      return data;
    });

  const refusal = (call: Promise<unknown>) =>
    call.then(JSON.stringify, (error: unknown) => (error as { status?: number }).status ?? error);

  async function newEndpoint(fields: object = {}) {
    const receiver = await startReceiver();
    const app = (await sdk.call('application.create', { name: 'Acme' })).id;
    const endpoint = (await sdk.call('endpoint.create', app, { url: receiver.url, ...fields })).id;
    const publish = async (message: object = {}) =>
      (await sdk.call('message.create', app, { eventType: 'invoice.paid', payload: { n: 1 }, ...message })).id;
    return { receiver, app, endpoint, publish, secret: (await sdk.call('endpoint.getSecret', app, endpoint)).key };
  }

  test('applications', async () => {
    await sdk.call('health.get');
    const [uid, metadata] = [unique('acme'), { plan: 'gold' }];
    const app = await sdk.call('application.create', { name: 'Acme', uid, metadata, throttleRate: 9 });
    expect(app).toMatchObject({ id: expect.stringMatching(/^app_/), uid, metadata, throttleRate: 9 });
    expect(await refusal(sdk.call('application.create', { name: 'Again', uid }))).toBe(409);
    expect(await sdk.call('application.getOrCreate', { name: 'Again', uid })).toEqual(app);
    expect(await sdk.call('application.patch', uid, { name: 'New' })).toMatchObject({ name: 'New', metadata });
    expect((await sdk.call('application.upsert', uid, { name: 'Newer', uid })).metadata).toEqual({});
    expect(await sdk.call('application.list', { limit: 1, order: 'descending' })).toMatchObject({
      data: [{ id: app.id, name: 'Newer' }],
    });
    await sdk.call('application.delete', uid);
    expect(await refusal(sdk.call('application.get', uid))).toBe(404);
  });

  test('event types', async () => {
    const [name, schemas] = [unique('user.created'), { 1: { type: 'object' } }];
    const type = { name, description: 'A user', schemas, groupName: 'Users', featureFlags: ['beta'] };
    expect(await sdk.call('eventType.create', type)).toMatchObject(type);
    expect(await sdk.call('eventType.patch', name, { deprecated: true })).toMatchObject({ ...type, deprecated: true });
    expect((await sdk.call('eventType.list', { withContent: true })).data).toContainEqual(
      expect.objectContaining(type),
    );
    expect(await sdk.call('eventType.upsert', name, { description: 'New' })).toMatchObject({ deprecated: false });
    await sdk.call('eventType.delete', name);
    expect(await sdk.call('eventType.get', name)).toMatchObject({ description: 'New', archived: true });
    await sdk.call('eventType.delete', name, { expunge: true });
    expect(await refusal(sdk.call('eventType.get', name))).toBe(404);
  });

  test('endpoints, with their headers, secrets and transformations', async () => {
    const name = unique('order.placed');
    await sdk.call('eventType.create', { name, description: '', schemas: { 1: { examples: [{ order: 7 }] } } });
    const types = { [sdk.version === 1 ? 'filterTypes' : 'eventTypes']: [name] };
    const fields = { uid: 'main', description: 'Orders', metadata: { a: 'b' }, throttleRate: 50, ...types };
    const { app, endpoint, receiver, secret, publish } = await newEndpoint(fields);
    expect(await sdk.call('endpoint.get', app, 'main')).toMatchObject({ id: endpoint, ...fields });
    expect(await sdk.call('endpoint.patch', app, 'main', { disabled: true })).toMatchObject({
      disabled: true,
      ...types,
    });
    await sdk.call('endpoint.upsert', app, 'main', { url: receiver.url, ...types });
    expect(await listed(1, 'endpoint.list', app)).toMatchObject([{ id: endpoint, description: '', disabled: false }]);
    expect(await refusal(sdk.call('endpoint.create', app, { url: 'not a URL' }))).toBe(422);

    await sdk.call('endpoint.setHeaders', app, endpoint, { headers: { 'x-a': '1', authorization: 'Bearer t' } });
    await sdk.call('endpoint.patchHeaders', app, endpoint, { headers: { 'x-b': '2' }, deleteHeaders: ['x-a'] });
    expect(await sdk.call('endpoint.getHeaders', app, endpoint)).toEqual({
      headers: { 'x-b': '2' },
      sensitive: ['authorization'],
    });
    await sdk.call('endpoint.rotateSecret', app, endpoint, {});
    const { key } = await sdk.call('endpoint.getSecret', app, endpoint);
    expect(key).not.toBe(secret);
    const example = await sdk.call('endpoint.sendExample', app, endpoint, { eventType: name });
    const [first] = await receiver.received();
    expect(first.headers).toMatchObject({ 'svix-id': example.id, 'x-b': '2', authorization: 'Bearer t' });
    expect([verified(secret, first), verified(key, first)]).toEqual([{ order: 7 }, { order: 7 }]);

    const code = 'function handler(webhook) { webhook.payload.n += 1; return webhook; }';
    await sdk.call('endpoint.transformationPartialUpdate', app, endpoint, { code, enabled: false });
    await sdk.call('endpoint.transformation.patch', app, endpoint, { enabled: true });
    expect(await sdk.call('endpoint.transformation.get', app, endpoint)).toMatchObject({ code, enabled: true });
    await publish({ eventType: name });
    expect(verified(key, (await receiver.received(2))[1])).toEqual({ n: 2 });
    await sdk.call('endpoint.delete', app, endpoint);
    expect(await sdk.call('endpoint.list', app)).toMatchObject({ data: [], done: true });
  });

  test('messages and their attempts', async () => {
    const { app, endpoint, receiver, secret, publish } = await newEndpoint({ channels: ['eu'] });
    receiver.answer = (_, response) => void response.end('thanks');
    const precheck = (channel: string) => sdk.call('message.precheck', app, { eventType: 'a', channels: [channel] });
    expect([await precheck('eu'), await precheck('us')]).toEqual([{ active: true }, { active: false }]);
    const fields = { eventId: 'invoice-1', channels: ['eu'], tags: ['new'] };
    const id = await publish(fields);
    expect(await refusal(publish(fields))).toBe(409);
    const [request] = await receiver.received();
    expect([request.headers['svix-id'], verified(secret, request)]).toEqual([id, { n: 1 }]);
    expect(await sdk.call('message.get', app, 'invoice-1', { withContent: true })).toMatchObject({
      id,
      payload: { n: 1 },
      ...fields,
    });

    const [attempt] = await listed(1, 'messageAttempt.listByMsg', app, id, { withContent: true });
    expect(attempt).toMatchObject({ msgId: id, endpointId: endpoint, response: 'thanks', status: 0, triggerType: 0 });
    expect(await listed(1, 'messageAttempt.listAttemptedMessages', app, endpoint)).toMatchObject([{ id, status: 0 }]);
    expect(await listed(1, 'messageAttempt.listAttemptedDestinations', app, id)).toMatchObject([{ id: endpoint }]);
    expect(await sdk.call('endpoint.getStats', app, endpoint)).toMatchObject({ success: 1, fail: 0 });
    if (sdk.version === 2) {
      await waitFor(async () => (await sdk.call('endpoint.getAttemptStats', app, endpoint)).success === 1);
    }
    await sdk.call('messageAttempt.resend', app, id, endpoint);
    const filters = { withMsg: true, status: 0, statusCodeClass: 200, channel: 'eu', eventTypes: ['invoice.paid'] };
    expect(await listed(2, 'messageAttempt.listByEndpoint', app, endpoint, filters)).toMatchObject([
      { triggerType: 1, msg: { id } },
      { triggerType: 0, msg: { id } },
    ]);

    const rawPayload = '{ "n": 1.0 }';
    const raw = await publish({ channels: ['eu'], payload: {}, transformationsParams: { rawPayload } });
    expect((await receiver.received(3))[2].body).toBe(rawPayload);
    const page = await sdk.call('message.list', app, { limit: 1, after: anHourAgo(), before: '2999-01-01T00:00:00Z' });
    expect([...idsOf(page), ...idsOf(await sdk.call('message.list', app, { iterator: page.iterator }))]).toEqual([
      raw,
      id,
    ]);

    await sdk.call('messageAttempt.expungeContent', app, id, attempt.id);
    expect(await sdk.call('messageAttempt.get', app, id, attempt.id)).toMatchObject({ response: 'EXPUNGED' });
    await sdk.call('message.expungeContent', app, id);
    expect((await sdk.call('message.get', app, id, { withContent: true })).payload).toEqual({ expired: true });
    expect(await refusal(sdk.call('message.expungeAllContents', app))).toBe(501);
  });

  const finished = ({ id }: any) =>
    waitFor(async () => (await sdk.call('backgroundTask.get', id)).status === 'finished');

  test('recovery, replays and their tasks', async () => {
    const { app, endpoint, receiver, publish } = await newEndpoint({ disabled: true });
    const id = await publish();
    await sdk.call('endpoint.patch', app, endpoint, { disabled: false });
    const tasks = [];
    for (const name of ['replayMissing', 'bulkReplay', 'recover']) {
      tasks.push(await sdk.call(`endpoint.${name}`, app, endpoint, { since: anHourAgo() }));
      await finished(tasks.at(-1));
      await listed(Math.min(tasks.length, 2), 'messageAttempt.listByMsg', app, id);
    }
    expect(tasks.map(({ task }) => task)).toEqual(['endpoint.replay', 'endpoint.bulk-replay', 'endpoint.recover']);
    expect(idsOf(await sdk.call('backgroundTask.list'))).toEqual(expect.arrayContaining(idsOf({ data: tasks })));
    expect(receiver.requests.map(({ headers }) => headers['svix-id'])).toEqual([id, id]);
  });

  test('portal tokens', async () => {
    const { app, endpoint } = await newEndpoint();
    const newToken = async () => (await sdk.call('authentication.appPortalAccess', app, { expiry: 3600 })).token;
    const [first, second] = [await newToken(), await newToken()];
    if (sdk.version === 1) expect((await sdk.call('authentication.dashboardAccess', app)).url).toContain('http');
    expect(idsOf(await sdk.callAs(first, 'endpoint.list', app))).toEqual([endpoint]);
    expect(await refusal(sdk.callAs(first, 'application.list'))).toBe(403);
    await sdk.callAs(first, 'authentication.logout');
    expect(await refusal(sdk.callAs(first, 'endpoint.list', app))).toBe(401);
    await sdk.call('authentication.expireAll', app, { expiry: 0 });
    expect(await refusal(sdk.callAs(second, 'endpoint.list', app))).toBe(401);
  });

  test('what the native API made, in shapes that Svix has not', async () => {
    const [receiver, failing] = [await startReceiver(), await startReceiver((_, response) => void response.destroy())];
    const tenant = await server.tenant({ metadata: [1, { a: null }] });
    const type = unique('native.type');
    await succeed(server.put(`/v1/event-types/${type}`, { description: '', schema: true, example: 5 }));
    const batched = await tenant.subscribe({
      url: receiver.url,
      metadata: { n: 1, nested: {} },
      eventTypes: ['email.*'],
      labels: { region: 'eu' },
      batch: { maxWait: '100ms' },
      rateLimit: { requests: 1_000_000, per: '1s' },
      headers: { 'x-hidden': '1' },
      transform: 'function transform(event) { return event.data; }',
    });
    const down = await tenant.subscribe({ url: failing.url, format: 'standard-ed25519', metadata: 'text' });
    const paused = await tenant.subscribe({ url: receiver.url, status: 'paused', format: 'stripe' });
    const labels = { region: 'eu', channels: 'one' };
    const events = [{ data: [1] }, { data: 'text' }, { data: 5 }, { raw: { text: '<a/>', contentType: 'text/xml' } }];
    const { data } = await succeed(
      tenant.post('/events/batch', [...events.map((event) => ({ type: 'email.sent', labels, ...event }))]),
    );
    await Promise.all([batched.deliveries('succeeded', events.length), down.attempts()]);
    await succeed(batched.post('/test'));
    await succeed(batched.post('/replays', { since: anHourAgo() }));

    const [app, content] = [tenant.id, { withContent: true }];
    expect(idsOf(await sdk.call('application.list', { limit: 250 }))).toContain(app);
    expect((await sdk.call('eventType.list', content)).data).toContainEqual(expect.objectContaining({ name: type }));
    expect(idsOf(await sdk.call('endpoint.list', app))).toEqual([paused.id, down.id, batched.id]);
    for (const { id } of [batched, down, paused]) {
      for (const name of ['get', 'getSecret', 'getHeaders', 'getStats', 'transformation.get']) {
        expect(await sdk.call(`endpoint.${name}`, app, id)).toEqual(expect.any(Object));
      }
      await listed(events.length, 'messageAttempt.listAttemptedMessages', app, id, content);
      const attempts = await sdk.call('messageAttempt.listByEndpoint', app, id, { ...content, withMsg: true });
      expect(attempts.data.length > 0).toBe(id !== paused.id);
    }
    expect(idsOf(await sdk.call('message.list', app, content))).toEqual(idsOf({ data }).reverse());
    for (const { id } of data) {
      expect(await sdk.call('message.get', app, id, content)).toMatchObject({ id, payload: expect.any(Object) });
      await listed(3, 'messageAttempt.listAttemptedDestinations', app, id);
      const [attempt] = await listed(1, 'messageAttempt.listByMsg', app, id, { endpointId: batched.id });
      expect(await sdk.call('messageAttempt.get', app, id, attempt.id)).toMatchObject({ msgId: id, status: 0 });
    }
    expect((await sdk.call('backgroundTask.list')).data).not.toEqual([]);
  });
}
