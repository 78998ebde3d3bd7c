import type { Socket } from 'node:net';
import type { Target } from './endpoint-url.js';
import type { Guard } from './address-guard.js';
import type { NameResolver } from './dns-resolver.js';
import { openTunnel } from './proxy-tunnel.js';
import type { TlsOptions } from './request.js';
import { firstToConnect, openTcp, startTls } from './sockets.js';

interface Dial {
  target: Target;
  tls: TlsOptions | undefined;
  signal: AbortSignal;
  onStep: (waitingFor: string) => void;
}

/** Makes every socket to an endpoint: look up, check, connect to what was checked, then TLS. */
export class Dialer {
  constructor(
    private readonly guard: Guard,
    private readonly names: NameResolver,
    private readonly proxy: Target | undefined,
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
