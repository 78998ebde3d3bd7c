import fs from 'node:fs';
import path from 'node:path';
import type { Writable } from 'node:stream';
import { messageOf } from '../../core/problems/message-of.js';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { backUp } from '../../infrastructure/backup/back-up.js';
import type { Manifest } from '../../infrastructure/backup/manifest.js';
import { syncDirectory } from '../../infrastructure/config/data-dir.js';
import { readVariables } from '../../infrastructure/config/variables.js';
import { keyFileIn } from './key-file.js';
import { withDatabase } from './with-database.js';

type Write = (output: Writable) => Promise<Manifest>;

export async function backupCommand(file: string): Promise<void> {
  // Not readSettings, which would ask for the encryption key: whoever takes backups need not have it.
  const variables = readVariables(process.env);
  const place = { dataDir: path.resolve(variables.HOOKLANE_DATA_DIR), databaseUrl: variables.HOOKLANE_DATABASE_URL };
  const write: Write = (output) =>
    withDatabase(place, { purpose: 'back up', existing: true, shared: true, onlyReads: true }, ({ source }) =>
      backUp(source, output),
    );
  const { takenAt } = await (file === '-' ? toStandardOutput(write) : toFile(file, write));

  const generated = place.databaseUrl === undefined && variables.HOOKLANE_ENCRYPTION_KEY === undefined;
  console.error(`Backed up the data as of ${new Date(takenAt).toISOString()}.`);
  console.error(
    `A restore also needs the encryption key, which is not in the backup: keep ${generated ? keyFileIn(place.dataDir) : 'HOOKLANE_ENCRYPTION_KEY'} too.`,
  );
}

function toStandardOutput(write: Write): Promise<Manifest> {
  if (process.stdout.isTTY) throw new StartUpError('A backup is not text. Redirect the output, or name a file.');
  return write(process.stdout);
}

/** The file gets its name only once it is whole and on disk. */
async function toFile(file: string, write: Write): Promise<Manifest> {
  if (fs.existsSync(file)) throw new StartUpError(`${file} exists already. Name a new file.`);
  const draft = `${file}.${process.pid}.partial`;
  const output = fs.createWriteStream(draft, { fd: create(draft), flush: true });
  try {
    const manifest = await write(output);
    fs.renameSync(draft, file);
    syncDirectory(path.dirname(file));
    return manifest;
  } finally {
    output.destroy();
    fs.rmSync(draft, { force: true });
  }
}

function create(file: string): number {
  try {
    // It holds every tenant's payloads.
    return fs.openSync(file, 'wx', 0o600);
  } catch (error) {
    throw new StartUpError(`Cannot write in ${path.dirname(file)} (${messageOf(error)}). Name another place.`);
  }
}
