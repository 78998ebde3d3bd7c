import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import type { FastifyReply } from 'fastify';
import { seconds } from '../../core/time/duration.js';

// Well inside the minute after which proxies commonly close a silent connection.
const KEEP_ALIVE_INTERVAL = seconds(15);

/** The writing end of a stream of server-sent events. */
export class SseWriter {
  private readonly response: ServerResponse;
  private readonly controller = new AbortController();
  /** Aborted when either side has ended the stream. */
  readonly ended = this.controller.signal;
  private readonly keepAlive: NodeJS.Timeout;

  constructor(reply: FastifyReply) {
    for (const [name, value] of Object.entries(reply.getHeaders())) reply.raw.setHeader(name, value ?? '');
    this.response = reply.hijack().raw.writeHead(200, {
      'content-type': 'text/event-stream; charset=utf-8',
      'cache-control': 'no-store, no-transform',
      // Tells nginx not to buffer.
      'x-accel-buffering': 'no',
    });
    this.response.on('close', () => this.end());
    this.keepAlive = setInterval(() => this.comment('keep-alive'), KEEP_ALIVE_INTERVAL);
    this.comment('open');
    if (reply.request.method === 'HEAD' || this.response.destroyed) this.end();
  }

  /** Resolves when the client is ready for more, and rejects if the stream ends first. `json` has no line break. */
  async send(id: string, json: string): Promise<void> {
    this.ended.throwIfAborted();
    if (!this.response.write(`id: ${id}\ndata: ${json}\n\n`))
      await once(this.response, 'drain', { signal: this.ended });
  }

  /** Says where to resume from, in case the stream ends before its first item. */
  mark(id: string): void {
    if (!this.ended.aborted) this.response.write(`id: ${id}\n\n`);
  }

  end(): void {
    if (this.ended.aborted) return;
    this.controller.abort();
    clearInterval(this.keepAlive);
    // A client that has stopped reading would never let an orderly end finish.
    if (this.response.writableNeedDrain) this.response.destroy();
    else this.response.end();
  }

  private comment(text: string): void {
    if (!this.response.writableNeedDrain) this.response.write(`: ${text}\n\n`);
  }
}
