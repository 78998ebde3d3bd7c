import type { Socket } from 'node:net';
import type { AddressGuard } from './address-guard.js';
import type { DnsResolver } from './dns-resolver.js';
import type { RequestTarget } from './endpoint-url.js';
import { openTunnel } from './proxy-tunnel.js';
import type { TlsOptions } from './request.js';
import { firstToConnect, openTcp, startTls } from './sockets.js';
import { destinationOf } from './tls-options.js';
import { TlsSessions } from './tls-sessions.js';

interface Dial {
  target: RequestTarget;
  tls: TlsOptions | undefined;
  signal: AbortSignal;
  onStep: (waitingFor: string) => void;
}

/** Makes every socket to an endpoint: look up, check, connect to what was checked, then TLS. */
export class Dialer {
  private readonly sessions = new TlsSessions();

  constructor(
    private readonly guard: AddressGuard,
    private readonly names: DnsResolver,
    private readonly proxy: RequestTarget | undefined,
  ) {}

  async dial(dial: Dial): Promise<Socket> {
    const { target, tls, signal, onStep } = dial;
    const { proxy, names, sessions } = this;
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
    const destination = destinationOf(target, tls);
    const session = sessions.get(destination);
    try {
      return await startTls(socket, host, signal, {
        tls,
        session,
        onSocket: (secure) => sessions.keepFrom(secure, destination),
      });
    } catch (error) {
      if (!session) throw error;
      // Some servers fail the handshake on a session that they cannot resume, when they should begin a new one.
      sessions.forget(destination);
      signal.throwIfAborted();
      return this.dial(dial);
    }
  }
}
