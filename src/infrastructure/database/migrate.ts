import { readdir } from 'node:fs/promises';
import { setTimeout as pause } from 'node:timers/promises';
import { DataSource, MigrationExecutor, type MigrationInterface, type QueryRunner } from 'typeorm';
import { messageOf } from '../../core/problems/message-of.js';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { seconds } from '../../core/time/duration.js';
import type { Log } from '../observability/log.js';
import type { ConnectionSource } from './connection-source.js';
import { type Connection, SCHEMA } from './connection.js';
import { isDeadlock, isLockTimeout } from './errors.js';
import { LOCK_ALL_TABLES } from './lock-all-tables.js';
import { MAINTENANCE, type SessionProfile, UNPINNED } from './session-settings.js';

type Migration = new () => MigrationInterface;

const MIGRATIONS_FOLDER = new URL('../../../migrations/', import.meta.url);
// One holds the lock, and one runs the migrations.
const CONNECTIONS = 2;
const OLDEST_SERVER = 150_000;
// Running processes queue behind a migration that waits for a table, so it waits only until a vacuum has given way.
const MIGRATING: SessionProfile = { ...MAINTENANCE, settings: { lock_timeout: String(seconds(2)) } };
const LOCK_RETRY_DELAY = seconds(5);

/** Brings the schema up to date, and returns the names of the migrations that it ran. */
export async function migrate(connections: ConnectionSource, log?: Log): Promise<string[]> {
  const migrations = await loadMigrations();
  await connections.open();
  const extra = { ...connections.poolOptions(MIGRATING), max: CONNECTIONS };
  // Any other logger prints a failed migration, beside the error that reports it.
  const source = new DataSource({ type: 'postgres', schema: SCHEMA, migrations, extra, logger: 'debug' });
  try {
    await refuseSharedSessions(connections);
    await source.initialize();
    const session = source.createQueryRunner();
    await refuseUnsuitableServer(session);
    // Held until the connection closes, so that processes which start together take turns.
    await session.query(`SET lock_timeout = 0; SELECT pg_advisory_lock(hashtext('hooklane.migrate'))`);
    await createSchema(session);
    await refuseNewerSchema(session, migrations);
    return await runWhenTablesAreFree(source, log);
  } catch (error) {
    if (error instanceof StartUpError) throw error;
    throw new StartUpError(`Cannot migrate the database at ${connections.description}: ${messageOf(error)}.`);
  } finally {
    if (source.isInitialized) await source.destroy();
  }
}

async function runWhenTablesAreFree(source: DataSource, log?: Log): Promise<string[]> {
  for (;;) {
    try {
      return await source.transaction(({ queryRunner }) => runPending(source, queryRunner));
    } catch (error) {
      if (!isLockTimeout(error) && !isDeadlock(error)) throw error;
      log?.warnThrottled('Migrating', 'A table is in use, perhaps by a backup');
      await pause(LOCK_RETRY_DELAY);
    }
  }
}

async function runPending(source: DataSource, runner: QueryRunner | undefined): Promise<string[]> {
  const executor = new MigrationExecutor(source, runner);
  if ((await executor.getPendingMigrations()).length === 0) return [];
  await runner?.query(LOCK_ALL_TABLES);
  return (await executor.executePendingMigrations()).map(({ name }) => name);
}

async function loadMigrations(): Promise<Migration[]> {
  const files = (await readdir(MIGRATIONS_FOLDER)).filter((file) => file.endsWith('.js'));
  const modules = await Promise.all(
    files.map((file) => import(new URL(file, MIGRATIONS_FOLDER).href) as Promise<Record<string, Migration>>),
  );
  return modules.flatMap((module) => Object.values(module));
}

async function refuseUnsuitableServer(session: QueryRunner): Promise<void> {
  const [server] = (await session.query(
    `SELECT current_setting('server_version_num')::int AS number, current_setting('server_version') AS version,
            current_setting('server_encoding') AS encoding`,
  )) as [{ number: number; version: string; encoding: string }];
  if (server.number < OLDEST_SERVER) {
    throw new StartUpError(`Hooklane needs PostgreSQL 15 or later, and this server is ${server.version}.`);
  }
  if (server.encoding !== 'UTF8') {
    throw new StartUpError(`The database's encoding is ${server.encoding}. Create one with ENCODING 'UTF8'.`);
  }
}

/**
 * Behind a pooler that shares sessions, the migration lock would outlive its holder and every later start would wait for
 * ever. Such a pooler shows itself by serving two clients from one backend, or one from two, though a busy one may not.
 */
async function refuseSharedSessions(connections: ConnectionSource): Promise<void> {
  const one = await connections.connect(UNPINNED);
  let other: Connection | undefined;
  try {
    other = await connections.connect(UNPINNED);
    const first = await backendOf(one);
    if ((await backendOf(other)) !== first && (await backendOf(one)) === first) return;
  } finally {
    await Promise.all([one.end(), other?.end()]);
  }
  throw new StartUpError(
    'HOOKLANE_DATABASE_URL leads to a pooler that shares connections between clients. Connect directly, or use session pooling (in PgBouncer, pool_mode = session).',
  );
}

async function backendOf(connection: Connection): Promise<number | undefined> {
  return (await connection.query<{ pid: number }>('SELECT pg_backend_pid() AS pid')).rows[0]?.pid;
}

// Looks first, because IF NOT EXISTS still needs the right to create schemas.
async function createSchema(session: QueryRunner): Promise<void> {
  const found = (await session.query('SELECT FROM pg_namespace WHERE nspname = $1', [SCHEMA])) as unknown[];
  if (found.length === 0) await session.createSchema(SCHEMA);
}

async function refuseNewerSchema(session: QueryRunner, known: Migration[]): Promise<void> {
  if (!(await session.hasTable(`${SCHEMA}.migrations`))) return;
  const applied = (await session.query('SELECT name FROM hooklane.migrations')) as { name: string }[];
  const unknown = applied.find(({ name }) => !known.some((migration) => migration.name === name));
  if (unknown) {
    throw new StartUpError(
      `The database was migrated by a newer Hooklane (${unknown.name}). Run that release or a later one.`,
    );
  }
}
