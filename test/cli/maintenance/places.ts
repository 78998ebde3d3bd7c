import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createDatabase } from '../../support/postgres.js';
import { Server } from '../../support/server.js';
import { atEnd } from '../../support/use-server.js';
import { KEY } from './command.js';

export function scratchDir() {
  const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'hooklane-')));
  atEnd(() => fs.promises.rm(directory, { recursive: true, force: true }));
  return directory;
}

/** The settings of a new, empty database. */
export async function emptyDatabase(key = KEY) {
  const database = await createDatabase();
  atEnd(() => database.drop());
  return { HOOKLANE_DATABASE_URL: database.url, HOOKLANE_ENCRYPTION_KEY: key };
}

/** A server on its embedded PostgreSQL, with a generated encryption key. */
export function startEmbeddedServer(dataDir: string) {
  const server = new Server({ HOOKLANE_DATA_DIR: dataDir, HOOKLANE_ENCRYPTION_KEY: undefined });
  atEnd(() => server.stop());
  return server.start();
}
