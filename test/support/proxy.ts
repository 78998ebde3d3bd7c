import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import type { Duplex } from 'node:stream';

/** A real CONNECT proxy on loopback. It dials only 127.0.0.1, and answers 502 for anything else. */
export class TunnelProxy {
  /** The `host:port` of each tunnel that was asked for. */
  readonly tunnels: string[] = [];
  port = 0;
  private readonly server = createServer((_request, response) => response.writeHead(405).end());
  private readonly sockets = new Set<Duplex>();

  /** With `credentials`, as `user:password`, it demands them. */
  constructor(private readonly credentials?: string) {
    this.server.on('connect', (request, socket) => this.tunnel(request, socket));
  }

  get url() {
    return `http://127.0.0.1:${this.port}`;
  }

  async listen() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.port = (this.server.address() as AddressInfo).port;
    return this;
  }

  async close() {
    const closed = new Promise((resolve) => this.server.close(resolve));
    for (const socket of this.sockets) socket.destroy();
    this.server.closeAllConnections();
    await closed;
  }

  private tunnel(request: IncomingMessage, client: Duplex) {
    this.tunnels.push(request.url!);
    this.sockets.add(client.on('error', () => {}));
    const refuse = (status: string) => void client.end(`HTTP/1.1 ${status}\r\ncontent-length: 0\r\n\r\n`);
    const port = /^127\.0\.0\.1:(\d+)$/.exec(request.url!)?.[1];
    if (this.credentials && request.headers['proxy-authorization'] !== `Basic ${btoa(this.credentials)}`) {
      refuse('407 Proxy Authentication Required');
    } else if (!port) {
      refuse('502 Bad Gateway');
    } else {
      const target = connect(Number(port), '127.0.0.1', () => {
        target.off('error', unreachable).on('error', () => client.destroy());
        client.write('HTTP/1.1 200 Connection Established\r\n\r\n');
        client.pipe(target).pipe(client);
      });
      const unreachable = () => refuse('502 Bad Gateway');
      target.on('error', unreachable);
      client.on('close', () => target.destroy());
    }
  }
}
