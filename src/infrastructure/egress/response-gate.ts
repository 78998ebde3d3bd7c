import type { Socket } from 'node:net';
import { systemCodeOf } from './egress-error.js';
import { endOfHead, mayBecomeStatusLine, statusOf } from './response-head.js';

// Node's 16 KiB is too little for sites with many cookies and a long security policy.
export const MAX_HEAD_BYTES = 64 * 1024;
// The largest head, and as much again of an early answer's body.
const MAX_HELD_BYTES = 2 * MAX_HEAD_BYTES;
// More than one a second, for the longest timeout.
const MAX_INTERIM_RESPONSES = 100;

const NO_BYTES: Buffer = Buffer.alloc(0);
const CLOSED_BY_PEER = ['EPIPE', 'ECONNRESET'];

type WriteCallback = (error?: Error | null) => void;

/**
 * Stands between a socket and undici, which closes the socket at the first thing that it dislikes. It holds a response
 * back until the head is whole, drops interim responses, and keeps the bytes in case undici refuses them. An ordinary
 * response arrives in one piece, and goes through uncopied.
 */
export class ResponseGate {
  /** The start of the present response. */
  received = NO_BYTES;
  private holding = false;
  private interimResponses = 0;
  // So that a head which trickles in is searched once, and not once for each byte.
  private searched = 0;
  private readonly pass: (chunk: Buffer | null) => boolean;

  constructor(private readonly socket: Socket) {
    this.pass = socket.push.bind(socket);
    socket.push = (chunk: Buffer | null) => (this.holding ? this.hold(chunk) : this.pass(chunk));
    const write = socket._write.bind(socket);
    const writev = socket._writev?.bind(socket);
    socket._write = (chunk, encoding, done) => write(chunk, encoding, this.afterWrite(done));
    if (writev) socket._writev = (chunks, done) => writev(chunks, this.afterWrite(done));
  }

  /** Whether some of the request has not been handed to the network yet. */
  get sending(): boolean {
    return this.socket.writableLength > 0;
  }

  expectResponse(): void {
    this.holding = true;
    this.interimResponses = this.searched = 0;
  }

  endResponse(): void {
    this.holding = false;
    this.received = NO_BYTES;
  }

  private hold(chunk: Buffer | null): boolean {
    if (chunk === null) {
      this.release();
      return this.pass(null);
    }
    this.received = this.received.length === 0 ? chunk : Buffer.concat([this.received, chunk]);
    this.advance();
    return true;
  }

  private advance(): void {
    for (;;) {
      const status = statusOf(this.received);
      const end = status === undefined ? undefined : endOfHead(this.received, this.searched);
      this.searched = end === undefined ? this.received.length : end - 1;
      if (status === undefined || end === undefined) {
        const unfinished = status !== undefined || mayBecomeStatusLine(this.received);
        if (unfinished && this.received.length < MAX_HEAD_BYTES) return;
        break;
      }
      // An endpoint that accepts first and reads afterwards must still get the whole body.
      if (status >= 200 && status < 300 && this.sending && this.received.length < MAX_HELD_BYTES) return;
      if (status >= 200 || status === 101 || ++this.interimResponses > MAX_INTERIM_RESPONSES) break;
      this.received = this.received.subarray(end);
      this.searched = 0;
    }
    this.release();
  }

  private release(): void {
    this.holding = false;
    if (this.received.length > 0) this.pass(this.received);
  }

  /**
   * An endpoint that answers and closes before it has read the request makes the write fail, and Node would then discard
   * the answer unread. So the failure is left for the reading side to find, which it does after the answer.
   */
  private afterWrite(done: WriteCallback): WriteCallback {
    return (error) => {
      done(error && CLOSED_BY_PEER.includes(systemCodeOf(error)) ? null : error);
      if (this.holding && this.received.length > 0) this.advance();
    };
  }
}
