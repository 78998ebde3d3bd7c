import type { TLSSocket } from 'node:tls';
import { LRUCache } from 'lru-cache';

// A resumed session does not show the certificate again, so this is how long one check of it lasts.
const LIFETIME_MS = 3_600_000;
// A session holds the endpoint's certificate and ticket, which together take one or two kilobytes.
const MOST_BYTES = 32 * 1024 * 1024;
const LARGEST_SESSION = 16 * 1024;

/** The newest session of each destination. Resuming one spares both sides the work on certificates. */
export class TlsSessions {
  private readonly sessions = new LRUCache<string, Buffer>({
    ttl: LIFETIME_MS,
    maxSize: MOST_BYTES,
    maxEntrySize: LARGEST_SESSION,
    sizeCalculation: (session, destination) => session.length + destination.length,
  });

  get(destination: string): Buffer | undefined {
    return this.sessions.get(destination);
  }

  /** Node reports a session only once it has accepted the certificate. */
  keepFrom(socket: TLSSocket, destination: string): void {
    socket.on('session', (session: Buffer) => {
      const resumed = socket.isSessionReused();
      if (!resumed || this.sessions.has(destination)) this.sessions.set(destination, session, { noUpdateTTL: resumed });
    });
  }

  forget(destination: string): void {
    this.sessions.delete(destination);
  }
}
