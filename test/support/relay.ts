import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** One connection through a relay. */
class Link {
  private readonly sockets: Socket[];
  private isSilent = false;

  /** Without a server it is silent from the start. */
  constructor(
    readonly client: Socket,
    readonly server?: Socket,
  ) {
    this.sockets = server ? [client, server] : [client];
    for (const socket of this.sockets) {
      socket.setNoDelay().on('error', () => undefined);
      socket.on('close', () => this.isSilent || this.sockets.forEach((other) => other.end().resume()));
    }
    this.forward();
  }

  /** Neither side hears anything more, not even that the other has closed. What they send is held. */
  silence() {
    this.isSilent = true;
    for (const socket of this.sockets) socket.unpipe().pause();
  }

  /** Passes on what was held, as a network does when it heals. */
  forward() {
    this.isSilent = false;
    if (this.server) this.client.pipe(this.server).pipe(this.client);
  }

  close() {
    for (const socket of this.sockets) socket.destroy();
  }
}

/** The address of a server on loopback, as a failover moves it: connections can go silent, or lead elsewhere. */
export class Relay {
  /** Oldest first. */
  readonly links: Link[] = [];
  port = 0;
  private readonly listener = createServer({ allowHalfOpen: true }, (client) => {
    const server = this.target === undefined ? undefined : { port: this.target, host: '127.0.0.1' };
    this.links.push(new Link(client, server && connect({ ...server, allowHalfOpen: true })));
  });

  /** `target` is the port to which new connections lead. Without one they are accepted, and get no answer. */
  constructor(public target?: number) {}

  /** A relay in front of the server of a URL, and the same URL through it. */
  static async before(url: string) {
    const relay = await new Relay(portOf(url)).listen();
    return { relay, url: Object.assign(new URL(url), { port: relay.port }).href };
  }

  async listen() {
    await once(this.listener.listen(0, '127.0.0.1'), 'listening');
    this.port = (this.listener.address() as AddressInfo).port;
    return this;
  }

  /** Silences the connections that are open now. */
  silence() {
    for (const link of this.links) link.silence();
  }

  /** Closes the connections that are open now. */
  cut() {
    for (const link of this.links.splice(0)) link.close();
  }

  async close() {
    const closed = new Promise((resolve) => this.listener.close(resolve));
    this.cut();
    await closed;
  }
}

export const portOf = (url: string) => Number(new URL(url).port);
