import fc from 'fast-check';
import { AddressGuard } from '../../../src/infrastructure/egress/address-guard.js';
import { addressKind } from '../../../src/infrastructure/egress/address-kind.js';
import { parseTarget } from '../../../src/infrastructure/egress/endpoint-url.js';
import { answered, failed, useRig } from './rig.js';

const rig = useRig();

// Nothing in this block opens a socket.
describe('the classifier', () => {
  test.each([
    ['public', ['8.8.8.8', '172.32.0.1', '100.128.0.1', '2606:4700::1111', '::ffff:8.8.8.8', '64:ff9b::808:808']],
    ['private', ['10.0.0.1', '172.31.255.255', '192.168.1.1', 'fd00:ec2::254', '::ffff:a00:1']],
    ['loopback', ['127.0.0.1', '127.255.0.9', '::1', '::ffff:127.0.0.1']],
    ['link-local', ['169.254.169.254', 'fe80::1', 'fe80::1%eth0']],
    ['carrier-grade NAT', ['100.64.0.1', '100.100.100.200']],
    ['multicast', ['224.0.0.1', 'ff02::1']],
    ['reserved', ['0.0.0.0', '0.1.2.3', '255.255.255.255', '240.0.0.1', '198.18.0.1', '192.0.0.192', '168.63.129.16']],
    ['reserved', ['::', '::808:808', '::ffff:0:a00:1', 'fec0::1', '2001:db8::1', '100::1', '4000::1']],
    ['NAT64', ['64:ff9b::a9fe:a9fe', '64:ff9b:1::808:808']],
    ['6to4', ['2002:7f00:1::', '2002:808:808::']],
    ['Teredo', ['2001:0:4136:e378:8000:63bf:3fff:fdd2']],
  ])('calls %s: %j', (kind, addresses) => {
    expect(addresses.map(addressKind)).toEqual(addresses.map(() => kind));
  });

  test('refuses an inner IPv4 address however it is spelled or wrapped', () => {
    const guard = new AddressGuard({ allowNetworks: [], allowHttp: true, allowPorts: [] });
    const blocks = [
      [0x00000000, 8],
      [0x0a000000, 8],
      [0x64400000, 10],
      [0x7f000000, 8],
      [0xa9fe0000, 16],
      [0xac100000, 12],
      [0xc0a80000, 16],
      [0xe0000000, 3],
    ] as const;
    const inner = fc.constantFrom(...blocks).chain(([base, bits]) => fc.nat(2 ** (32 - bits) - 1).map((n) => base + n));
    const property = fc.property(inner, (number) => {
      const bytes = [24, 16, 8, 0].map((shift) => (number >>> shift) & 255);
      const dotted = bytes.join('.');
      const groups = `${(number >>> 16).toString(16)}:${(number & 0xffff).toString(16)}`;
      const spelled = [
        dotted,
        `${dotted}.`,
        String(number),
        `0x${number.toString(16)}`,
        bytes.map((byte) => `0${byte.toString(8)}`).join('.'),
      ];
      const wrapped = [
        `::ffff:${dotted}`,
        `::${dotted}`,
        `::ffff:0:${groups}`,
        `64:ff9b::${groups}`,
        `2002:${groups}::1`,
      ];
      for (const address of wrapped) expect(addressKind(address)).not.toBe('public');
      for (const host of [...spelled, ...wrapped.map((address) => `[${address}]`)]) {
        expect(guard.targetFault(parseTarget(`https://${host}/`)!)).toContain('not public');
      }
    });
    fc.assert(property, { seed: 7420, numRuns: 300 });
  });

  test("keeps only those of a name's addresses that may be called", () => {
    const guard = new AddressGuard({ allowNetworks: ['10.1.0.0/16'], allowHttp: false, allowPorts: [] });
    const addresses = ['10.2.0.1', '8.8.8.8', '10.1.0.1', 'fd00::1'];
    expect(guard.permitted(addresses, parseTarget('https://a.test')!)).toEqual(['8.8.8.8', '10.1.0.1']);
    expect(guard.permitted(addresses, parseTarget('http://a.test')!)).toEqual(['10.1.0.1']);
    expect(() => guard.permitted(['8.8.8.8'], parseTarget('http://a.test')!)).toThrow('HOOKLANE_ALLOW_HTTP');
  });
});

