import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';

/** What the system's resolver would read by itself, and `dns.Resolver` does not. */
export interface DnsConfig {
  /** Empty means the system's. */
  servers: string[];
  hosts: Map<string, string[]>;
  search: string[];
  /** A name with fewer dots than this is tried in the search domains first. */
  ndots: number;
}

const HOSTS_FILE =
  process.platform === 'win32'
    ? `${process.env.SystemRoot ?? 'C:\\Windows'}\\System32\\drivers\\etc\\hosts`
    : '/etc/hosts';

export function readDnsConfig(servers: string[]): DnsConfig {
  // The system's search domains belong with the system's servers.
  const resolvConf = servers.length > 0 ? '' : readIfPresent('/etc/resolv.conf');
  return { servers, hosts: parseHosts(readIfPresent(HOSTS_FILE)), ...parseResolvConf(resolvConf) };
}

export function parseHosts(text: string): DnsConfig['hosts'] {
  const hosts = new Map<string, string[]>();
  for (const [address = '', ...names] of wordsByLine(text)) {
    if (!isIP(address)) continue;
    for (const name of names) hosts.set(name, [...(hosts.get(name) ?? []), address]);
  }
  return hosts;
}

export function parseResolvConf(text: string): Pick<DnsConfig, 'search' | 'ndots'> {
  const lines = wordsByLine(text);
  const [, ...domains] = lines.findLast(([keyword]) => keyword === 'search' || keyword === 'domain') ?? [];
  const options = lines.filter(([keyword]) => keyword === 'options').flat();
  const ndots = options.findLast((option) => /^ndots:\d+$/.test(option))?.slice('ndots:'.length);
  return { search: domains.filter((domain) => domain !== '.'), ndots: Number(ndots ?? 1) };
}

/** The names to ask for, in the order of resolv.conf(5). */
export function namesToTry(host: string, { search, ndots }: Pick<DnsConfig, 'search' | 'ndots'>): string[] {
  if (host.endsWith('.')) return [host];
  const searched = search.map((domain) => `${host}.${domain}`);
  return host.split('.').length > ndots ? [host, ...searched] : [...searched, host];
}

function wordsByLine(text: string): string[][] {
  const lines = text.toLowerCase().split('\n');
  return lines.map((line) => line.replace(/[#;].*/, '').match(/\S+/g) ?? []);
}

function readIfPresent(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
