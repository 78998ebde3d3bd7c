import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { isIPv6, type Socket } from 'node:net';
import type { DnsResolver } from './dns-resolver.js';
import { toEgressError, EgressError } from './egress-error.js';
import { basicAuthorization, type RequestTarget } from './endpoint-url.js';
import { firstToConnect, openTcp, startTls } from './sockets.js';

/**
 * Opens a tunnel to an address that the guard has passed. The proxy is never given a name, which it might resolve to
 * something else, so plain HTTP is tunnelled too. The proxy itself is the operator's choice, and is not guarded.
 */
export async function openTunnel(
  proxy: RequestTarget,
  names: DnsResolver,
  to: { address: string; port: number },
  signal: AbortSignal,
): Promise<Socket> {
  let socket: Socket | undefined;
  try {
    const addresses = await names.resolve(proxy.host);
    socket = await firstToConnect(addresses, (address, race) => openTcp(address, proxy.port, race), signal);
    if (proxy.secure) socket = await startTls(socket, proxy.host, signal);
    await askForTunnel(socket, proxy, `${isIPv6(to.address) ? `[${to.address}]` : to.address}:${to.port}`, signal);
    return socket;
  } catch (error) {
    socket?.destroy();
    const { code, message } = toEgressError(error);
    // The cause is given as a code, since its message may name the proxy or advise on the endpoint's settings.
    const text = code === 'proxy_failure' ? message : `The outbound proxy cannot be reached (${code})`;
    throw new EgressError('proxy_failure', text);
  }
}

async function askForTunnel(
  socket: Socket,
  proxy: RequestTarget,
  authority: string,
  signal: AbortSignal,
): Promise<void> {
  const headers: Record<string, string> = { host: authority, connection: 'keep-alive' };
  if (proxy.credentials) headers['proxy-authorization'] = basicAuthorization(proxy.credentials);
  const connect = request({ method: 'CONNECT', path: authority, headers, createConnection: () => socket });
  // Giving up destroys the socket, which the request reports when `once` no longer listens.
  connect.on('error', () => undefined).end();
  const [{ statusCode = 0 }] = (await once(connect, 'connect', { signal })) as [IncomingMessage];
  if (statusCode === 407) {
    throw new EgressError(
      'proxy_failure',
      'The outbound proxy answered 407; check the credentials in HOOKLANE_PROXY_URL',
    );
  }
  if (statusCode < 200 || statusCode > 299) {
    throw new EgressError(
      'proxy_failure',
      `The outbound proxy answered ${statusCode} when asked to reach the endpoint`,
    );
  }
}
