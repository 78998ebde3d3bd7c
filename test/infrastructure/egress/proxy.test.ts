import { Authority, TlsFront } from '../../support/certificates.js';
import { TunnelProxy } from '../../support/proxy.js';
import { waitFor } from '../../support/wait.js';
import { answered, failed, useRig } from './rig.js';

const rig = useRig();

test('the tunnel goes to the checked address, carries TLS for the name, and is used again', async () => {
  const authority = await Authority.create();
  const front = await rig.start(new TlsFront(rig.receiver, await authority.issue('hook.test')));
  const proxy = await rig.start(new TunnelProxy());
  rig.dns.names.set('hook.test', ['127.0.0.1']).set('proxy.test', ['127.0.0.1']);
  rig.configure({ proxyUrl: `http://proxy.test:${proxy.port}` });
  for (let count = 0; count < 2; count++) {
    const reply = await rig.send(`https://hook.test:${front.port}`, { tls: { ca: authority.ca } });
    expect(reply).toMatchObject(answered(200));
  }
  expect(proxy.tunnels).toEqual([`127.0.0.1:${front.port}`]);
});

test('credentials go to the proxy alone', async () => {
  const proxy = await rig.start(new TunnelProxy('u:p@ss'));
  rig.configure({ proxyUrl: `http://u:p%40ss@127.0.0.1:${proxy.port}` });
  expect(await rig.send()).toMatchObject(answered(200));
  expect(rig.receiver.requests[0].headers).not.toHaveProperty('proxy-authorization');
  rig.configure({ proxyUrl: `http://u:wrong@127.0.0.1:${proxy.port}` });
  expect(await rig.send()).toEqual(failed('proxy_failure', 'credentials in HOOKLANE_PROXY_URL'));
});

test('a blocked target is never asked of the proxy', async () => {
  const proxy = await rig.start(new TunnelProxy());
  rig.dns.names.set('inner.test', ['127.0.0.1']);
  rig.configure({ proxyUrl: proxy.url, allowNetworks: [], allowHttp: true });
  expect(await rig.send(`http://inner.test:${rig.receiver.port}`)).toEqual(failed('address_blocked'));
  expect(proxy.tunnels).toEqual([]);
});

test('an address that the proxy cannot reach gives way to the next', async () => {
  const proxy = await rig.start(new TunnelProxy());
  const { port } = rig.receiver;
  rig.dns.names.set('two.test', ['127.0.0.2', '127.0.0.1']);
  rig.configure({ proxyUrl: proxy.url, allowNetworks: ['127.0.0.0/8', '::1'] });
  expect(await rig.send(`http://two.test:${port}`)).toMatchObject(answered(200));
  expect(await rig.send(`http://[::1]:${port}`)).toEqual(failed('proxy_failure', '502'));
  expect(proxy.tunnels).toEqual([`127.0.0.2:${port}`, `127.0.0.1:${port}`, `[::1]:${port}`]);
});

test('a proxy that is down is not gone round', async () => {
  const proxy = await new TunnelProxy().listen();
  await proxy.close();
  rig.configure({ proxyUrl: proxy.url });
  expect(await rig.send()).toEqual(failed('proxy_failure', 'connection_refused'));
  expect(rig.receiver.connections).toBe(0);
});

test('a silent proxy is left at the deadline', async () => {
  const { host, open } = await rig.rawServer();
  rig.configure({ proxyUrl: `http://${host}` });
  const reply = rig.send(undefined, { timeoutMs: 1000 });
  await waitFor(() => open.size === 1);
  expect(await reply).toEqual(failed('timeout', 'proxy'));
  await waitFor(() => open.size === 0);
});
