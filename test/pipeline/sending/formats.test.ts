import { createHmac } from 'node:crypto';
import { type SubscriptionApi, succeed, type TenantApi } from '../../support/api.js';
import type { Received, Receiver } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { verifiers } from '../../support/verifiers.js';
import { waitFor } from '../../support/wait.js';

// Re-encoding would reorder the keys, and respell or round the numbers.
const DATA = '{"b":1,"10":2,"2":3,"a":1.10,"ref":8202522731445525542,"z":"é😊"}';
const RESERIALIZED = ['resend', 'calimatic', 'edith'];

let server: Server;
let tenant: TenantApi;
let receiver: Receiver;

beforeAll(async () => {
  server = await startServer();
});

beforeEach(async () => {
  tenant = await server.tenant();
  receiver = await startReceiver();
});

const subscribe = (settings: object = {}) => tenant.subscribe({ url: receiver.url, ...settings });
const publish = (data = DATA) => tenant.publish(`{"type":"email.sent","data":${data}}`);

async function deliver(data?: string) {
  const before = receiver.requests.length;
  await publish(data);
  return (await receiver.received(before + 1))[before];
}

/** With the subscription's first key, unless another is given. */
const verifies = ({ id, created }: SubscriptionApi, request: Pick<Received, 'headers' | 'body'>, key = created) =>
  verifiers[created.format](request, { ...key, subscriptionId: id });

describe('a delivery', () => {
  test.each(Object.keys(verifiers))('in %s verifies, and does not once its body is changed', async (format) => {
    receiver.answer = ({ url }, response) => void response.end(url.split('challenge=')[1]);
    // The format keeps its batching, without the wait.
    const subscription = await subscribe({ format, ...(format === 'mailtrap' && { batch: { maxWait: '0s' } }) });
    const request = await deliver();

    const sent = RESERIALIZED.includes(format) ? JSON.stringify(request.json) : DATA.slice(1, -1);
    expect(request.body).toContain(sent);
    expect(request.headers['hooklane-test']).toBeUndefined();
    expect(await verifies(subscription, request)).toBe(true);
    expect(await verifies(subscription, { ...request, body: request.body.replace('"b":1', '"b":2') })).toBe(false);

    await succeed(subscription.post('/test', { eventType: 'email.sent' }));
    expect(receiver.requests.at(-1)!.headers['hooklane-test']).toBe('true');
    expect(await verifies(subscription, receiver.requests.at(-1)!)).toBe(true);
  });

  test("in an operator's format is signed with a brought secret, and follows a change to the format", async () => {
    const define = (header: string) =>
      succeed(
        server.put('/v1/formats/acme', {
          algorithm: 'hmac-sha512',
          signatures: [{ header, signed: '{now.seconds}:{body}', encoding: 'base64', value: 'v2={signature}' }],
          headers: { 'X-Acme-Time': '{now.seconds}' },
          envelope: { kind: '{event.type}', payload: '{data}' },
        }),
      );
    const signatureOf = ({ headers, body }: Received) =>
      `v2=${createHmac('sha512', 'an-old-secret').update(`${headers['x-acme-time']}:${body}`).digest('base64')}`;
    await define('X-Acme-Signature');
    await subscribe({ format: 'acme', secret: 'an-old-secret' });
    const first = await deliver();
    await define('X-Acme-Proof');
    const second = await deliver();

    expect(first.body).toBe(`{"kind":"email.sent","payload":${DATA}}`);
    expect(first.headers['x-acme-signature']).toBe(signatureOf(first));
    expect(second.headers['x-acme-proof']).toBe(signatureOf(second));
  });

  test('that is retried is signed anew, under the same id, with its own attempt number', async () => {
    receiver.answer = () => (receiver.requests.length === 1 ? 500 : 200);
    const subscription = await subscribe({ retry: { schedule: ['10ms'] } });
    const id = await publish();
    const requests = await receiver.received(2);

    expect(requests.map(({ headers }) => headers)).toMatchObject([
      { 'webhook-id': id, 'hooklane-attempt': '1', 'hooklane-subscription-id': subscription.id },
      { 'webhook-id': id, 'hooklane-attempt': '2', 'hooklane-event-type': 'email.sent' },
    ]);
    expect(await verifies(subscription, requests[1])).toBe(true);
  });

  test('after a change of format is signed with the key that the change returned', async () => {
    const subscription = await subscribe();
    await deliver();
    const { publicKey } = await succeed(subscription.patch('', { format: 'mailpace' }));
    expect(await verifiers.mailpace(await deliver(), { publicKey, subscriptionId: subscription.id })).toBe(true);
  });
});

