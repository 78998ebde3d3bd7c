import { createPrivateKey } from 'node:crypto';
import type { TlsOptions } from 'node:tls';
import { tlsFault } from '../../../src/infrastructure/egress/tls-options.js';
import { Authority, TlsFront } from '../../support/certificates.js';
import { answered, failed, useRig } from './rig.js';

const rig = useRig();
const authority = await Authority.create();
const stranger = await Authority.create();
const { ca } = authority;
const [server, alice, bob] = await Promise.all([authority.issue(), authority.issue('alice'), authority.issue('bob')]);
const mutual = { ...server, ca, requestCert: true };

const serve = (options: TlsOptions) => rig.start(new TlsFront(rig.receiver, options));

test('a certificate is checked against the name in the URL, which is also sent as the server name', async () => {
  const front = await serve(await authority.issue('hook.test'));
  rig.dns.names.set('hook.test', ['127.0.0.1']).set('other.test', ['127.0.0.1']);
  expect(await rig.send(`https://hook.test:${front.port}`, { tls: { ca } })).toMatchObject(answered(200));
  expect(front.handshakes[0].serverName).toBe('hook.test');
  for (const url of [`https://other.test:${front.port}`, front.url]) {
    expect(await rig.send(url, { tls: { ca } })).toEqual(failed('certificate_invalid', 'another host name'));
  }
});

test('a private CA is trusted only by requests that bring it, even while a connection is open', async () => {
  const { url } = await serve(server);
  expect(await rig.send(url, { tls: { ca } })).toMatchObject(answered(200));
  expect(await rig.send(url)).toEqual(failed('certificate_invalid', 'tls.ca'));
  expect(await rig.send(url, { tls: { ca: stranger.ca } })).toEqual(failed('certificate_invalid'));
  expect(rig.receiver.requests).toHaveLength(1);
});

test('an intermediate in ca is trusted without its root, for what it issued and nothing else', async () => {
  const [issuer, sibling] = await Promise.all([authority.intermediate(), authority.intermediate()]);
  const { cert, key } = await issuer.issue();
  const tls = { ca: issuer.ca };
  for (const chain of [cert, cert + issuer.ca, cert + issuer.ca + ca]) {
    const { url } = await serve({ cert: chain, key });
    expect(await rig.send(url, { tls })).toMatchObject(answered(200));
    expect(await rig.send(url, { tls: { ca: sibling.ca } })).toEqual(
      failed('certificate_invalid', 'none of the certificates in tls.ca'),
    );
  }
  expect(await rig.send((await serve(server)).url, { tls })).toEqual(failed('certificate_invalid'));
  const expired = await serve(await issuer.issue('127.0.0.1', { expired: true }));
  expect(await rig.send(expired.url, { tls })).toEqual(failed('certificate_expired'));
});

test("the server's own certificate in ca is trusted", async () => {
  expect(await rig.send((await serve(server)).url, { tls: { ca: server.cert } })).toMatchObject(answered(200));
});

test('an expired certificate has its own code, and its renewal is seen at once', async () => {
  const front = await serve(await authority.issue('127.0.0.1', { expired: true }));
  expect(await rig.send(front.url, { tls: { ca } })).toEqual(failed('certificate_expired'));
  front.renew(server);
  expect(await rig.send(front.url, { tls: { ca } })).toMatchObject(answered(200));
});

test('a port that does not speak TLS says so', async () => {
  expect(await rig.send(`https://127.0.0.1:${rig.receiver.port}`)).toEqual(failed('tls_failure', 'does not speak TLS'));
});

test('each client certificate has connections of its own', async () => {
  const front = await serve(mutual);
  for (const client of [alice, bob, alice, bob]) {
    expect(await rig.send(front.url, { tls: { ca, ...client } })).toMatchObject(answered(200));
  }
  expect(front.handshakes.map(({ client }) => client)).toEqual(['alice', 'bob']);
  expect(await rig.send(front.url, { tls: { ca } })).toEqual(failed('tls_failure', 'client certificate'));
});

test('a stale TLS connection is replaced unnoticed', async () => {
  const { url } = await serve(server);
  await rig.send(url, { tls: { ca } });
  rig.receiver.answer = (_, response) => {
    rig.receiver.answer = 200;
    response.destroy();
  };
  expect(await rig.send(url, { tls: { ca } })).toMatchObject(answered(200));
  expect(rig.receiver.requests).toHaveLength(3);
});

test.each(['\r\n', '\r', '\n    '])('PEM with a byte-order mark and lines that end in %j works', async (lineEnd) => {
  const messy = (pem: string) => `\uFEFF${pem.replaceAll('\n', lineEnd)}`;
  const tls = { ca: messy(stranger.ca) + messy(ca), cert: messy(alice.cert), key: messy(alice.key) };
  expect(tlsFault(tls)).toBeUndefined();
  expect(await rig.send((await serve(mutual)).url, { tls })).toMatchObject(answered(200));
});

test('settings that cannot be used fail the request', async () => {
  const { url } = await serve(server);
  expect(await rig.send(url, { tls: { cert: alice.cert, key: bob.key } })).toEqual(failed('tls_failure', 'settings'));
});

const encrypted = (type: 'pkcs8' | 'sec1') =>
  createPrivateKey(alice.key).export({ type, format: 'pem', cipher: 'aes-256-cbc', passphrase: 'x' }).toString();

test.each([
  ['a path for a CA', { ca: '/etc/ca.pem' }, 'ca', 'PEM'],
  ['a bundle that is cut short', { ca: ca + stranger.ca.slice(0, 200) }, 'ca', 'whole'],
  ['a key alone', { key: alice.key }, 'cert', 'required'],
  ['a certificate alone', { cert: alice.cert }, 'key', 'required'],
  ['a swapped pair', { cert: alice.key, key: alice.cert }, 'cert', 'PEM'],
  ['a certificate for a key', { cert: alice.cert, key: alice.cert }, 'key', 'private key'],
  ["another's key", { cert: alice.cert, key: bob.key }, 'key', 'does not belong'],
  ['an encrypted PKCS #8 key', { cert: alice.cert, key: encrypted('pkcs8') }, 'key', 'passphrase'],
  ['an encrypted SEC 1 key', { cert: alice.cert, key: encrypted('sec1') }, 'key', 'passphrase'],
])('%s is refused before it is saved', (_, tls, field, words) => {
  expect(tlsFault(tls)).toEqual({ field, message: expect.stringContaining(words) });
});
