import { gzipSync } from 'node:zlib';
import { type SubscriptionApi, succeed, type TenantApi } from '../../support/api.js';
import { Authority, TlsFront } from '../../support/certificates.js';
import { DnsServer } from '../../support/dns-server.js';
import { OAuthServer } from '../../support/oauth-server.js';
import { TunnelProxy } from '../../support/proxy.js';
import type { Receiver } from '../../support/receiver.js';
import type { Env, Server } from '../../support/server.js';
import { atEnd, startReceiver, startServer } from '../../support/use-server.js';

let server: Server;
let dns: DnsServer;
let authority: Authority;
let tenant: TenantApi;
let receiver: Receiver;

async function start<Part extends { listen(): Promise<unknown>; close(): Promise<unknown> }>(part: Part) {
  await part.listen();
  atEnd(() => part.close());
  return part;
}

beforeAll(async () => {
  dns = await start(new DnsServer());
  authority = await Authority.create();
  server = await startServer({ HOOKLANE_DNS_SERVERS: dns.address, HOOKLANE_LOG_LEVEL: 'trace' });
});

beforeEach(async () => {
  tenant = await server.tenant();
  receiver = await startReceiver();
});

const subscribe = (settings: object) => tenant.subscribe({ url: receiver.url, retry: { maxAttempts: 1 }, ...settings });

/** Publishes an event, and returns the error code of the subscription's attempt at it, or `succeeded`. */
async function outcomeFor(subscription: SubscriptionApi) {
  const before = (await subscription.attempts(0)).length;
  await tenant.publish();
  const attempt = (await subscription.attempts(before + 1))[before];
  return attempt.error?.code ?? attempt.outcome;
}

async function restartWith(env: Env) {
  await server.stop();
  Object.assign(server.env, env);
  await server.start();
}

test.each([
  ['after 4 KiB of other headers', { 'content-security-policy': 'x'.repeat(5000), 'retry-after': '3600' }],
  ['twice', { 'retry-after': ['3600', '60'] }],
  ['with the value of a custom header, which the record hides', { 'retry-after': '7200' }],
])('Retry-After is honoured when it comes %s', async (_, headers) => {
  receiver.answer = (_request, response) => void response.writeHead(429, headers).end();
  const subscription = await subscribe({ retry: {}, headers: { 'x-account': '7200' } });
  await tenant.publish();
  const [{ startedAt, nextAttemptAt }] = await subscription.attempts();
  expect(Date.parse(nextAttemptAt) - Date.parse(startedAt)).toBeGreaterThanOrEqual(3_600_000);
});

test.each([
  ['gzipped', { 'content-encoding': 'gzip' }, gzipSync('No é in an-echoed-value')],
  ['in Latin-1', { 'content-type': 'text/html; charset=ISO-8859-1' }, Buffer.from('No é in an-echoed-value', 'latin1')],
])('an answer that is %s is recorded as text, without its secrets', async (_, headers, body) => {
  receiver.answer = (_request, response) => void response.writeHead(422, headers).end(body);
  const subscription = await subscribe({ headers: { 'x-key': 'an-echoed-value' } });
  await tenant.publish();
  expect(await subscription.attempts()).toMatchObject([{ response: { body: 'No é in [hidden]', encoding: 'utf8' } }]);
});

test('audience and params reach the token server, also after the subscription is sent back as it was read', async () => {
  const oauth = await start(new OAuthServer());
  receiver.answer = oauth.protect;
  const params = { resource: 'urn:orders', client_assertion: 'an-assertion' };
  const subscription = await subscribe({ auth: { ...oauth.auth, audience: 'https://api.test/', params } });
  const read = await succeed(subscription.get());
  expect(read.auth.params).toEqual({ resource: 'urn:orders', client_assertion: '[hidden]' });
  await succeed(subscription.patch('', read));

  expect(await outcomeFor(subscription)).toBe('succeeded');
  const form = Object.fromEntries(new URLSearchParams(oauth.requests[0].body));
  expect(form).toEqual({ grant_type: 'client_credentials', audience: 'https://api.test/', ...params });
  const refused = await subscription.patch('', { auth: { ...oauth.auth, params: { scope: 'read' } } });
  expect(refused.body.errors).toEqual([{ path: 'auth.params.scope', message: 'must be given as auth.scope' }]);
});

