import 'reflect-metadata';
import path from 'node:path';
import { readVariables } from '../infrastructure/config/variables.js';
import { runningEmbeddedUrl, startEmbeddedPostgres } from '../infrastructure/embedded-postgres/embedded-postgres.js';
import { ConnectionSource } from '../infrastructure/database/connection-source.js';
import { migrate } from '../infrastructure/database/migrate.js';
import { runningServerUrl } from './local-server.js';

/** Migrates the database that `serve` would use, and returns the names of the migrations that ran. */
export async function migrateDatabase(): Promise<string[]> {
  // Not `readSettings`: a job that only migrates should not need the encryption key.
  const { HOOKLANE_DATABASE_URL: externalUrl, HOOKLANE_DATA_DIR } = readVariables(process.env);
  const dataDir = path.resolve(HOOKLANE_DATA_DIR);
  const runningUrl = externalUrl ?? (runningServerUrl(dataDir) && (await runningEmbeddedUrl(dataDir)));
  if (runningUrl) return migrate(new ConnectionSource(runningUrl));
  const { url, stop } = await startEmbeddedPostgres(dataDir);
  return migrate(new ConnectionSource(url)).finally(stop);
}
