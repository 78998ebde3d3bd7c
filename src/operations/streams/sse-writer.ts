import type { ServerResponse } from 'node:http';
import type { FastifyReply } from 'fastify';
import { seconds } from '../../core/time/duration.js';

// Well inside the minute after which proxies commonly close a silent connection.
const KEEP_ALIVE_INTERVAL = seconds(15);
// All that a client which has stopped reading keeps in this process's memory.
const PIECE_BYTES = 64 * 1024;

/** `json` has no line break. */
export const sseMessage = (id: string, json: string): string => `id: ${id}\ndata: ${json}\n\n`;

/** Runs synchronous work in the tenant's turn on the event loop. */
export type InTurn = <Result>(work: () => Result) => Promise<Result>;

/** The writing end of a stream of server-sent events. */
export class SseWriter {
  private readonly response: ServerResponse;
  private readonly controller = new AbortController();
  /** Aborted when either side has ended the stream. */
  readonly ended = this.controller.signal;
  private readonly keepAlive: NodeJS.Timeout;
  private unfinished: { written: number; length: number } | undefined;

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

  /** Whether the last `write` was interrupted. The next one must be given the same messages, and goes on from there. */
  get isMidway(): boolean {
    return this.unfinished !== undefined;
  }

  /** Resolves when the client is ready for more, or on `interrupt`. Rejects if the stream ends first. */
  async ready(interrupt?: AbortSignal): Promise<void> {
    const { response, ended } = this;
    if (response.writableNeedDrain && !ended.aborted && !interrupt?.aborted) {
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          response.off('drain', wake);
          for (const signal of [ended, interrupt]) signal?.removeEventListener('abort', wake);
          resolve();
        };
        response.on('drain', wake);
        for (const signal of [ended, interrupt]) signal?.addEventListener('abort', wake);
      });
    }
    ended.throwIfAborted();
  }

  /** Writes as fast as the client reads, until the messages end, or the client lags after `interrupt` is aborted. */
  async write(messages: Buffer, interrupt: AbortSignal, inTurn: InTurn): Promise<void> {
    const progress = (this.unfinished ??= { written: 0, length: messages.length });
    // An item was removed or changed between two turns. The client drops what it has of a message, and reconnects.
    if (progress.length !== messages.length) {
      this.end();
      return;
    }
    while (progress.written < messages.length) {
      await this.ready(interrupt);
      if (this.response.writableNeedDrain) return;
      const piece = messages.subarray(progress.written, (progress.written += PIECE_BYTES));
      // A copy, or the socket would keep all of the messages alive.
      await inTurn(() => this.ended.aborted || this.response.write(Buffer.from(piece)));
    }
    this.unfinished = undefined;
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
    if (this.response.writableNeedDrain || this.isMidway) this.response.destroy();
    else this.response.end();
  }

  private comment(text: string): void {
    if (!this.response.writableNeedDrain && !this.isMidway) this.response.write(`: ${text}\n\n`);
  }
}
