import { setTimeout as pause } from 'node:timers/promises';
import {
  type BackendFactory,
  PostgresConnection,
  type PostgresConnectionOptions,
  PostgresQueueBackend,
  runMigrations,
} from 'bullmq';
import pg from 'pg';
import { messageOf } from '../../core/problems/message-of.js';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { seconds } from '../../core/time/duration.js';
import { connectionOptions, describeDatabase, poolOptions, ErrorTolerantClient } from '../database/connection.js';
import type { PubSub } from '../database/pub-sub.service.js';

const QUEUE_SCHEMA = 'hooklane_queue';
// Each queue and each worker has a pool of its own, and jobs are few. A worker keeps one of them to listen.
const CONNECTIONS_EACH = 2;
// BullMQ tries again at once after any failure but a refused connection, which would swamp a server in recovery.
const DELAY_WHILE_AWAY = seconds(0.5);

/** Brings BullMQ's own schema up to date. It takes a lock, so processes that start together take turns. */
export async function migrateQueue(url: string): Promise<void> {
  const client = new ErrorTolerantClient(connectionOptions(url));
  try {
    await client.connect();
    await runMigrations(client, QUEUE_SCHEMA);
  } catch (error) {
    throw new StartUpError(
      `Cannot migrate the schema ${QUEUE_SCHEMA} at ${describeDatabase(url)}: ${messageOf(error)}`,
    );
  } finally {
    await client.end();
  }
}

/**
 * BullMQ checks the schema once and keeps the answer, even a failure to connect. Its worker then loops on that failure
 * without yielding, which freezes the process. `migrateQueue` has made the check already.
 */
class CheckedConnection extends PostgresConnection {
  constructor(
    url: string,
    private readonly pubSub: PubSub,
  ) {
    // Given only options, BullMQ would listen on a client of its own making, which is not a quiet one.
    super(
      new pg.Pool({
        ...poolOptions(url, CONNECTIONS_EACH),
        // eslint-disable-next-line @typescript-eslint/no-misused-promises -- pg-pool awaits it, though its types do not say so
        onConnect: (client) => client.query(`SET search_path = ${QUEUE_SCHEMA}`),
      }),
    );
  }

  override async close(): Promise<void> {
    await super.close();
    await this.pool.end();
  }

  /** Called before every statement. */
  override async waitUntilReady(): Promise<void> {
    if (!this.pubSub.connected) await pause(DELAY_WHILE_AWAY);
  }
}

export function postgresBackend(
  url: string,
  pubSub: PubSub,
): BackendFactory<PostgresQueueBackend, PostgresConnectionOptions> {
  return (name, options) => new PostgresQueueBackend(new CheckedConnection(url, pubSub), name, options);
}