describe("a subscription's options", () => {
  test.each(['POST', 'PUT', 'PATCH', 'DELETE', 'GET'])(
    '%s is signed, and sent to the URL as it was given',
    async (method) => {
      const path = '/a/../b%2fc?z=1&a=%7e+x';
      const subscription = await subscribe({ method, url: receiver.url + path });
      const request = await deliver();

      expect(request).toMatchObject({ method, url: path, body: method === 'GET' ? '' : expect.stringContaining(DATA) });
      expect(await verifies(subscription, request)).toBe(true);
    },
  );

  test('custom headers are sent, and outlast a change that does not name them', async () => {
    const subscription = await subscribe({
      headers: { 'X-One': 'first-value', 'X-Two': 'second-value', 'User-Agent': 'Acme/1' },
    });
    await succeed(subscription.patch('', (await subscription.get()).body));
    await succeed(subscription.patch('', { headers: { 'x-two': 'changed-value' } }));

    expect((await deliver()).headers).toMatchObject({
      'x-one': 'first-value',
      'x-two': 'changed-value',
      'user-agent': 'Acme/1',
    });
    expect(JSON.stringify(await subscription.attempts())).not.toMatch(/first-value|changed-value/);
  });

  test('body "data" sends the data alone, byte for byte', async () => {
    const subscription = await subscribe({ body: 'data' });
    const request = await deliver();
    expect([request.body, await verifies(subscription, request)]).toEqual([DATA, true]);
  });

  test('reserialize suits a receiver that verifies what it has parsed', async () => {
    const subscription = await subscribe({ reserialize: true });
    const { headers, json } = await deliver();
    expect(await verifies(subscription, { headers, body: JSON.stringify(json) })).toBe(true);
  });

  test.each([
    ['2xx', 204, 'succeeded'],
    ['2xx', 302, 'failed'],
    ['200', 200, 'succeeded'],
    ['200', 204, 'failed'],
    [['2xx', 302], 302, 'succeeded'],
    [['2xx', 302], 301, 'failed'],
    [[202, '4xx'], 410, 'succeeded'],
    [[202, '4xx'], 200, 'failed'],
  ])('with successCodes %j, a %i has %s', async (successCodes, statusCode, outcome) => {
    receiver.answer = (_, response) => void response.writeHead(statusCode, { location: `${receiver.url}/moved` }).end();
    const subscription = await subscribe({ successCodes, retry: { maxAttempts: 1 } });
    await publish();

    expect(await subscription.attempts()).toMatchObject([{ statusCode, outcome }]);
    expect(receiver.requests).toHaveLength(1);
  });

  test.each(RESERIALIZED)('%s re-serialises unless the subscription says otherwise', async (format) => {
    const data = '{"n":"Jos\\u00e9","p":10.0}';
    const subscription = await subscribe({ format });
    const { headers, json } = await deliver(data);
    expect(await verifies(subscription, { headers, body: JSON.stringify(json) })).toBe(true);

    await succeed(subscription.patch('', { reserialize: false }));
    expect((await deliver(data)).body).toContain(data.slice(1, -1));
    expect(await succeed(subscription.patch('', { reserialize: null }))).toMatchObject({ reserialize: true });
  });

  test('saving GET warns that no data is sent', async () => {
    const subscription = await subscribe({ method: 'GET' });
    expect(subscription.created.warnings).toEqual([expect.stringContaining('no data is sent')]);
    expect(await succeed(subscription.patch('', { method: 'PUT' }))).toMatchObject({ warnings: [] });
  });

  test("a test that asks for no type is the format's test event", async () => {
    const subscription = await subscribe({ format: 'lettermint', eventTypes: ['email.sent'] });
    await succeed(subscription.post('/test', {}));
    await succeed(subscription.post('/test', { eventType: 'email.sent' }));
    const [own, asked] = receiver.requests;

    expect(own.headers['x-lettermint-event']).toBe('webhook.test');
    expect(own.json.data).toEqual({
      message: expect.any(String),
      webhook_id: subscription.id,
      timestamp: Math.floor(Date.parse(own.json.timestamp) / 1000),
    });
    expect(asked.json).toMatchObject({ event: 'email.sent', data: { test: true } });
  });

  test('an attempt ends at its timeout', async () => {
    receiver.answer = () => undefined;
    const subscription = await subscribe({ timeout: '50ms', retry: { maxAttempts: 1 } });
    await publish();
    const [attempt] = await subscription.attempts();
    expect([attempt.error.code, attempt.durationMs < 30_000]).toEqual(['timeout', true]);
  });

  test('only an event above maxPayloadBytes loses its largest fields, and its type says so', async () => {
    const subscription = await subscribe({ maxPayloadBytes: 500 });
    const small = await deliver();
    const large = await deliver(`{"ref":8202522731445525542,"html":"${'x'.repeat(1000)}","to":"ann"}`);

    expect(small.json.type).toBe('email.sent');
    expect(large.json.type).toBe('email.sent.truncated');
    expect(large.body).toContain('"data":{"ref":8202522731445525542,"to":"ann"}');
    expect(await verifies(subscription, large)).toBe(true);
  });

  test('a traceparent given on publish is passed on', async () => {
    const traceparent = `00-${'a1'.repeat(16)}-${'b2'.repeat(8)}-01`;
    await subscribe();
    await succeed(tenant.post('/events', { type: 'email.sent', data: {} }, { traceparent }));

    expect((await receiver.received())[0].headers.traceparent).toBe(traceparent);
    expect((await deliver()).headers.traceparent).toBeUndefined();
  });

  test("users' text cannot add a header", async () => {
    const type = '<img src=x onerror=alert(1)> é';
    await subscribe({ name: type });
    expect((await tenant.post('/events', { type: 'a\r\nx-added: 1', data: {} })).status).toBe(422);
    await tenant.publish({ type, data: 'a\r\nx-added: 1' });
    const [{ headers, json }] = await receiver.received();

    expect(headers['hooklane-event-type']).toMatch(/^[ -~]+%C3%A9$/);
    expect([decodeURIComponent(headers['hooklane-event-type']), json.type]).toEqual([type, type]);
    expect(headers['x-added']).toBeUndefined();
  });
});

