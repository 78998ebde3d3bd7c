import { connect, type Socket } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { connect as connectTls } from 'node:tls';
import { AbstractConnector } from 'ioredis';
import { seconds } from '../../../core/time/duration.js';
import { RETRY_DELAY } from '../queues.js';
import type { PrimaryFinder } from './primary-finder.js';
import type { RedisUrl } from './redis-url.js';

// For a silent server to acknowledge that we are leaving.
const DISCONNECT_TIMEOUT = seconds(0.5);

/** Opens each socket of an ioredis client to whichever server is the primary at that moment. */
export class PrimaryConnector extends AbstractConnector {
  constructor(
    private readonly url: RedisUrl,
    private readonly finder: PrimaryFinder,
  ) {
    super(DISCONNECT_TIMEOUT);
  }

  /** Keeps trying until the client is closed, since ioredis takes a rejection as final. */
  async connect(emit: (event: string, error: Error) => void): Promise<Socket> {
    this.connecting = true;
    for (;;) {
      const address = await this.finder.find().catch((error: unknown) => emit('error', error as Error));
      if (!address) await pause(RETRY_DELAY);
      if (!this.connecting) throw new Error('Connection is closed.');
      if (!address) continue;
      const socketOptions = this.url.socketOptions(address);
      const tls = this.url.tlsOptions(address);
      this.stream = tls ? connectTls({ ...socketOptions, ...tls }) : connect(socketOptions);
      return this.stream.once('error', (error) => (this.firstError = error));
    }
  }
}
