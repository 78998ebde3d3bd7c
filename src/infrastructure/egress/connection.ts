import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import type { buildConnector, Client } from 'undici';
import type { Deadline } from './deadline.js';
import type { Dialer } from './dialer.js';
import { toEgressError, EgressError } from './egress-error.js';
import type { RequestTarget } from './endpoint-url.js';
import type { EndpointResponse, TlsOptions } from './request.js';
import { MAX_HEAD_BYTES, ResponseGate } from './response-gate.js';
import { salvage } from './response-head.js';
import { ResponseReader } from './response-reader.js';

// undici's index also loads its fetch, WebSocket, caches and mocks, which take several megabytes.
const UndiciClient = createRequire(import.meta.url)('undici/lib/dispatcher/client.js') as typeof Client;

// Bridges the gaps in steady traffic, and is well short of the minute after which load balancers and NATs commonly
// forget a connection. A server's own shorter Keep-Alive hint wins.
const IDLE_MS = 15_000;
// A connection that is never idle would otherwise stay on an address long after DNS has moved on.
const MAX_AGE_MS = 120_000;

const CLIENT_OPTIONS: Client.Options = {
  // The request's deadline is the only timeout.
  headersTimeout: 0,
  bodyTimeout: 0,
  keepAliveTimeout: IDLE_MS,
  keepAliveMaxTimeout: IDLE_MS,
  maxHeaderSize: MAX_HEAD_BYTES,
};

/** One request, ready for the wire. */
export interface WireRequest {
  target: RequestTarget;
  tls: TlsOptions | undefined;
  method: string;
  headers: Record<string, string>;
  body: Buffer | undefined;
  keepBytes: number;
  deadline: Deadline;
}

/** `stale` says that the peer closed a connection that had been used before, without a byte of response. */
export type OnOutcome = (outcome: EndpointResponse | EgressError | 'stale') => void;

/** A keep-alive connection that carries one request at a time. It dials when it has a request and no socket. */
export class Connection {
  private readonly client: Client;
  private readonly retireAt = performance.now() + MAX_AGE_MS;
  private socket: Socket | undefined;
  private gate: ResponseGate | undefined;
  private dialling: AbortController | undefined;
  private current: WireRequest | undefined;

  constructor(
    origin: string,
    private readonly dialer: Dialer,
    private readonly pool: { onIdle: () => void; onGone: () => void },
  ) {
    this.client = new UndiciClient(origin, { ...CLIENT_OPTIONS, connect: (_options, callback) => this.dial(callback) });
    this.client.on('disconnect', () => {
      if (!this.current) pool.onGone();
    });
  }

  send(exchange: WireRequest, done: OnOutcome): void {
    const { target, method, headers, body, keepBytes, deadline } = exchange;
    const reused = this.socket;
    const bytesBefore = reused?.bytesRead;
    this.current = exchange;
    this.gate?.expectResponse();
    const reader = new ResponseReader(keepBytes, (read, complete) => {
      const { gate } = this;
      const result = gate && read instanceof EgressError ? salvage(gate.received, read, keepBytes) : read;
      gate?.endResponse();
      this.current = undefined;
      const reset = result instanceof EgressError && result.code === 'connection_reset';
      const stale = reset && reused !== undefined && reused === this.socket && reused.bytesRead === bytesBefore;
      if (complete && !gate?.sending && performance.now() < this.retireAt) this.pool.onIdle();
      // Deferred, because undici is still inside its parser when it calls the reader.
      else queueMicrotask(() => void this.destroy());
      done(stale ? 'stale' : result);
    });
    deadline.waitingFor = 'a response';
    deadline.onEnd = (reason) => reader.stop(reason);
    this.client.dispatch({ path: target.path, method, headers, body }, reader);
  }

  destroy(): Promise<void> {
    this.dialling?.abort();
    return this.client.destroy();
  }

  private dial(callback: buildConnector.Callback): void {
    this.socket = this.gate = undefined;
    if (!this.current) {
      callback(new EgressError('aborted', 'The request has ended'), null);
      return;
    }
    const { target, tls, deadline } = this.current;
    const onStep = (step: string): void => void (deadline.waitingFor = step);
    this.dialling = new AbortController();
    this.dialer.dial({ target, tls, signal: this.dialling.signal, onStep }).then(
      (socket) => {
        this.dialling = undefined;
        this.socket = socket;
        this.gate = new ResponseGate(socket);
        this.gate.expectResponse();
        onStep('a response');
        callback(null, socket);
      },
      (error: unknown) => callback(toEgressError(error), null),
    );
  }
}
