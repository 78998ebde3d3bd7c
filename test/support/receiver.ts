import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { waitFor } from './wait.js';

export interface Received {
  method: string;
  /** The path and query, as sent. */
  url: string;
  headers: Record<string, string>;
  bytes: Buffer;
  body: string;
  /** The body, parsed. */
  readonly json: any;
  at: number;
}

/** A status code, or a function that returns one. A function that returns nothing answers by itself, or never. */
export type Answer = number | ((request: Received, response: ServerResponse) => unknown);

/** A real HTTP server on loopback that keeps what it gets. Set `answer` to change how it replies. */
export class Receiver {
  readonly requests: Received[] = [];
  connections = 0;
  port = 0;
  private readonly server = createServer((request, response) => void this.handle(request, response).catch(() => {}));

  constructor(public answer: Answer = 200) {
    this.server.on('connection', () => this.connections++);
  }

  get url() {
    return `http://127.0.0.1:${this.port}`;
  }

  /** After `close`, this listens on the same port again. */
  async listen() {
    await once(this.server.listen(this.port, '127.0.0.1'), 'listening');
    this.port = (this.server.address() as AddressInfo).port;
    return this;
  }

  /** Waits for at least `count` requests, and returns all so far. */
  async received(count = 1) {
    await waitFor(() => this.requests.length >= count).catch(() => {
      throw new Error(`Expected ${count} requests, got ${this.requests.length}`);
    });
    return [...this.requests];
  }

  async close() {
    const closed = new Promise((resolve) => this.server.close(resolve));
    this.server.closeAllConnections();
    await closed;
  }

  private async handle(request: IncomingMessage, response: ServerResponse) {
    const bytes = Buffer.concat(await request.toArray());
    const received: Received = {
      method: request.method!,
      url: request.url!,
      headers: request.headers as Record<string, string>,
      bytes,
      body: bytes.toString(),
      get json() {
        return JSON.parse(this.body);
      },
      at: Date.now(),
    };
    this.requests.push(received);
    const status = typeof this.answer === 'number' ? this.answer : await this.answer(received, response);
    if (typeof status === 'number') response.writeHead(status).end();
  }
}
