import { Webhook } from 'standardwebhooks';
import { ApiError, ConnectionError, Hooklane, RawJson, verify } from '../../sdk/src/index.js';
import { FakeHooklane, FakeMultiTenantHooklane, signRequest } from '../../sdk/src/testing/index.js';

const SECRET = `whsec_${Buffer.alloc(24, 1).toString('base64')}`;
const EVENT = { type: 'a', data: 1 };
const transaction = { query: () => Promise.reject(new Error('A fake must run no SQL.')) };

describe('a fake client', () => {
  test('records each way of publishing, in order, with its tenant', async () => {
    const fake = new FakeMultiTenantHooklane();
    const { id } = await fake.forTenant('a/b').publish({ type: 'one', data: { id: 2n ** 64n, at: new Date(0) } });
    await fake
      .forTenant('b')
      .publishBatch([{ type: 'batch', raw: { text: 'x' } }, new RawJson('{"type":"text","data":1.10}')]);
    await fake.forTenant('c').publishInTransaction(transaction, { type: 'sql', data: null, labels: { k: 'v' } });
    await fake.publisher().publish({ type: 'buffered', data: 1 }, { tenant: 'd' });
    await fake.flush();
    expect(fake.published).toMatchObject([
      { id, tenant: 'a/b', type: 'one', data: { id: 2n ** 64n, at: '1970-01-01T00:00:00.000Z' } },
      { tenant: 'b', type: 'batch', data: 'x', raw: { text: 'x' } },
      { tenant: 'b', type: 'text', rawData: { text: '1.10' } },
      { tenant: 'c', type: 'sql', data: null, labels: { k: 'v' } },
      { tenant: 'd', type: 'buffered' },
    ]);
  });

  test("records a tenant's idempotency key once, and a refused batch not at all", async () => {
    const fake = new FakeHooklane({ tenant: 'acme' });
    const keyed = { ...EVENT, idempotencyKey: 'k' };
    const { id } = await fake.publish(keyed);
    expect(await fake.publishBatch([keyed])).toEqual([{ id, duplicate: true }]);
    await expect(fake.publishBatch([EVENT, { ...keyed, data: 2 }])).rejects.toMatchObject({
      code: 'idempotency_conflict',
    });
    await fake.publish(keyed, { tenant: 'other' });
    expect(fake.published.map(({ tenant }) => tenant)).toEqual(['acme', 'other']);

    fake.server.reset();
    await fake.publish({ ...keyed, data: 2 });
    for (let repeat = 0; repeat < 2; repeat++) await fake.publishBatch([EVENT], { idempotencyKey: 'batch' });
    expect(fake.published.map(({ idempotencyKey }) => idempotencyKey)).toEqual(['k', 'batch[0]']);
  });

  test.each<[string, (client: Hooklane) => Promise<unknown>]>([
    ['NaN', (client) => client.publish({ type: 'a', data: NaN })],
    ['an empty tenant', (client) => client.publish(EVENT, { tenant: '' })],
    ['an abort', (client) => client.publish(EVENT, { signal: AbortSignal.abort(new Error('Aborted')) })],
    ['a Map in a buffer', (client) => client.publisher().publish({ type: 'a', data: new Map() })],
    ['no transaction', (client) => client.publishInTransaction({} as never, EVENT)],
    [
      'a time with no offset',
      (client) => client.publishInTransaction(transaction, { ...EVENT, deliverAt: '2030-01-01' }),
    ],
  ])('refuses %s as the real one does', async (_, call) => {
    const real = new Hooklane({
      url: 'http://127.0.0.1:7420',
      apiKey: 'key',
      fetch: () => Promise.reject(new Error('Sent')),
    });
    const fake = new FakeHooklane();
    await expect(call(fake)).rejects.toEqual(await call(real).catch((error: unknown) => error));
    expect(fake.published).toEqual([]);
  });

  test('answers other calls from stubs, and names the stub that is missing', async () => {
    const fake = new FakeMultiTenantHooklane();
    const acme = fake.forTenant('acme');
    await expect(acme.portalLinks.create()).rejects.toThrow("stub('createPortalLink'");
    await expect(acme.events.stream()[Symbol.asyncIterator]().next()).rejects.toThrow("stub('streamEvents'");

    fake.server.stub('createPortalLink', ({ path, body }) => ({ url: JSON.stringify([path, body]) }));
    expect(await acme.portalLinks.create({ readOnly: true })).toEqual({ url: '[{"tenant":"acme"},{"readOnly":true}]' });
    fake.server.stub('listEvents', () => ({ data: [], nextCursor: null }));
    expect((await acme.events.list()).data).toEqual([]);

    const refusal = { status: 429, code: 'rate_limited', detail: 'Slow down.' };
    fake.server.stub('publishEvent', () => Promise.reject(new ApiError(refusal, 2000)));
    await expect(acme.publish(EVENT)).rejects.toMatchObject({ status: 429, message: 'Slow down.', retryAfterMs: 2000 });
    fake.server.stub('publishEvent', () => Promise.reject(new Error('Lost')));
    await expect(acme.publish(EVENT)).rejects.toThrow(ConnectionError);
    expect(fake.published).toEqual([]);
  });
});

test("a client's flush reports the failures of all its publishers, once", async () => {
  const fake = new FakeMultiTenantHooklane();
  await fake.forTenant('a').publisher().publish({ type: 'a', data: undefined });
  await fake.publisher().publish({ type: '', data: 1 }, { tenant: 'b' });
  await expect(fake.flush()).rejects.toMatchObject({
    name: 'PublisherError',
    failures: [{ tenant: 'a' }, { tenant: 'b' }],
  });
  await fake.publisher().publish(EVENT, { tenant: 'c' });
  await fake.flush();
  expect(fake.unflushed.size).toBe(0);
});

describe('a signed request', () => {
  const event = { type: 'a', data: new RawJson('{\n "text": "a \\" b",\n "n": 1.10 }') };

  test.each([
    ['one event', event, undefined, 1],
    ['a JSON batch', [event, event], undefined, 2],
    ['JSON Lines', [event, event], 'jsonl', 2],
  ] as const)('of %s is accepted by verify and by standardwebhooks', (_, events, encoding, count) => {
    const { body, headers } = signRequest(events, SECRET, { encoding });
    const texts = verify(body, headers, SECRET).map(({ rawData }) => rawData.text);
    expect(texts).toEqual(Array(count).fill('{"text":"a \\" b","n":1.10}'));
    const stock = (text: string) => () => new Webhook(SECRET).verify(text, headers, { jsonParse: false });
    expect(stock(body)).not.toThrow();
    expect(stock(`${body} `)).toThrow('No matching signature');
  });

  test('needs a shared secret and an event', () => {
    for (const secret of ['', 'whpk_AAAA', 'not base64']) expect(() => signRequest(EVENT, secret)).toThrow('whsec_');
    expect(() => signRequest([], SECRET)).toThrow('at least one event');
    expect(() => signRequest({ type: 'a', data: undefined }, SECRET)).toThrow('needs a type and data');
  });
});
