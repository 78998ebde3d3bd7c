import { connect, type Socket } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { connect as connectTls } from 'node:tls';
import { AbstractConnector } from 'ioredis';
import { seconds } from '../../../core/time/duration.js';
import { RETRY_DELAY } from '../queues.js';
import type { PrimaryFinder } from './primary-finder.js';
import type { RedisAddress, RedisUrl } from './redis-url.js';

// For a silent server to acknowledge that we are leaving.
const DISCONNECT_TIMEOUT = seconds(0.5);

type ErrorEmitter = (event: string, error: Error) => void;

/** Opens each socket of an ioredis client to whichever server is the primary at that moment. */
export class PrimaryConnector extends AbstractConnector {
  constructor(
    private readonly url: RedisUrl,
    private readonly finder: PrimaryFinder,
  ) {
    super(DISCONNECT_TIMEOUT);
  }

  async connect(emit: ErrorEmitter): Promise<Socket> {
    this.connecting = true;
    const address = await this.findPrimary(emit);
    const socketOptions = this.url.socketOptions(address);
    const tls = this.url.tlsOptions(address);
    this.stream = tls ? connectTls({ ...socketOptions, ...tls }) : connect(socketOptions);
    return this.stream.once('error', (error: Error) => (this.firstError = error));
  }

  /** Keeps trying until the client is closed, since ioredis takes a rejection as final. */
  private async findPrimary(emit: ErrorEmitter): Promise<RedisAddress> {
    for (;;) {
      const address = await this.finder.find().catch((error: unknown) => {
        emit('error', error as Error);
        return pause(RETRY_DELAY, undefined);
      });
      if (!this.connecting) throw new Error('Connection is closed.');
      if (address) return address;
    }
  }
}
