import { setTimeout as pause } from 'node:timers/promises';
import {
  assertSchemaCompatibility,
  type BackendFactory,
  LATEST_SCHEMA_VERSION,
  type PgQueryable,
  PostgresConnection,
  type PostgresConnectionOptions,
  PostgresQueueBackend,
  runMigrations,
  SchemaMigrationRequiredError,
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
    // BullMQ's migrator locks a table even with nothing to do, and so would wait for a pg_dump to end.
    if ((await versionOf(client)) < LATEST_SCHEMA_VERSION)
      await runMigrations(await sparingCreateSchema(client), QUEUE_SCHEMA);
  } catch (error) {
    throw new StartUpError(
      `Cannot migrate the schema ${QUEUE_SCHEMA} at ${connections.description}: ${messageOf(error)}`,
    );
  } finally {
    await client.end();
  }
}

/** Throws if the schema is too new for this BullMQ. */
function versionOf(client: PgQueryable): Promise<number> {
  return assertSchemaCompatibility(client, QUEUE_SCHEMA).catch((error: unknown) => {
    if (error instanceof SchemaMigrationRequiredError) return 0;
    throw error;
  });
}

/** CREATE SCHEMA IF NOT EXISTS needs the right to create schemas, which the owner of an existing one may lack. */
async function sparingCreateSchema(client: PgQueryable): Promise<PgQueryable> {
  const { rows } = await client.query('SELECT FROM pg_namespace WHERE nspname = $1', [QUEUE_SCHEMA]);
  if (rows.length === 0) return client;
  return { query: (text, values) => client.query(text.startsWith('CREATE SCHEMA') ? 'SELECT' : text, values) };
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
