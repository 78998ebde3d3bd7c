import { createSocket, type RemoteInfo } from 'node:dgram';
import { once } from 'node:events';
import { isIPv4 } from 'node:net';
import packet from 'dns-packet';

const NXDOMAIN = 3;

/** A real DNS server on loopback. A name that is not in `names` does not exist, and one set to `stall` gets no reply. */
export class DnsServer {
  readonly names = new Map<string, string[] | 'stall'>();
  /** The name in each query for IPv4 addresses. */
  readonly queries: string[] = [];
  /** In seconds. At 0, a change to `names` applies to the next connection. */
  ttl = 0;
  ignoresIpv6 = false;
  private readonly socket = createSocket('udp4', (message, sender) => this.answer(message, sender));

  /** As a `dnsServers` entry. */
  get address() {
    return `127.0.0.1:${this.socket.address().port}`;
  }

  async listen() {
    await once(this.socket.bind(0, '127.0.0.1'), 'listening');
    return this;
  }

  async close() {
    await once(this.socket.close(), 'close');
  }

  private answer(message: Buffer, sender: RemoteInfo) {
    const { id, questions } = packet.decode(message);
    const { name, type } = questions![0];
    if (type === 'A') this.queries.push(name.toLowerCase());
    const addresses = this.names.get(name.toLowerCase());
    if (addresses === 'stall' || (type === 'AAAA' && this.ignoresIpv6)) return;
    const answers = (addresses ?? [])
      .map((data) => ({ name, type: isIPv4(data) ? ('A' as const) : ('AAAA' as const), ttl: this.ttl, data }))
      .filter((record) => record.type === type);
    const flags = packet.RECURSION_DESIRED | packet.RECURSION_AVAILABLE | (addresses ? 0 : NXDOMAIN);
    this.socket.send(packet.encode({ type: 'response', id, flags, questions, answers }), sender.port, sender.address);
  }
}