describe('checking a URL before it is saved', () => {
  const check = (url: string, options: object) => {
    rig.configure({ allowNetworks: [], ...options });
    return rig.egress.urlFault(url);
  };

  test.each([
    ['https://example.test/a?b=c', {}],
    ['HTTPS://bücher.test:8443', {}],
    ['http://example.test', { allowHttp: true }],
    ['http://inner.test', { allowNetworks: ['10.0.0.0/8'] }],
    ['http://localhost:3000', { allowNetworks: ['127.0.0.0/8'] }],
    ['http://[::1]:3000', { allowNetworks: ['::1'] }],
    ['https://example.test', { allowPorts: [443] }],
  ])('passes %s with %j', (url, options) => {
    expect(check(url, options)).toBeUndefined();
  });

  test.each([
    ['example.test/hook', {}, 'starts with https://'],
    ['ftp://example.test', {}, 'starts with https://'],
    ['https:///hook', {}, 'valid URL'],
    ['https://exa mple.test', {}, 'valid URL'],
    ['https://example.test\\@other.test', {}, 'valid URL'],
    ['https://example.test:70000', {}, 'valid URL'],
    ['https://example.test:0', {}, 'port 0'],
    ['https://example.test:8443', { allowPorts: [443] }, 'HOOKLANE_ALLOW_PORTS'],
    ['http://example.test', {}, 'HOOKLANE_ALLOW_HTTP'],
    ['http://8.8.8.8', { allowNetworks: ['10.0.0.0/8'] }, 'HOOKLANE_ALLOW_HTTP'],
    ['http://10.0.0.1', { allowHttp: true }, 'HOOKLANE_ALLOW_NETWORKS'],
    ['https://127.0.0.2', { allowNetworks: ['127.0.0.1'] }, 'loopback'],
    ['https://App.LocalHost.', {}, 'loopback'],
  ])('refuses %s with %j', (url, options, words) => {
    expect(check(url, options)).toContain(words);
  });
});

describe('sending', () => {
  test.each(['127.0.0.1', 'localhost', '2130706433', '[::ffff:127.0.0.1]'])(
    'reaches %s only if allowed',
    async (host) => {
      const url = `http://${host}:${rig.receiver.port}`;
      rig.configure({ allowNetworks: [], allowHttp: true });
      expect(await rig.send(url)).toEqual(failed('address_blocked', 'HOOKLANE_ALLOW_NETWORKS'));
      expect(rig.receiver.connections).toBe(0);
      rig.configure({});
      expect(await rig.send(url)).toMatchObject(answered(200));
    },
  );

  test('refuses a name that turns to loopback after it was saved, and does not give the address away', async () => {
    const url = `http://turncoat.test:${rig.receiver.port}`;
    rig.configure({ allowNetworks: [], allowHttp: true });
    expect(rig.egress.urlFault(url)).toBeUndefined();
    for (const address of ['127.0.0.1', '::ffff:127.0.0.1']) {
      rig.dns.names.set('turncoat.test', [address]);
      const reply = await rig.send(url);
      expect(reply).toEqual(failed('address_blocked', 'loopback'));
      expect(reply.message).not.toContain('127.');
    }
    expect(rig.receiver.connections).toBe(0);
  });

  test('refuses a port that is not allowed', async () => {
    rig.configure({ allowPorts: [443] });
    expect(await rig.send()).toEqual(failed('address_blocked', 'HOOKLANE_ALLOW_PORTS'));
    expect(rig.receiver.connections).toBe(0);
  });
});
