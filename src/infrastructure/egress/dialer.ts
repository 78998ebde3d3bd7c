import type { Socket } from 'node:net';
import type { AddressGuard } from './address-guard.js';
import type { DnsResolver } from './dns-resolver.js';
import type { RequestTarget } from './endpoint-url.js';
import { openTunnel } from './proxy-tunnel.js';
import type { TlsOptions } from './request.js';
import { firstToConnect, openTcp, startTls } from './sockets.js';

interface Dial {
  target: RequestTarget;
  tls: TlsOptions | undefined;
  signal: AbortSignal;
  onStep: (waitingFor: string) => void;
}

/** Makes every socket to an endpoint: look up, check, connect to what was checked, then TLS. */
export class Dialer {
  constructor(
    private readonly guard: AddressGuard,
    private readonly names: DnsResolver,
    private readonly proxy: RequestTarget | undefined,
  ) {}

  async dial({ target, tls, signal, onStep }: Dial): Promise<Socket> {
    const { proxy, names } = this;
    const { host, port } = target;
    onStep('DNS');
    const addresses = this.guard.permitted(await names.resolve(host), target);
    onStep(proxy ? 'a connection through the outbound proxy' : 'a connection');
    const socket = await firstToConnect(
      addresses,
      (address, race) => (proxy ? openTunnel(proxy, names, { address, port }, race) : openTcp(address, port, race)),
      signal,
    );
    if (!target.secure) return socket;
    onStep('the TLS handshake');
    return startTls(socket, host, signal, tls);
  }
}
