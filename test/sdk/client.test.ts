import { inspect } from 'node:util';
import {
  ApiError,
  ConnectionError,
  Hooklane,
  type HooklaneOptions,
  MultiTenantHooklane,
  PublisherError,
  type PublishFailure,
  RawJson,
  stringifyJson,
  TimeoutError,
} from '../../sdk/src/index.js';
import { ADMIN_KEY, type Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { answering, type Fault, startProxy } from './faulty-proxy.js';

const AWKWARD = '{"b":1,"10":2,"2":3,"a":1.10,"id":8202522731445525542,"s":"é😊\\u0000"}';
const event = { type: 'email.sent', data: {} };
const numbered = (count: number) => Array.from({ length: count }, (_, n) => ({ type: 'counted', data: n }));
const upTo = (count: number) => numbered(count).map(({ data }) => data);
const failureOf = (call: Promise<unknown>): Promise<any> => call.catch((error: unknown) => error);

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

/** A new tenant, a client that reaches it through a proxy with these faults, and one that reaches it directly. */
async function setUp(faults: Fault[] = [], options: Partial<HooklaneOptions> = {}) {
  const { id: tenant } = await server.tenant();
  const proxy = await startProxy(server.url, ...faults);
  const direct = new Hooklane({ url: server.url, apiKey: ADMIN_KEY, tenant });
  const hooklane = new Hooklane({ url: proxy.url, apiKey: ADMIN_KEY, tenant, ...options });
  const stored = async () => {
    const values = [];
    for await (const { data } of direct.events.list({ limit: 1000 })) values.push(data.parse());
    return values.reverse();
  };
  return { tenant, proxy, direct, hooklane, stored };
}

describe('publishing', () => {
  test('raw JSON and bigints reach the subscriber, and come back, byte for byte', async () => {
    const { hooklane } = await setUp();
    const receiver = await startReceiver();
    const { id } = await hooklane.subscriptions.create({
      url: receiver.url,
      body: 'data',
      ordered: true,
      metadata: new RawJson(AWKWARD),
    });
    const first = await hooklane.publish({ type: 'a', data: new RawJson(AWKWARD), labels: { data: 'a label' } });
    await hooklane.publishBatch([{ type: 'a', data: [2n ** 64n] }, new RawJson('{"type":"a","data":null}')]);

    const texts = [AWKWARD, '[18446744073709551616]', 'null'];
    expect((await receiver.received(3)).map(({ body }) => body)).toEqual(texts);
    expect((await hooklane.events.list()).data.map(({ data }) => data.text).reverse()).toEqual(texts);
    const read = await hooklane.events.get(first.id);
    expect(read.labels).toEqual({ data: 'a label' });
    expect(read.data.parse()).toMatchObject({ id: 8202522731445525542n });
    expect(stringifyJson(read)).toContain(AWKWARD);
    expect((await hooklane.subscriptions.get(id)).metadata?.text).toBe(AWKWARD);
    expect((await hooklane.subscriptions.update(id, { metadata: null })).metadata).toBeNull();
  });

  test('an answer lost after the commit makes no second event', async () => {
    const { hooklane, direct, proxy } = await setUp(['lose-answer', 'lose-answer']);
    const { id } = await hooklane.publish(event);
    expect(proxy.lostStatuses).toEqual([202, 200]);
    expect((await direct.events.list()).data).toMatchObject([{ id }]);
  });

  test('nor does the lost answer to a batch', async () => {
    const { hooklane, proxy, stored } = await setUp(['lose-answer']);
    expect(await hooklane.publishBatch(numbered(3))).toMatchObject(Array(3).fill({ duplicate: true }));
    expect(proxy.lostStatuses).toEqual([202]);
    expect(await stored()).toEqual([0, 1, 2]);
  });

  test('equal events are distinct unless they are given one key', async () => {
    const { hooklane, stored } = await setUp();
    await Promise.all([hooklane.publish(event), hooklane.publish(event)]);
    await hooklane.publishBatch([event], { idempotencyKey: 'clé 😊' });
    await hooklane.publish({ ...event, idempotencyKey: 'clé 😊[0]' });
    expect(await stored()).toHaveLength(3);
  });

  test('a 502 and a 429 are retried, no sooner than Retry-After', async () => {
    const { hooklane, proxy, stored } = await setUp([answering(502), answering(429, { 'retry-after': '1' })]);
    await hooklane.publish(event);
    expect(proxy.requests[2].at - proxy.requests[1].at).toBeGreaterThanOrEqual(1000);
    expect(await stored()).toHaveLength(1);
  });

  test('a refusal is thrown at once, with the problem', async () => {
    const { hooklane, proxy } = await setUp();
    const error = await failureOf(hooklane.publish({ type: 'a,b', data: 1 }));
    expect(error).toBeInstanceOf(ApiError);
    expect(error).toMatchObject({ status: 422, code: 'validation_failed', errors: [{ path: 'type' }] });
    expect(error.requestId).toMatch(/^req_/);
    expect(proxy.requests).toHaveLength(1);
  });

  test.each([200, 301])("a stranger's %i does not pass for a publish", async (status) => {
    const { hooklane, proxy } = await setUp([answering(status, { location: '/healthz' })]);
    await expect(hooklane.publish(event)).rejects.toMatchObject({ code: 'unexpected_response', status });
    expect(proxy.requests).toHaveLength(1);
  });
});

describe('any call', () => {
  test('is repeated only if that is safe, which a key makes it for a POST', async () => {
    const { hooklane, direct, proxy } = await setUp(['lose-answer', 'lose-answer']);
    const { id, secret } = await hooklane.subscriptions.create({ url: server.url });
    expect(proxy.lostStatuses).toEqual([201, 201]);
    expect((await direct.subscriptions.list()).data).toMatchObject([{ id }]);
    expect((await direct.subscriptions.getSecret(id)).secret).toBe(secret);

    const rotate = () => hooklane.subscriptions.rotateSecret(id, {}, { idempotencyKey: 'größe-1' });
    expect(await rotate()).toEqual(await rotate());
    proxy.faults.push('lose-answer');
    await expect(hooklane.subscriptions.delete(id)).rejects.toBeInstanceOf(ConnectionError);
  });

  test('times out, whether the head or the body stalls, after maxRetries', async () => {
    const stallingBody: Fault = (response) => response.writeHead(200).write('{');
    const { hooklane, proxy } = await setUp([], { timeoutMs: 100, maxRetries: 1 });
    for (proxy.always of ['hang', stallingBody] as const) {
      await expect(hooklane.publish(event)).rejects.toBeInstanceOf(TimeoutError);
    }
    proxy.always = answering(500);
    await expect(hooklane.keys.list({}, { timeoutMs: 30_000 })).rejects.toMatchObject({ status: 500 });
    expect(proxy.requests.filter(({ url }) => url === '/v1/keys')).toHaveLength(2);
  });

  test.each<[string, Fault]>([
    ['a request', 'hang'],
    ['the wait for a retry', answering(503, { 'retry-after': '59' })],
  ])('is aborted during %s', async (_, fault) => {
    const { hooklane, proxy } = await setUp([fault]);
    const controller = new AbortController();
    const failure = failureOf(hooklane.publish(event, { signal: controller.signal }));
    await waitFor(() => proxy.requests.length === 1);
    controller.abort('enough');
    expect(await failure).toBe('enough');
    expect(await failureOf(hooklane.publish(event, { signal: controller.signal }))).toBe('enough');
    expect(proxy.requests).toHaveLength(1);
  });

  test('keeps an id inside its path segment', async () => {
    const { hooklane, proxy } = await setUp();
    for (const id of ['', '..', undefined as any])
      await expect(hooklane.subscriptions.delete(id)).rejects.toThrow('id must be');
    await expect(hooklane.tenants.delete(undefined as any)).rejects.toThrow('tenant must be');
    expect(proxy.requests).toEqual([]);
    expect((await hooklane.eventTypes.put('a/b?c #é', { description: 'Odd' })).type).toBe('a/b?c #é');
  });

  test('may name another tenant', async () => {
    const [one, other] = [await setUp(), await setUp()];
    await one.hooklane.publish(event, { tenant: other.tenant });
    expect([await one.stored(), await other.stored()]).toEqual([[], [{}]]);
  });

  test('a client refuses bad options, and does not print its key', () => {
    expect(() => new Hooklane({ url: 'localhost:7420', apiKey: 'k' })).toThrow('url must be');
    expect(() => new Hooklane({ url: server.url, apiKey: undefined as any })).toThrow('apiKey is missing');
    expect(inspect(new Hooklane({ url: server.url, apiKey: ADMIN_KEY }), { depth: 9 })).not.toContain(ADMIN_KEY);
  });
});

test('a list is one page when awaited, and every page when iterated', async () => {
  const { hooklane } = await setUp();
  await hooklane.publishBatch([event, ...numbered(5)]);
  const listing = hooklane.events.list({ limit: 2, type: ['counted', 'other'], since: new Date(0) });
  expect((await listing).data).toHaveLength(2);
  const values = [];
  for await (const { data } of listing) values.push(data.parse());
  expect(values).toEqual([4, 3, 2, 1, 0]);
});

describe('a stream', () => {
  test('misses and repeats nothing over lost connections, even before its first item', async () => {
    const { hooklane, direct, proxy } = await setUp();
    const texts: string[] = [];
    let opened = 0;
    const reading = (async () => {
      for await (const { data } of hooklane.events.stream({}, { onOpen: () => opened++ })) {
        if (texts.push(data.text) === 3) break;
      }
    })();
    await waitFor(() => opened === 1);
    const large = JSON.stringify('é'.repeat(200_000));
    for (const [index, text] of [AWKWARD, large, '3'].entries()) {
      proxy.always = answering(503);
      proxy.cutConnections();
      await direct.publish({ type: 'a', data: new RawJson(text) });
      proxy.always = undefined;
      await waitFor(() => texts.length > index);
    }
    await reading;
    expect(texts).toEqual([AWKWARD, large, '3']);
    await waitFor(() => proxy.open === 0);
  });

  test('leaves out an event that the server repeats after a lost connection', async () => {
    const { hooklane, direct, proxy, tenant } = await setUp();
    const [first, second] = await direct.publishBatch(numbered(2));
    const stream = hooklane.events.stream({}, { after: first.id });
    expect((await stream.next()).value).toMatchObject({ id: second.id });
    const late = `${first.id.slice(0, 13)}${'0'.repeat(17)}`;
    await server.sql(
      `INSERT INTO hooklane.events (tenant_id, id, type, data, received_at, timestamp) VALUES ($1, $2, 'a', '1', now(), now())`,
      [tenant, late],
    );
    expect((await stream.next()).value).toMatchObject({ id: late });
    proxy.cutConnections();
    const last = await direct.publish(event);
    expect((await stream.next()).value).toMatchObject({ id: last.id });
    await stream.return();
  });

  test('starts after a given id, and ends when aborted', async () => {
    const { hooklane } = await setUp();
    const [first, second] = await hooklane.publishBatch(numbered(2));
    const controller = new AbortController();
    const stream = hooklane.events.stream({}, { after: first.id, signal: controller.signal });
    expect((await stream.next()).value).toMatchObject({ id: second.id });
    const failure = failureOf(stream.next());
    controller.abort('enough');
    expect(await failure).toBe('enough');
  });

  test('throws once its key is revoked', async () => {
    const { direct, tenant } = await setUp();
    const { id, key } = await direct.keys.create({ name: 'Reader', role: 'viewer', tenant });
    const reader = new Hooklane({ url: server.url, apiKey: key, tenant });
    const stream = reader.events.stream({}, { onOpen: () => void direct.keys.revoke(id) });
    await expect(stream.next()).rejects.toMatchObject({ status: 401 });
  });
});

describe('a publisher', () => {
  test('sends batches, in order and once, through lost answers', async () => {
    const { hooklane, proxy, stored } = await setUp(['lose-answer', answering(503)]);
    const publisher = hooklane.publisher({ maxBatchEvents: 100 });
    for (const each of numbered(250)) await publisher.publish(each);
    await publisher.close();
    expect(await stored()).toEqual(upTo(250));
    expect(proxy.requests).toHaveLength(2 + 3);
    await expect(publisher.publish(event)).rejects.toThrow('closed');
  });

  test('makes its caller wait while the buffer is full', async () => {
    const { hooklane, proxy, stored } = await setUp(['hang']);
    // Each of these events is 79 or 80 bytes with its key.
    const publisher = hooklane.publisher({ maxBufferBytes: 800 });
    let taken = 0;
    const all = Promise.all(numbered(30).map((each) => publisher.publish(each).then(() => taken++)));
    await waitFor(() => proxy.requests.length === 1);
    expect(taken).toBe(10);
    proxy.cutConnections();
    await publisher.flush();
    expect(await stored()).toEqual(upTo(30));
    await all;
  });

  test('reports a bad event, and publishes its neighbours and other tenants', async () => {
    const [{ hooklane, stored, tenant }, other] = [await setUp(), await setUp()];
    const publisher = hooklane.publisher();
    for (const each of numbered(9)) await publisher.publish(each.data === 4 ? { ...each, type: '*' } : each);
    await publisher.publish(event, { tenant: other.tenant });
    const error = await failureOf(publisher.flush());
    expect(error).toBeInstanceOf(PublisherError);
    expect(error.failures).toMatchObject([{ tenant, error: { status: 422 } }]);
    expect(error.failures[0].event.parse()).toMatchObject({ type: '*', data: 4 });
    expect(await stored()).toEqual([0, 1, 2, 3, 5, 6, 7, 8]);
    expect(await other.stored()).toEqual([{}]);
    await publisher.close();
  });

  test('hands back events whose fate it cannot know, ready to be sent again', async () => {
    const { hooklane, direct, stored } = await setUp(['lose-answer'], { maxRetries: 0 });
    const failures: PublishFailure[] = [];
    const publisher = hooklane.publisher({ onFailure: (failure) => failures.push(failure) });
    for (const each of numbered(3)) await publisher.publish(each);
    await publisher.close();
    expect(await direct.publishBatch(failures.map(({ event }) => event))).toHaveLength(3);
    expect(await stored()).toEqual([0, 1, 2]);
  });

  test('throws a failure that its handler did not take', async () => {
    const { hooklane } = await setUp();
    const publisher = hooklane.publisher({
      onFailure: () => {
        throw new Error('The disk is full');
      },
    });
    await publisher.publish(event, { tenant: 'nobody' });
    await expect(publisher.close()).rejects.toMatchObject({ failures: [{ error: { status: 404 } }] });
  });
});

describe('a client with no default tenant', () => {
  const connect = (url = server.url) => new MultiTenantHooklane({ url, apiKey: ADMIN_KEY });

  test('reaches the tenant that is named, also where a call passes an undefined one', async () => {
    const [first, second] = [await setUp(), await setUp()];
    const hooklane = connect();
    await hooklane.forTenant(first.tenant).publish({ type: 'a', data: 1 }, { tenant: undefined });
    const publisher = hooklane.publisher();
    await publisher.publish({ type: 'a', data: 2 }, { tenant: first.tenant });
    await publisher.publish({ type: 'a', data: 3 }, { tenant: second.tenant });
    await publisher.close();
    expect([await first.stored(), await second.stored()]).toEqual([[1, 2], [3]]);
    const { token } = await hooklane.forTenant(second.tenant).portalLinks.create();
    expect((await server.as(token).get('/v1/me')).body.tenants).toEqual([second.tenant]);
    expect(inspect(hooklane, { depth: 9 })).not.toContain(ADMIN_KEY);
  });

  test.each([
    [undefined, 'missing'],
    [null, 'missing'],
    ['', 'empty'],
    [7, 'a number'],
  ])('refuses the tenant %j', async (tenant: any, cause) => {
    expect(() => connect().forTenant(tenant)).toThrow(`The tenant is ${cause}.`);
    await expect(connect().publisher().publish(event, { tenant })).rejects.toThrow(`The tenant is ${cause}.`);
  });

  test("makes no request to a tenant's route for a caller that ignores the types", async () => {
    const receiver = await startReceiver();
    const hooklane: any = connect(receiver.url);
    expect([hooklane.publish, hooklane.portalLinks]).toEqual([undefined, undefined]);
    await expect(hooklane.subscriptions.list()).rejects.toThrow('tenant must be a string');
    await expect(hooklane.tenants.put(undefined)).rejects.toThrow('tenant must be a string');
    expect(receiver.requests).toEqual([]);
    expect(() => new MultiTenantHooklane({ url: server.url, apiKey: 'k', tenant: 'a' } as any)).toThrow('forTenant');
  });
});
