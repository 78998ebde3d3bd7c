import fs from 'node:fs';
import { DataSource } from 'typeorm';
import { messageOf } from '../../core/problems/message-of.js';
import { StartUpError } from '../../core/problems/start-up-error.js';
import type { Settings } from '../../infrastructure/config/settings.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { ConnectionSource } from '../../infrastructure/database/connection-source.js';
import { SCHEMA } from '../../infrastructure/database/connection.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { PubSub } from '../../infrastructure/database/pub-sub.service.js';
import { MAINTENANCE } from '../../infrastructure/database/session-settings.js';
import { clusterDirIn, clusterExists } from '../../infrastructure/embedded-postgres/cluster.js';
import { runningEmbeddedUrl, startEmbeddedPostgres } from '../../infrastructure/embedded-postgres/embedded-postgres.js';
import { Log } from '../../infrastructure/observability/log.js';

/** The database that a command works on. */
export interface CommandDatabase {
  source: DataSource;
  database: Database;
}

interface Need {
  /** Completes "Cannot …". */
  purpose: string;
  /** Whether Hooklane must have run on it before. */
  existing: boolean;
  /** Whether an embedded database may be in use by a server. */
  shared: boolean;
  /** Whether a standby will do. */
  onlyReads?: boolean;
}

type Place = Pick<Settings, 'dataDir' | 'databaseUrl'>;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** Runs `work` on the server's database. An embedded one that is not running is started, and stopped afterwards. */
export async function withDatabase<Result>(
  place: Place,
  need: Need,
  work: (store: CommandDatabase) => Promise<Result>,
): Promise<Result> {
  const { url, stop } = await reach(place, need);
  const connections = new ConnectionSource(url, { onlyReads: need.onlyReads });
  const source = new DataSource({ type: 'postgres', schema: SCHEMA, extra: connections.poolOptions(MAINTENANCE) });
  const where = place.databaseUrl === undefined ? place.dataDir : connections.description;
  let closed: Promise<void> | undefined;
  const close = (): Promise<void> | undefined => (source.isInitialized ? (closed ??= source.destroy()) : closed);
  // Closing the connections fails the work, which then cleans up as after any failure.
  const interrupt = (): void => void close();
  try {
    await connections.open();
    await source.initialize();
    for (const signal of SIGNALS) process.once(signal, interrupt);
    const database = new Database(source, new PubSub(connections, new Clock(), new Log('silent')));
    const migrated = await database.run(`SELECT WHERE to_regclass('hooklane.migrations') IS NOT NULL`);
    if (need.existing && migrated.length === 0) throw nothingAt(where);
    return await work({ source, database });
  } catch (error) {
    if (error instanceof StartUpError) throw error;
    throw new StartUpError(
      `Cannot ${need.purpose} the database at ${where}: ${closed ? 'interrupted' : messageOf(error)}.`,
    );
  } finally {
    await close();
    await stop?.();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

async function reach(
  { dataDir, databaseUrl }: Place,
  need: Need,
): Promise<{ url: string; stop?: () => Promise<void> }> {
  const running = databaseUrl ?? (need.shared ? await runningEmbeddedUrl(dataDir) : undefined);
  if (running !== undefined) return { url: running };
  if (need.existing && !(fs.existsSync(dataDir) && clusterExists(clusterDirIn(dataDir)))) throw nothingAt(dataDir);
  return startEmbeddedPostgres(dataDir);
}

function nothingAt(where: string): StartUpError {
  return new StartUpError(
    `Hooklane has no data at ${where}. Set HOOKLANE_DATA_DIR or HOOKLANE_DATABASE_URL as it is set for the server.`,
  );
}
