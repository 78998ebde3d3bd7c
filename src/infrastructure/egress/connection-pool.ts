import { Connection, type OnOutcome, type WireRequest } from './connection.js';
import type { Dialer } from './dialer.js';
import { EgressError } from './egress-error.js';
import type { EndpointResponse, OutboundRequest } from './request.js';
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

  send(exchange: WireRequest, inTurn: OutboundRequest['inTurn']): Promise<EndpointResponse> {
    return new Promise((resolve, reject) => {
      const settle: OnOutcome = (outcome) => {
        // Only a reused connection can be stale, so this goes round once at most.
        if (outcome === 'stale') this.sendAgain(exchange, inTurn, settle).catch(reject);
        else if (outcome instanceof EgressError) reject(outcome);
        else resolve(outcome);
      };
      this.sendOnce(exchange, true, settle);
    });
  }

  async close(): Promise<void> {
    const connections = [...this.idle.values()].flat();
    this.idle.clear();
    await Promise.all(connections.map((connection) => connection.destroy()));
  }

  private async sendAgain(exchange: WireRequest, inTurn: OutboundRequest['inTurn'], done: OnOutcome): Promise<void> {
    // undici is still reporting the failure.
    await Promise.resolve();
    const work = (): void => this.sendOnce(exchange, false, done);
    if (inTurn) await inTurn(work);
    else work();
  }

  private sendOnce(exchange: WireRequest, mayReuse: boolean, done: OnOutcome): void {
    const { target, tls, deadline } = exchange;
    if (deadline.reason) throw deadline.reason;
    const key = destinationOf(target, tls);
    ((mayReuse ? this.take(key) : undefined) ?? this.open(key, target.origin)).send(exchange, done);
  }

  // The one used last is the least likely to be stale, and taking it lets the surplus of a burst expire.
  private take(key: string): Connection | undefined {
    return this.remove(key, (this.idle.get(key)?.length ?? 0) - 1);
  }

  // Room is made here, and not when a request ends: a burst of answers would close what the next requests are about to use.
  private open(key: string, origin: string): Connection {
    if (this.idleCount >= this.mostIdle) {
      // A map is in the order of its additions, so its first key has had an idle connection for longest.
      const [longestIdle = key] = this.idle.keys();
      void this.remove(longestIdle, 0)?.destroy();
    }
    const connection: Connection = new Connection(origin, this.dialer, {
      onIdle: () => this.keep(key, connection),
      onGone: () => void this.remove(key, this.idle.get(key)?.indexOf(connection) ?? -1),
    });
    return connection;
  }

  private keep(key: string, connection: Connection): void {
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