// These move the clock, which timestamped signatures then show, so they come last.
describe('rotation', () => {
  const MINUTE = 60_000;

  test('without overlap, the old key stops at once', async () => {
    const subscription = await subscribe({ format: 'standard-ed25519' });
    await deliver();
    const key = await succeed(subscription.post('/secret/rotate', { overlap: '0s' }));
    const request = await deliver();
    expect([await verifies(subscription, request), await verifies(subscription, request, key)]).toEqual([false, true]);
  });

  test('under load, the old secret verifies everything until its overlap ends, and the new one the rest', async () => {
    const several = await subscribe({ url: `${receiver.url}/several` });
    const single = await subscribe({ url: `${receiver.url}/single`, format: 'github' });
    const ids: string[] = [];
    const stop = new AbortController();
    const load = (async () => {
      while (!stop.signal.aborted) ids.push(...(await tenant.publishMany(10)));
    })();
    const keepGoing = (count = receiver.requests.length) => receiver.received(count + 100);

    await keepGoing();
    const rotate = (subscription: SubscriptionApi) => succeed(subscription.post('/secret/rotate', { overlap: '3m' }));
    const [severalKey, singleKey] = [await rotate(several), await rotate(single)];
    const late = await tenant.publishMany(10);
    await keepGoing();
    stop.abort();
    await load;
    const during = await receiver.received(2 * (ids.length + late.length));
    await waitFor(
      async () =>
        (await server.sql('SELECT FROM hooklane.pending WHERE subscription_id = ANY($1)', [[several.id, single.id]]))
          .length === 0,
    );

    const verdicts = async (requests: Received[], subscription: SubscriptionApi, key?: object) => {
      const own = requests.filter(({ url }) => subscription.created.url.endsWith(url));
      return [...new Set(await Promise.all(own.map((request) => verifies(subscription, request, key))))];
    };
    const publishedAfter = during.filter(({ headers }) => late.includes(headers['webhook-id']));
    expect([await verdicts(during, several), await verdicts(during, single)]).toEqual([[true], [true]]);
    expect(await verdicts(publishedAfter, several, severalKey)).toEqual([true]);
    expect(await verdicts(during, single, singleKey)).toEqual([false]);

    // Past the overlap, and within the five minutes by which receivers let a timestamp differ.
    await server.advance(3 * MINUTE);
    await tenant.publishMany(10);
    const after = (await receiver.received(during.length + 20)).slice(during.length);
    expect([await verdicts(after, several), await verdicts(after, single)]).toEqual([[false], [false]]);
    expect([await verdicts(after, several, severalKey), await verdicts(after, single, singleKey)]).toEqual([
      [true],
      [true],
    ]);
  });
});
