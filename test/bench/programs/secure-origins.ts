import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { createServer as createTlsServer, type Server } from 'node:tls';
import { addressOf } from './subscriptions.js';

export interface Identity {
  cert: string;
  key: string;
}

/** HTTPS listeners on one port, each on a loopback address of its own. */
export class SecureOrigins {
  private tls: Server | undefined;
  private listeners = 0;
  private port = 0;
  private sockets = 0;
  private counts = { handshakes: 0, resumed: 0, mostSockets: 0 };

  constructor(private readonly serve: (socket: Socket) => void) {}

  /** Opens those of the first `count` that are not open yet, and returns the port. */
  async open(count: number, identity: Identity) {
    const tls = (this.tls ??= createTlsServer(identity, (socket) => {
      this.counts.handshakes++;
      if (socket.isSessionReused()) this.counts.resumed++;
      this.counts.mostSockets = Math.max(this.counts.mostSockets, ++this.sockets);
      this.serve(socket.on('error', () => undefined).on('close', () => this.sockets--));
    }));
    while (this.listeners < count) {
      const listener = createServer({ noDelay: true }, (socket) => tls.emit('connection', socket));
      await once(listener.listen({ host: addressOf(this.listeners++), port: this.port }), 'listening');
      this.port = (listener.address() as AddressInfo).port;
    }
    return this.port;
  }

  /** Since the last call. */
  takeCounts() {
    const { counts } = this;
    this.counts = { handshakes: 0, resumed: 0, mostSockets: this.sockets };
    return counts;
  }
}
