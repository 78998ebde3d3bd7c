import { randomBytes, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { messageOf } from '../../core/problems/message-of.js';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { adminKey, ENCRYPTION_KEY_BYTES, encryptionKey, type SettingParser } from './values.js';

// 192 bits cannot be guessed.
const ADMIN_KEY_BYTES = 24;

/** The key in the file `admin-key`, which the first call creates. */
export function generatedAdminKey(dataDir: string): string {
  return keyIn(dataDir, 'admin-key', {
    schema: adminKey,
    fresh: `hl_admin_${randomBytes(ADMIN_KEY_BYTES).toString('hex')}`,
    cure: 'Delete the file to get a new key.',
  });
}

/** The key in the file `encryption-key`, which the first call creates. */
export function generatedEncryptionKey(dataDir: string): Buffer {
  return keyIn(dataDir, 'encryption-key', {
    schema: encryptionKey,
    fresh: randomBytes(ENCRYPTION_KEY_BYTES).toString('base64'),
    cure: 'Restore the file from a backup: stored secrets cannot be read without it.',
  });
}

/** A directory that is already there keeps its permissions. */
export function createDataDir(dataDir: string): void {
  try {
    fs.mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    fs.accessSync(dataDir, fs.constants.W_OK | fs.constants.X_OK);
  } catch (error) {
    throw unusableDataDir(dataDir, error);
  }
}

export function unusableDataDir(dataDir: string, cause: unknown): StartUpError {
  return new StartUpError(
    `Cannot use the data directory ${dataDir} (${messageOf(cause)}). Set HOOKLANE_DATA_DIR to a directory that this user can read and write.`,
    { cause },
  );
}

function keyIn<T>(dataDir: string, name: string, key: { schema: SettingParser<T>; fresh: string; cure: string }): T {
  const file = path.join(dataDir, name);
  const { data, success } = key.schema.safeParse(decode(readOrCreate(file, `${key.fresh}\n`)).trim());
  if (!success) throw new StartUpError(`${file} does not hold a valid key. ${key.cure}`);
  return data;
}

function readOrCreate(file: string, content: string): Buffer {
  try {
    if (!fs.existsSync(file)) createOnce(file, content);
    return fs.readFileSync(file);
  } catch (error) {
    throw error instanceof StartUpError ? error : unusableDataDir(path.dirname(file), error);
  }
}

/** The file appears whole or not at all. Unlike a rename, a link never replaces the key of a process that came first. */
function createOnce(file: string, content: string): void {
  createDataDir(path.dirname(file));
  const draft = `${file}.${randomUUID()}`;
  try {
    fs.writeFileSync(draft, content, { mode: 0o600, flush: true });
    fs.linkSync(draft, file);
  } catch (error) {
    if (!fs.existsSync(file)) throw error;
  } finally {
    fs.rmSync(draft, { force: true });
  }
  syncDirectory(path.dirname(file));
}

/** Makes a new name in the directory survive a power cut. Windows has no such call. */
export function syncDirectory(directory: string): void {
  if (process.platform === 'win32') return;
  const descriptor = fs.openSync(directory, 'r');
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Windows PowerShell writes UTF-16 when its output is redirected to a file. */
function decode(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2);
  return new TextDecoder({ fffe: 'utf-16le', feff: 'utf-16be' }[mark] ?? 'utf-8').decode(bytes);
}