describe('signing in to an endpoint', () => {
  test('credentials in the URL arrive as Basic auth, and are shown nowhere, even if echoed', async () => {
    receiver.answer = ({ headers }, response) => void response.writeHead(500).end(JSON.stringify(headers));
    const subscription = await subscribe({ url: receiver.url.replace('//', '//u:p%40ss@') });
    await outcomeFor(subscription);
    const encoded = btoa('u:p@ss');

    expect(receiver.requests[0].headers.authorization).toBe(`Basic ${encoded}`);
    const answers = [
      subscription.created,
      await subscription.get(),
      await subscription.attempts(),
      await tenant.get('/audit'),
    ];
    expect(JSON.stringify(answers) + server.output).not.toMatch(new RegExp(`p@ss|p%40ss|${encoded}`));
  });

  test.each([
    [{ auth: { type: 'basic', username: 'ann', password: 'a:b' } }, `Basic ${btoa('ann:a:b')}`],
    [{ auth: { type: 'bearer', token: ' a-token\n' } }, 'Bearer a-token'],
    [{ headers: { Authorization: 'Token a-token' } }, 'Token a-token'],
  ])('%j is sent, also after being read and sent back', async (settings, authorization) => {
    const subscription = await subscribe(settings);
    await succeed(subscription.patch('', (await subscription.get()).body));
    await outcomeFor(subscription);
    expect(receiver.requests[0].headers.authorization).toBe(authorization);
  });

  test('an OAuth2 token is reused, and renewed on a 401 without spending an attempt', async () => {
    const oauth = await start(new OAuthServer());
    receiver.answer = oauth.protect;
    const subscription = await subscribe({ auth: { ...oauth.auth, scope: 'hooks' } });

    expect([await outcomeFor(subscription), await outcomeFor(subscription), oauth.issued.length]).toEqual([
      'succeeded',
      'succeeded',
      1,
    ]);
    oauth.revokeAll();
    expect([await outcomeFor(subscription), oauth.issued.length]).toEqual(['succeeded', 2]);
    expect(oauth.requests[0].body).toContain('scope=hooks');
    for (const token of oauth.issued)
      expect(JSON.stringify(await subscription.attempts()) + server.output).not.toContain(token);
  });

  test('a refused OAuth2 client fails the attempt, without its secret in the record', async () => {
    const oauth = await start(new OAuthServer());
    const subscription = await subscribe({ auth: { ...oauth.auth, clientSecret: 'a-wrong-secret' } });

    expect([await outcomeFor(subscription), receiver.requests.length]).toEqual(['oauth_failure', 0]);
    expect(JSON.stringify(await subscription.attempts()) + server.output).not.toContain('a-wrong-secret');
  });
});

describe('TLS', () => {
  test('a private CA is trusted only by the subscription that names it', async () => {
    const { url } = await start(new TlsFront(receiver, await authority.issue()));
    const trusting = await subscribe({ url, tls: { ca: authority.ca.replaceAll('\n', '\r\n') } });
    expect(await outcomeFor(trusting)).toBe('succeeded');
    expect(await outcomeFor(await subscribe({ url }))).toBe('certificate_invalid');
  });

  test('mutual TLS presents the client certificate', async () => {
    const front = await start(
      new TlsFront(receiver, { ...(await authority.issue()), ca: authority.ca, requestCert: true }),
    );
    const subscription = await subscribe({ url: front.url, tls: { ca: authority.ca } });
    expect([await outcomeFor(subscription), receiver.requests.length]).toEqual(['tls_failure', 0]);

    await succeed(subscription.patch('', { tls: { ca: '[hidden]', ...(await authority.issue('hooklane')) } }));
    expect(await outcomeFor(subscription)).toBe('succeeded');
    expect(front.handshakes).toMatchObject([{ client: 'hooklane' }]);
  });
});

