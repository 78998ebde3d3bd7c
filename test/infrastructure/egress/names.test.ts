import { Socket } from 'node:net';
import { namesToTry, parseHosts, parseResolvConf } from '../../../src/infrastructure/egress/dns-config.js';
import { DnsResolver } from '../../../src/infrastructure/egress/dns-resolver.js';
import { firstToConnect } from '../../../src/infrastructure/egress/sockets.js';
import { waitFor } from '../../support/wait.js';
import { answered, failed, useRig } from './rig.js';

const rig = useRig();
const urlOf = (name: string) => `http://${name}:${rig.receiver.port}`;
const resolver = (config = {}) =>
  new DnsResolver({ servers: [rig.dns.address], hosts: new Map(), search: [], ndots: 1, ...config });

test('a name that does not resolve once works the next time, and is looked up once per connection', async () => {
  expect(await rig.send(urlOf('hook.test'))).toEqual(failed('dns_failure', 'hook.test does not resolve'));
  rig.dns.names.set('hook.test', ['127.0.0.1']);
  expect(await rig.send(urlOf('hook.test'))).toMatchObject(answered(200));
  expect(rig.receiver.requests[0].headers.host).toBe(`hook.test:${rig.receiver.port}`);
  expect(rig.dns.queries).toEqual(['hook.test', 'hook.test']);
});

test('twenty stalled names delay no other', async () => {
  const stalled = Array.from({ length: 20 }, (_, index) => `slow${index}.test`);
  let ended = 0;
  for (const name of stalled) {
    rig.dns.names.set(name, 'stall');
    void rig.send(urlOf(name)).then(() => ended++);
  }
  await waitFor(() => stalled.every((name) => rig.dns.queries.includes(name)));
  rig.dns.names.set('quick.test', ['127.0.0.1']);
  expect(await rig.send(urlOf('quick.test'))).toMatchObject(answered(200));
  expect(ended).toBe(0);
});

test('time spent on DNS counts toward the deadline', async () => {
  rig.dns.names.set('slow.test', 'stall');
  expect(await rig.send(urlOf('slow.test'), { timeoutMs: 200 })).toEqual(failed('timeout', 'waiting for DNS'));
});

test('a server that ignores IPv6 queries is not waited for', async () => {
  rig.dns.ignoresIpv6 = true;
  rig.dns.names.set('hook.test', ['127.0.0.1']);
  expect(await rig.send(urlOf('hook.test'), { timeoutMs: 5000 })).toMatchObject(answered(200));
});

test('an answer is shared, and kept until its time to live is over', async () => {
  const names = resolver();
  rig.dns.ttl = 2;
  rig.dns.names.set('hook.test', ['127.0.0.1']);
  await Promise.all([names.resolve('hook.test'), names.resolve('hook.test')]);
  rig.dns.names.set('hook.test', ['::1']);
  expect(await names.resolve('hook.test')).toEqual(['127.0.0.1']);
  expect(rig.dns.queries).toHaveLength(1);
  await waitFor(async () => (await names.resolve('hook.test'))[0] === '::1', 10_000);
});

test('the hosts file comes before DNS', async () => {
  const hosts = parseHosts('\uFEFF127.0.0.7\tone.test Two # three\r\n# 127.0.0.8 two\r\n::1 two\r\njunk two');
  expect(await resolver({ hosts }).resolve('two')).toEqual(['127.0.0.7', '::1']);
  expect([...hosts.keys()]).toEqual(['one.test', 'two']);
  expect(rig.dns.queries).toEqual([]);
});

test('a short name is found in the search domains', async () => {
  rig.dns.names.set('billing.b.test', ['127.0.0.1']);
  expect(await resolver(parseResolvConf('search a.test b.test')).resolve('billing')).toEqual(['127.0.0.1']);
  expect(rig.dns.queries).toEqual(['billing.a.test', 'billing.b.test']);
});

test.each([
  ['', 'a', ['a']],
  ['search .', 'a', ['a']],
  ['domain old\nsearch x y', 'a.b', ['a.b', 'a.b.x', 'a.b.y']],
  ['search x\r\noptions edns0 ndots:5\r\n', 'a.b', ['a.b.x', 'a.b']],
  ['search x', 'a.', ['a.']],
])('with the resolv.conf %j, %s is tried as %j', (text, host, names) => {
  expect(namesToTry(host, parseResolvConf(text))).toEqual(names);
});

test('an address that fails or hangs gives way to the next, and is then given up', async () => {
  const [late, winner] = [new Socket(), new Socket()];
  const tried: string[] = [];
  const open = (address: string, signal: AbortSignal) =>
    new Promise<Socket>((resolve, reject) => {
      tried.push(address);
      if (address === 'fails') reject(new Error('refused'));
      else if (address === 'works') resolve(winner);
      else signal.addEventListener('abort', () => resolve(late));
    });
  expect(await firstToConnect(['fails', 'hangs', 'works', 'spare'], open, new AbortController().signal)).toBe(winner);
  await waitFor(() => late.destroyed);
  expect(winner.destroyed).toBe(false);
  expect(tried).toEqual(['fails', 'hangs', 'works']);
});
