import { Connection, type WireRequest } from './connection.js';
import type { Dialer } from './dialer.js';
import { EgressError } from './egress-error.js';
import type { EndpointResponse } from './request.js';
import { destinationOf } from './tls-options.js';

// Each takes a file descriptor and some tens of kilobytes.
const MOST_IDLE_CONNECTIONS = 1000;

/**
 * Keeps idle connections by origin and TLS options, and nothing for an origin that has none. A request never waits for
 * a busy connection, so a hanging path cannot hold up a healthy one on the same host.
 *
 * undici's own Pool does not say whether a failed request ran on a reused socket, and cannot stop a request that is
 * still connecting.
 */
export class ConnectionPool {
  private readonly idle = new Map<string, Connection[]>();
  private idleCount = 0;

  constructor(
    private readonly dialer: Dialer,
    private readonly mostIdle = MOST_IDLE_CONNECTIONS,
  ) {}

  async send(exchange: WireRequest): Promise<EndpointResponse> {
    const { target, tls, deadline } = exchange;
    const key = destinationOf(target, tls);
    // Only a reused connection can be stale, so this goes round twice at most.
    for (let reuse = true; ; reuse = false) {
      if (deadline.reason) throw deadline.reason;
      const connection = (reuse ? this.take(key) : undefined) ?? this.open(key, target.origin);
      const outcome = await connection.send(exchange);
      if (outcome instanceof EgressError) throw outcome;
      if (outcome !== 'stale') return outcome;
    }
  }

  async close(): Promise<void> {
    const connections = [...this.idle.values()].flat();
    this.idle.clear();
    await Promise.all(connections.map((connection) => connection.destroy()));
  }

  // The one used last is the least likely to be stale, and taking it lets the surplus of a burst expire.
  private take(key: string): Connection | undefined {
    return this.remove(key, (this.idle.get(key)?.length ?? 0) - 1);
  }

  private open(key: string, origin: string): Connection {
    const connection: Connection = new Connection(origin, this.dialer, {
      onIdle: () => this.keep(key, connection),
      onGone: () => void this.remove(key, this.idle.get(key)?.indexOf(connection) ?? -1),
    });
    return connection;
  }

  private keep(key: string, connection: Connection): void {
    if (this.idleCount >= this.mostIdle) {
      // A map is in the order of its additions, so its first key has had an idle connection for longest.
      const [longestIdle = key] = this.idle.keys();
      void this.remove(longestIdle, 0)?.destroy();
    }
    const connections = this.idle.get(key);
    if (connections) connections.push(connection);
    else this.idle.set(key, [connection]);
    this.idleCount++;
  }

  private remove(key: string, index: number): Connection | undefined {
    const connections = this.idle.get(key);
    if (!connections || index < 0) return undefined;
    if (connections.length === 1) this.idle.delete(key);
    this.idleCount--;
    return connections.splice(index, 1)[0];
  }
}
