import type { RecordWithTtl } from 'node:dns';
import { Resolver } from 'node:dns/promises';
import { LRUCache } from 'lru-cache';
import { mostEntries } from '../../core/flow/most-entries.js';
import { fixedAddresses } from './address-guard.js';
import { type DnsConfig, namesToTry } from './dns-config.js';
import { EgressError, systemCodeOf } from './egress-error.js';

// Spares a burst of new connections its lookups, and still follows a failover soon.
const MAX_TTL_MS = 30_000;
// Several times the hosts that one worker talks to within that time.
const CACHED_NAMES = 20_000;
// A lost packet is sent again after 2 s, and a silent server is given up on within the default timeout of 30 s.
const QUERY_OPTIONS = { timeout: 2000, tries: 3 };
// Some servers never answer for IPv6. RFC 8305 waits this long for the second family.
const IPV6_GRACE_MS = 50;
// Enough to get past a dead server or two, without letting one name open sockets by the hundred.
const ADDRESSES_PER_FAMILY = 4;

const NO_SUCH_NAME = ['ENOTFOUND', 'ENODATA', 'EBADNAME'];

/**
 * Looks up names with c-ares. `dns.lookup` runs on libuv's four threads, where a few stalled names hold up every other
 * name, and all file and crypto work too.
 */
export class DnsResolver {
  private readonly cache = new LRUCache<string, string[]>(mostEntries(CACHED_NAMES));
  private readonly lookups = new Map<string, Promise<string[]>>();
  private readonly channels = new Set<Resolver>();

  constructor(private readonly config: DnsConfig) {}

  /** At least one address. A failure is not cached, so the next attempt asks again. */
  async resolve(host: string): Promise<string[]> {
    const known = fixedAddresses(host) ?? this.config.hosts.get(host.replace(/\.$/, '')) ?? this.cache.get(host);
    if (known) return known;
    const lookup = this.lookups.get(host) ?? this.search(host).finally(() => this.lookups.delete(host));
    this.lookups.set(host, lookup);
    return lookup;
  }

  close(): void {
    for (const channel of this.channels) channel.cancel();
  }

  private async search(host: string): Promise<string[]> {
    let failure: string | undefined;
    for (const name of namesToTry(host, this.config)) {
      try {
        const records = await this.query(name);
        const addresses = records.map((record) => record.address);
        const ttl = Math.min(MAX_TTL_MS, ...records.map((record) => record.ttl * 1000));
        if (ttl > 0) this.cache.set(host, addresses, { ttl });
        return addresses;
      } catch (error) {
        const code = systemCodeOf(error);
        if (!NO_SUCH_NAME.includes(code)) failure = code;
        if (code === 'ETIMEOUT' || code === 'ECANCELLED') break;
      }
    }
    const message = failure ? `The DNS lookup of ${host} failed (${failure})` : `The name ${host} does not resolve`;
    throw new EgressError('dns_failure', message);
  }

  // Each query has its own channel: it can be cancelled alone, and what c-ares learns of one name's delays and
  // failures is not applied to the next.
  private async query(name: string): Promise<RecordWithTtl[]> {
    const channel = new Resolver(QUERY_OPTIONS);
    if (this.config.servers.length > 0) channel.setServers(this.config.servers);
    this.channels.add(channel);
    let grace: NodeJS.Timeout | undefined;
    const [ipv4, ipv6] = await Promise.allSettled([
      channel.resolve4(name, { ttl: true }).then((records) => {
        if (records.length > 0) grace = setTimeout(() => channel.cancel(), IPV6_GRACE_MS);
        return records;
      }),
      channel.resolve6(name, { ttl: true }),
    ]);
    clearTimeout(grace);
    this.channels.delete(channel);
    const records = [ipv4, ipv6].flatMap((family) =>
      family.status === 'fulfilled' ? family.value.slice(0, ADDRESSES_PER_FAMILY) : [],
    );
    if (records.length > 0) return records;
    throw ipv4.status === 'rejected' ? ipv4.reason : Object.assign(new Error('No address'), { code: 'ENODATA' });
  }
}
