import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Authority, TlsFront } from '../../support/certificates.js';
import { OAuthServer } from '../../support/oauth-server.js';
import { TunnelProxy } from '../../support/proxy.js';
import { answered, failed, useRig } from './rig.js';

const rig = useRig();
const root = await Authority.create();
const privateCa = await Authority.create();

/** Node reads its roots once, at start, so trusting `root` like a public CA takes a process of its own. */
async function sendTrustingRoot(options: object, request: object) {
  const folder = await mkdtemp(join(tmpdir(), 'hooklane-roots-'));
  const script = `
    const [module, options, request] = JSON.parse(process.argv[1]);
    const egress = new (await import(module)).Egress(options);
    console.log(JSON.stringify(await egress.send(request)));
    await egress.close();`;
  const input = JSON.stringify([
    new URL('../../../dist/src/infrastructure/egress/egress.js', import.meta.url),
    { allowNetworks: ['127.0.0.1'], allowHttp: false, allowPorts: [], dnsServers: [rig.dns.address], ...options },
    { method: 'POST', headers: {}, timeoutMs: 30_000, ...request },
  ]);
  try {
    const env = { NODE_EXTRA_CA_CERTS: join(folder, 'root.pem') };
    await writeFile(env.NODE_EXTRA_CA_CERTS, root.ca);
    const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script, input], {
      env,
    });
    return JSON.parse(stdout);
  } finally {
    await rm(folder, { recursive: true });
  }
}

test('an HTTPS proxy carries an HTTPS request, if its own certificate is trusted', async () => {
  const proxy = await rig.start(new TunnelProxy());
  const { url: proxyUrl } = await rig.start(new TlsFront(proxy, await root.issue()));
  const endpoint = await rig.start(new TlsFront(rig.receiver, await root.issue()));
  expect(await sendTrustingRoot({ proxyUrl }, { url: endpoint.url })).toMatchObject(answered(200));
  rig.configure({ proxyUrl });
  expect(await rig.send(endpoint.url, { tls: { ca: root.ca } })).toEqual(
    failed('proxy_failure', 'certificate_invalid'),
  );
  expect(proxy.tunnels).toEqual([`127.0.0.1:${endpoint.port}`]);
});

test.each([
  ['a public', root],
  ['the same', privateCa],
])('an endpoint behind a private CA takes tokens from a server with %s CA', async (_, issuer) => {
  const oauth = await rig.start(new OAuthServer());
  rig.receiver.answer = oauth.protect;
  const { url: tokenUrl } = await rig.start(new TlsFront(oauth, await issuer.issue()));
  const { url } = await rig.start(new TlsFront(rig.receiver, await privateCa.issue()));
  const request = { url, auth: { ...oauth.auth, tokenUrl }, tls: { ca: privateCa.ca } };
  expect(await sendTrustingRoot({}, request)).toMatchObject(answered(200));
});

test('a private CA replaces the public roots for the endpoint', async () => {
  const { url } = await rig.start(new TlsFront(rig.receiver, await root.issue()));
  expect(await sendTrustingRoot({}, { url, tls: { ca: privateCa.ca } })).toEqual(failed('certificate_invalid'));
});
