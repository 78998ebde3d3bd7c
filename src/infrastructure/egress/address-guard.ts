import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { addressKind, parseAddress } from './address-kind.js';
import { EgressError } from './egress-error.js';
import type { RequestTarget } from './endpoint-url.js';

export interface AddressGuardOptions {
  /** CIDRs or bare addresses that may be called though not public, also over plain HTTP. */
  allowNetworks: string[];
  allowHttp: boolean;
  /** Empty means any. */
  allowPorts: number[];
}

const PLAIN_HTTP =
  'uses plain HTTP; use https, or have the operator allow it with HOOKLANE_ALLOW_HTTP or HOOKLANE_ALLOW_NETWORKS';

/** The addresses of a host that needs no lookup: an IP address, or a name that always means loopback (RFC 6761). */
export function fixedAddresses(host: string): string[] | undefined {
  if (isIP(host)) return [host];
  return /(^|\.)localhost\.?$/.test(host) ? ['127.0.0.1', '::1'] : undefined;
}

/** Decides where requests may go. A fault continues a sentence whose subject is the URL. */
export class AddressGuard {
  private readonly networks: [ipaddr.IPv4 | ipaddr.IPv6, number][];

  constructor(private readonly options: AddressGuardOptions) {
    this.networks = options.allowNetworks.map((network) => {
      if (network.includes('/')) return ipaddr.parseCIDR(network);
      const address = parseAddress(network);
      return [address, address.kind() === 'ipv4' ? 32 : 128];
    });
  }

  /** What can be said against a target without looking up its name. */
  targetFault(target: RequestTarget): string | undefined {
    const { allowPorts, allowHttp } = this.options;
    if (target.port === 0) return 'uses port 0, on which nothing can listen';
    if (allowPorts.length > 0 && !allowPorts.includes(target.port)) {
      return `uses port ${target.port}, but HOOKLANE_ALLOW_PORTS allows only ${allowPorts.join(', ')}`;
    }
    const faults = fixedAddresses(target.host)?.map((address) => this.addressFault(address, target));
    if (faults) return faults.every(Boolean) ? faults[0] : undefined;
    return target.secure || allowHttp || this.networks.length > 0 ? undefined : PLAIN_HTTP;
  }

  /** Those of a target's addresses that may be connected to. Throws if there is none. */
  permitted(addresses: string[], target: RequestTarget): string[] {
    const faults = addresses.map((address) => this.addressFault(address, target));
    const permitted = addresses.filter((_address, index) => !faults[index]);
    if (permitted.length === 0) throw blockedAddressError(faults[0] ?? 'has no address');
    return permitted;
  }

  private addressFault(text: string, { secure }: RequestTarget): string | undefined {
    const address = parseAddress(text);
    if (this.networks.some((network) => network[0].kind() === address.kind() && address.match(network))) {
      return undefined;
    }
    // The kind is named and the address is not, so that a subscriber cannot read internal DNS through the error.
    const kind = addressKind(text);
    if (kind !== 'public') {
      return `points to a ${kind} address, which is not public; the operator can allow it with HOOKLANE_ALLOW_NETWORKS`;
    }
    return secure || this.options.allowHttp ? undefined : PLAIN_HTTP;
  }
}

export function blockedAddressError(fault: string): EgressError {
  return new EgressError('address_blocked', `The URL ${fault}`);
}
