import ipaddr from 'ipaddr.js';

export type AddressKind =
  | 'public'
  | 'private'
  | 'loopback'
  | 'link-local'
  | 'carrier-grade NAT'
  | 'multicast'
  | 'reserved'
  | 'NAT64'
  | '6to4'
  | 'Teredo';

// By the names that ipaddr.js gives its ranges. One that is not listed counts as reserved.
const KINDS: Record<string, AddressKind> = {
  unicast: 'public',
  private: 'private',
  uniqueLocal: 'private',
  loopback: 'loopback',
  linkLocal: 'link-local',
  carrierGradeNat: 'carrier-grade NAT',
  multicast: 'multicast',
  rfc6052: 'NAT64',
  '6to4': '6to4',
  teredo: 'Teredo',
};

// The only IPv6 block that is handed out for the internet. ipaddr.js calls the unassigned rest unicast too.
const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');
// A network with only IPv6 reaches all of IPv4 through this prefix, so it is as public as the address it wraps.
const WELL_KNOWN_NAT64 = ipaddr.parseCIDR('64:ff9b::/96');
// Azure serves its platform agent to every virtual machine on this address, which lies in public space.
const AZURE_PLATFORM = '168.63.129.16';

/** Reads an IP address. One that is IPv4-mapped becomes the IPv4 address that a socket would reach. */
export function parseAddress(text: string): ipaddr.IPv4 | ipaddr.IPv6 {
  return ipaddr.process(text);
}

export function addressKind(text: string): AddressKind {
  const address = parseAddress(text);
  const kind = KINDS[address.range()] ?? 'reserved';
  if (address.kind() === 'ipv4') return address.toString() === AZURE_PLATFORM ? 'reserved' : kind;
  if (address.match(WELL_KNOWN_NAT64)) {
    return addressKind(address.toByteArray().slice(12).join('.')) === 'public' ? 'public' : 'NAT64';
  }
  return kind === 'public' && !address.match(GLOBAL_IPV6) ? 'reserved' : kind;
}
