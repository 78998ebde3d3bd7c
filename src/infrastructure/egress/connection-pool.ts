import { Connection, type WireRequest } from './connection.js';
import type { Dialer } from './dialer.js';
import { EgressError } from './egress-error.js';
import type { EndpointResponse } from './request.js';
import { tlsIdentity } from './tls-options.js';

/**
 * Keeps idle connections by origin and TLS options, and nothing for an origin that has none. A request never waits for
 * a busy connection, so a hanging path cannot hold up a healthy one on the same host.
 *
 * undici's own Pool does not say whether a failed request ran on a reused socket, and cannot stop a request that is
 * still connecting.
 */
export class ConnectionPool {
  private readonly idle = new Map<string, Connection[]>();

  constructor(private readonly dialer: Dialer) {}

  async send(exchange: WireRequest): Promise<EndpointResponse> {
    const { target, tls, deadline } = exchange;
    const key = tls && target.secure ? `${target.origin} ${tlsIdentity(tls)}` : target.origin;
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
    const connections = this.idle.get(key);
    if (connections?.length === 1) this.idle.delete(key);
    return connections?.pop();
  }

  private open(key: string, origin: string): Connection {
    const connection: Connection = new Connection(origin, this.dialer, {
      onIdle: () => {
        const connections = this.idle.get(key);
        if (connections) connections.push(connection);
        else this.idle.set(key, [connection]);
      },
      onGone: () => {
        const connections = this.idle.get(key) ?? [];
        const index = connections.indexOf(connection);
        if (index >= 0) connections.splice(index, 1);
        if (connections.length === 0) this.idle.delete(key);
      },
    });
    return connection;
  }
}
