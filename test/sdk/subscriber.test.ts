import { createHmac } from 'node:crypto';
import { Webhook } from 'standardwebhooks';
import {
  answerChallenge,
  Hooklane,
  type NewSubscription,
  RawJson,
  VerificationError,
  verify,
  verifySignature,
} from '../../sdk/src/index.js';
import { signRequest } from '../../sdk/src/testing/index.js';
import { ADMIN_KEY, type Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';

const DATA = '{"events":[1],"10":1.10,"2":"é\\n😊","id":8202522731445525542}';
const OTHER_SECRET = `whsec_${Buffer.alloc(24, 1).toString('base64')}`;

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

async function newClient() {
  return new Hooklane({ url: server.url, apiKey: ADMIN_KEY, tenant: (await server.tenant()).id });
}

async function deliver(settings: Partial<NewSubscription>, count = 1) {
  const [hooklane, receiver] = [await newClient(), await startReceiver()];
  const { secret, publicKey } = await hooklane.subscriptions.create({ url: receiver.url, ...settings });
  const published = await hooklane.publishBatch(Array(count).fill({ type: 'email.sent', data: new RawJson(DATA) }));
  const [{ bytes, headers }] = await receiver.received();
  return { bytes, headers, key: (secret ?? publicKey)!, ids: published.map(({ id }) => id) };
}

describe.each(['standard', 'standard-ed25519', 'hmac-hex'])('in the format %s', (format) => {
  test.each([undefined, 'json', 'jsonl'] as const)(
    'the events come back exactly, with batches as %s',
    async (encoding) => {
      const batch = encoding ? { maxEvents: 2, maxWait: '30s', encoding } : null;
      const { bytes, headers, key, ids } = await deliver({ format, batch }, encoding ? 2 : 1);
      const events = verify(bytes, headers, [OTHER_SECRET, key]);
      expect(events.map(({ id }) => id)).toEqual(ids);
      expect(events.at(-1)).toMatchObject({
        type: 'email.sent',
        data: { id: 8202522731445525542n },
        rawData: { text: DATA },
      });
    },
  );

  test('the body and headers may take any usual form, but may not change', async () => {
    const { bytes, headers, key } = await deliver({ format });
    const shouted = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toUpperCase(), [value]]));
    expect(verify(bytes.toString(), shouted, key)).toHaveLength(1);
    expect(verify(new Uint8Array(bytes).buffer, new Headers(headers), key)).toHaveLength(1);

    expect(() => verify(bytes.toString().replace('1.10', '1.1'), headers, key)).toThrow(VerificationError);
    expect(() => verify(bytes, headers, OTHER_SECRET)).toThrow(VerificationError);
    expect(() => verify(bytes, {}, key)).toThrow(VerificationError);
    expect(() => verify(JSON.parse(bytes.toString()), headers, key)).toThrow(/raw body.*express\.raw/);
    for (const missing of ['', [], undefined as any])
      expect(() => verify(bytes, headers, missing)).toThrow('secret is missing');
  });
});

test('a public key never serves as the secret of an HMAC', async () => {
  const { bytes, key } = await deliver({ format: 'standard-ed25519' });
  const headers = { 'x-webhook-signature': createHmac('sha256', key).update(bytes).digest('hex') };
  expect(() => verify(bytes, headers, key)).toThrow(VerificationError);
});

test('an old delivery is refused', () => {
  const then = new Date(Date.now() - 600_000);
  const headers = {
    'webhook-id': 'evt_1',
    'webhook-timestamp': String(Math.floor(then.getTime() / 1000)),
    'webhook-signature': new Webhook(OTHER_SECRET).sign('evt_1', then, '{}'),
  };
  expect(() => verifySignature('{}', headers, OTHER_SECRET)).toThrow(/too old/);
});

test('a body without an envelope is left to verifySignature', async () => {
  const { bytes, headers, key } = await deliver({ body: 'data' });
  expect(() => verify(bytes, headers, key)).toThrow('Use verifySignature');
  expect(() => verifySignature(bytes, headers, key)).not.toThrow();
});

describe('answerChallenge', () => {
  test("passes the server's challenge, and leaves other requests alone", async () => {
    const hooklane = await newClient();
    const receiver = await startReceiver((request, response) => (answerChallenge(request, response) ? undefined : 204));
    const { id } = await hooklane.subscriptions.create({ url: `${receiver.url}/?a=b`, challenge: true });
    expect(await hooklane.subscriptions.test(id)).toMatchObject({ statusCode: 204 });
    expect(receiver.requests.map(({ method }) => method)).toEqual(['GET', 'POST']);
  });

  test('answers a Request, as plain text', async () => {
    const url = `${server.url}/?challenge=%3Cb%3E`;
    const response = answerChallenge(new Request(url))!;
    expect([await response.text(), response.headers.get('content-type')]).toEqual(['<b>', 'text/plain; charset=utf-8']);
    expect(answerChallenge(new Request(url, { method: 'POST' }))).toBeUndefined();
    expect(answerChallenge(new Request(server.url))).toBeUndefined();
  });
});

test.each(['standard', 'standard-ed25519', 'hmac-hex'])('a GET in %s verifies, and has no events', async (format) => {
  const { bytes, headers, key } = await deliver({ format, method: 'GET' });
  for (const body of [bytes, '', undefined, null, {} as never]) {
    expect(verify(body, headers, key)).toEqual([]);
    expect(() => verify(body, headers, OTHER_SECRET)).toThrow(VerificationError);
  }
});

test.each([undefined, 'json', 'jsonl'] as const)(
  "signRequest makes the server's request, with batches as %s",
  async (encoding) => {
    const batch = encoding ? { maxEvents: 2, maxWait: '30s', encoding } : null;
    const { bytes, headers, key } = await deliver({ batch }, encoding ? 2 : 1);
    const events = verify(bytes, headers, key).map((event) => ({ ...event, data: event.rawData }));
    const signedAt = new Date(Number(headers['webhook-timestamp']) * 1000);
    const signed = signRequest(encoding ? events : events[0], key, { encoding, signedAt });
    expect(signed.body).toBe(bytes.toString());

    const own = Object.keys(headers).filter((name) => /^(webhook-|hooklane-|content-type)/.test(name));
    expect(Object.keys(signed.headers).sort()).toEqual(own.sort());
    const same = [
      'content-type',
      ...(encoding ? ['hooklane-batch-size'] : ['webhook-signature', 'hooklane-event-type']),
    ];
    for (const name of same) expect(signed.headers[name]).toBe(headers[name]);
  },
);
