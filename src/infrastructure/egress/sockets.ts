import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls, type TLSSocket } from 'node:tls';
import { certificateError, toEgressError, systemCodeOf } from './egress-error.js';
import type { TlsOptions } from './request.js';
import { secureContextOf } from './tls-options.js';

// How long one address has to itself before the next is tried beside it, as RFC 8305 advises.
const HEAD_START_MS = 250;
const PUBLIC_ROOTS: TlsOptions = {};

/** `address` is an IP address, so nothing is looked up between the guard's check and the connection. */
export function openTcp(address: string, port: number, signal: AbortSignal): Promise<Socket> {
  return ready(connect({ host: address, port, noDelay: true }), 'connect', signal);
}

interface Handshake {
  tls?: TlsOptions;
  /** An earlier session to resume. */
  session?: Buffer;
  onSocket?: (socket: TLSSocket) => void;
}

export async function startTls(
  tcp: Socket,
  host: string,
  signal: AbortSignal,
  handshake: Handshake = {},
): Promise<Socket> {
  const { tls = PUBLIC_ROOTS, session, onSocket } = handshake;
  let socket;
  try {
    socket = connectTls({
      socket: tcp,
      host,
      // The server name may be neither an IP address nor end in a dot (RFC 6066).
      servername: isIP(host) ? undefined : host.replace(/\.$/, ''),
      secureContext: secureContextOf(tls),
      session,
      ALPNProtocols: ['http/1.1'],
      // Stated, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn it off.
      rejectUnauthorized: true,
    });
    onSocket?.(socket);
    return await ready(socket, 'secureConnect', signal);
  } catch (error) {
    tcp.destroy();
    throw socket?.authorizationError ? certificateError(systemCodeOf(error), tls.ca !== undefined) : error;
  }
}

/** Tries each address when the one before it has failed or is slow. If all fail, the first one's error is thrown. */
export function firstToConnect(
  addresses: string[],
  open: (address: string, signal: AbortSignal) => Promise<Socket>,
  signal: AbortSignal,
): Promise<Socket> {
  signal.throwIfAborted();
  // A race costs about as much as the connection itself, since aborting a signal builds an exception.
  const [only] = addresses;
  if (only !== undefined && addresses.length === 1) return open(only, signal);
  return new Promise((resolve, reject) => {
    const race = new AbortController();
    const errors: unknown[] = [];
    let started = 0;
    let failed = 0;
    let headStart: NodeJS.Timeout | undefined;

    const stop = (): void => {
      clearTimeout(headStart);
      race.abort();
    };
    const tryNext = (): void => {
      clearTimeout(headStart);
      const index = started;
      const address = addresses[index];
      if (address === undefined || race.signal.aborted) return;
      if (++started < addresses.length) headStart = setTimeout(tryNext, HEAD_START_MS);
      open(address, race.signal).then(
        (socket) => {
          if (race.signal.aborted) socket.destroy();
          resolve(socket);
          stop();
        },
        (error: unknown) => {
          errors[index] = error;
          tryNext();
          if (++failed === started) reject(toEgressError(errors[0]));
        },
      );
    };
    signal.addEventListener('abort', stop, { once: true });
    tryNext();
  });
}

async function ready(socket: Socket, event: string, signal: AbortSignal): Promise<Socket> {
  // The socket changes hands, and an error that nobody listens for in between would end the process. Node leaves
  // a socket open after a TLS alert, and undici would then report the close that follows in place of the alert.
  socket.on('error', () => socket.destroy());
  try {
    await once(socket, event, { signal });
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}
