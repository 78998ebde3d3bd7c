import type { Dispatcher } from 'undici';
import { toEgressError, type EgressError } from './egress-error.js';
import type { EndpointResponse } from './request.js';

// Reading a little past what is kept saves the connection when the response is an ordinary HTML page. Beyond this many
// bytes, or this long, a new connection is cheaper.
const DRAIN_BYTES = 64 * 1024;
const DRAIN_MS = 100;

const NO_BODY = Buffer.alloc(0);

/** `complete` says that the response was read to its end, so that its connection can carry another. */
type Done = (result: EndpointResponse | EgressError, complete: boolean) => void;

/** Reads one response, within bounds. Once the status is in, that is the answer, whatever becomes of the body. */
export class ResponseReader implements Dispatcher.DispatchHandler {
  private answer: EndpointResponse | undefined;
  private bytes = 0;
  private drain: NodeJS.Timeout | undefined;

  constructor(
    private readonly keepBytes: number,
    private done: Done | undefined,
  ) {}

  onRequestStart(): void {
    // undici tells its current handler interface from the old one by this method.
  }

  onResponseStart(
    _controller: unknown,
    statusCode: number,
    headers: Record<string, string | string[] | undefined>,
  ): void {
    if (statusCode < 200) return;
    this.answer = { kind: 'answered', statusCode, headers: joinRepeated(headers), body: NO_BODY, truncated: false };
  }

  onResponseData(_controller: unknown, chunk: Buffer): void {
    const { answer, keepBytes } = this;
    if (!answer || !this.done) return;
    const kept = this.bytes;
    this.bytes += chunk.length;
    // A copy, because a view would keep the socket's whole read buffer alive.
    if (kept < keepBytes) answer.body = Buffer.concat([answer.body, chunk], Math.min(this.bytes, keepBytes));
    if (this.bytes <= keepBytes) return;
    answer.truncated = true;
    if (this.bytes > keepBytes + DRAIN_BYTES) this.finish(answer, false);
    else this.drain ??= setTimeout(() => this.finish(answer, false), DRAIN_MS);
  }

  onResponseEnd(): void {
    if (this.answer) this.finish(this.answer, true);
  }

  onResponseError(_controller: unknown, error: Error): void {
    this.stop(error);
  }

  stop(error: Error): void {
    if (this.done) this.finish(this.answer ? { ...this.answer, truncated: true } : toEgressError(error), false);
  }

  private finish(result: EndpointResponse | EgressError, complete: boolean): void {
    const { done } = this;
    this.done = undefined;
    clearTimeout(this.drain);
    done?.(result, complete);
  }
}

function joinRepeated(headers: Record<string, string | string[] | undefined>): Record<string, string> {
  for (const name in headers) {
    const value = headers[name];
    if (typeof value !== 'string') headers[name] = value?.join(', ') ?? '';
  }
  return headers as Record<string, string>;
}