describe('a failure to connect has its own code, and is retried', () => {
  async function failsThenArrives(settings: object, code: string, mend: () => unknown) {
    const subscription = await subscribe({ ...settings, retry: { schedule: ['1h'], jitter: 0 } });
    expect(await outcomeFor(subscription)).toBe(code);
    await mend();
    await server.advance(3_600_000);
    expect((await subscription.attempts(2))[1]).toMatchObject({ number: 2, outcome: 'succeeded' });
  }

  test('a name that does not resolve', () =>
    failsThenArrives({ url: `http://late.test:${receiver.port}` }, 'dns_failure', () =>
      dns.names.set('late.test', ['127.0.0.1']),
    ));

  test('a port that refuses', async () => {
    await receiver.close();
    await failsThenArrives({}, 'connection_refused', () => receiver.listen());
  });

  test('an expired certificate', async () => {
    const front = await start(new TlsFront(receiver, await authority.issue('127.0.0.1', { expired: true })));
    await failsThenArrives({ url: front.url, tls: { ca: authority.ca } }, 'certificate_expired', async () =>
      front.renew(await authority.issue()),
    );
  });
});

// Each of these restarts the server with other settings, so they come last.
describe("the operator's settings", () => {
  test('with a proxy and allowed ports, requests go through the one, and only to the others', async () => {
    const proxy = await start(new TunnelProxy('user:pass'));
    const front = await start(new TlsFront(receiver, await authority.issue('hooks.test')));
    dns.names.set('hooks.test', ['127.0.0.1']);
    const allowed = await subscribe({ url: `https://hooks.test:${front.port}`, tls: { ca: authority.ca } });
    const older = await subscribe({});
    await restartWith({
      HOOKLANE_PROXY_URL: proxy.url.replace('//', '//user:pass@'),
      HOOKLANE_ALLOW_PORTS: String(front.port),
    });

    expect(await outcomeFor(allowed)).toBe('succeeded');
    expect(await older.attempts()).toMatchObject([{ error: { code: 'address_blocked' } }]);
    expect([proxy.tunnels, receiver.requests.length]).toEqual([[`127.0.0.1:${front.port}`], 1]);
    expect((await tenant.post('/subscriptions', { url: receiver.url })).body.detail).toContain('HOOKLANE_ALLOW_PORTS');
    expect((await older.patch('', { url: receiver.url, name: 'can still be renamed' })).status).toBe(200);
  });

  test('with the guard on, loopback gets no connection under any spelling or name', async () => {
    const urls = ['127.0.0.1', 'localhost', '2130706433', '[::ffff:127.0.0.1]'].map(
      (host) => `https://${host}:${receiver.port}/`,
    );
    const unrestricted = { HOOKLANE_PROXY_URL: undefined, HOOKLANE_ALLOW_PORTS: undefined };
    await restartWith({ ...unrestricted, HOOKLANE_ALLOW_NETWORKS: undefined });
    for (const url of urls) {
      const auth = { type: 'oauth2', tokenUrl: url, clientId: 'a', clientSecret: 'b' };
      const { body } = await tenant.post('/subscriptions', { url, auth });
      const message = expect.stringContaining('loopback');
      expect(body.errors).toEqual([
        { path: 'url', message },
        { path: 'auth.tokenUrl', message },
      ]);
    }

    const url = `https://turns.test:${receiver.port}/`;
    const subscription = await subscribe({ url });
    dns.names.set('turns.test', ['127.0.0.1']);
    expect(await outcomeFor(subscription)).toBe('address_blocked');
    expect((await tenant.post('/subscriptions', { url, challenge: true })).body).toMatchObject({
      status: 400,
      detail: expect.stringContaining('loopback'),
    });
    expect(receiver.connections).toBe(0);
  });
});
