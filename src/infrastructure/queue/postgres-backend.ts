import { setTimeout as pause } from 'node:timers/promises';
import {
  type BackendFactory,
  PostgresConnection,
  type PostgresConnectionOptions,
  PostgresQueueBackend,
  runMigrations,
} from 'bullmq';
import { messageOf } from '../../core/problems/message-of.js';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { seconds } from '../../core/time/duration.js';
import type { ConnectionSource } from '../database/connection-source.js';
import type { PubSub } from '../database/pub-sub.service.js';
import { MAINTENANCE, type SessionProfile } from '../database/session-settings.js';

const QUEUE_SCHEMA = 'hooklane_queue';
const QUEUE: SessionProfile = { statementTimeoutMs: seconds(25), settings: { search_path: QUEUE_SCHEMA } };
// Each queue and each worker has a pool of its own, and jobs are few. A worker keeps one of them to listen.
const CONNECTIONS_EACH = 2;
// BullMQ tries again at once after any failure but a refused connection, which would swamp a server in recovery.
const DELAY_WHILE_AWAY = seconds(0.5);

/** Brings BullMQ's own schema up to date. It takes a lock, so processes that start together take turns. */
export async function migrateQueue(connections: ConnectionSource): Promise<void> {
  const client = await connections.connect(MAINTENANCE);
  try {
    await runMigrations(client, QUEUE_SCHEMA);
  } catch (error) {
    throw new StartUpError(
      `Cannot migrate the schema ${QUEUE_SCHEMA} at ${connections.description}: ${messageOf(error)}`,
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
    connections: ConnectionSource,
    private readonly pubSub: PubSub,
  ) {
    // Given only options, BullMQ would listen on a client of its own making, which is not a quiet one.
    super(connections.pool(QUEUE, { max: CONNECTIONS_EACH }));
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
  connections: ConnectionSource,
  pubSub: PubSub,
): BackendFactory<PostgresQueueBackend, PostgresConnectionOptions> {
  return (name, options) => new PostgresQueueBackend(new CheckedConnection(connections, pubSub), name, options);
}
