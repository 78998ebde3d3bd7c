// The cluster is PostgreSQL's own directory, inside Hooklane's data directory.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { syncDirectory } from '../config/data-dir.js';
import { USER } from './address.js';
import { runBinary, type PostgresBinaries } from './binaries.js';
import { chownToAccount, writeFileFor, type OsAccount } from './os-account.js';

const PASSWORD_FILE = 'hooklane-password';
// 192 bits cannot be guessed.
const PASSWORD_BYTES = 24;
const DRAFT_PREFIX = 'postgres-draft-';
// Without these, a machine with no LANG gets SQL_ASCII, and the order of text changes with the system's libraries.
const LOCALE = ['--encoding=UTF8', '--locale=C', '--locale-provider=builtin', '--builtin-locale=C.UTF-8'];

export function clusterDirIn(dataDir: string): string {
  return path.join(fs.realpathSync(dataDir), 'postgres');
}

export function passwordOf(clusterDir: string): string {
  return fs.readFileSync(path.join(clusterDir, PASSWORD_FILE), 'utf8').trim();
}

export function clusterExists(clusterDir: string): boolean {
  return fs.existsSync(clusterDir) && fs.readdirSync(clusterDir).length > 0;
}

/** Builds the cluster under another name, so that one that has its real name is always complete. */
export async function createCluster(clusterDir: string, programs: PostgresBinaries, durable: boolean): Promise<void> {
  const dataDir = path.dirname(clusterDir);
  for (const name of fs.readdirSync(dataDir).filter((entry) => entry.startsWith(DRAFT_PREFIX))) {
    // An initdb that outlived its Hooklane may still be adding files.
    fs.rmSync(path.join(dataDir, name), { recursive: true, force: true, maxRetries: 5 });
  }
  const draft = fs.mkdtempSync(path.join(dataDir, DRAFT_PREFIX));
  try {
    // initdb wants an empty directory, so the password waits beside it.
    const [cluster, password] = [path.join(draft, 'cluster'), path.join(draft, PASSWORD_FILE)];
    fs.mkdirSync(cluster, { mode: 0o700 });
    fs.writeFileSync(password, randomBytes(PASSWORD_BYTES).toString('hex'), { mode: 0o600, flush: true });
    chownToAccount(draft, programs.account);
    const access = [`--username=${USER}`, `--pwfile=../${PASSWORD_FILE}`, '--auth=scram-sha-256'];
    await runBinary(programs, 'initdb', [...access, ...LOCALE, ...(durable ? [] : ['--no-sync'])], cluster);
    fs.renameSync(password, path.join(cluster, PASSWORD_FILE));
    syncDirectory(cluster);
    fs.renameSync(cluster, clusterDir);
    syncDirectory(dataDir);
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
}

/** Refuses a cluster that these programs cannot open, and repairs what copying one does to its owner and mode. */
export function prepareCluster(clusterDir: string, account: OsAccount | undefined, version: string): void {
  const missing = ['PG_VERSION', PASSWORD_FILE].find((name) => !fs.existsSync(path.join(clusterDir, name)));
  if (missing) {
    throw new StartUpError(
      `${clusterDir} has no ${missing}, so it is damaged or not Hooklane's. Restore it from a backup, or set HOOKLANE_DATA_DIR to another directory.`,
    );
  }
  const written = fs.readFileSync(path.join(clusterDir, 'PG_VERSION'), 'utf8').trim();
  if (!version.startsWith(`${written}.`)) {
    throw new StartUpError(
      `${clusterDir} was written by PostgreSQL ${written}, and this Hooklane embeds ${parseInt(version)}. Use the Hooklane that wrote it, or set HOOKLANE_DATA_DIR to another directory.`,
    );
  }
  if (fs.statSync(clusterDir).uid !== account?.uid) chownToAccount(clusterDir, account);
  fs.chmodSync(clusterDir, 0o700);
}

// Above any real process id.
const NO_PROCESS = String(2 ** 31 - 1);

/**
 * PostgreSQL takes any process with its predecessor's id for that predecessor, and after a reboot or in a new container
 * there often is one. The rest of the file stays: by it PostgreSQL notices old processes that still use its memory.
 */
export function forgetDeadServer(clusterDir: string, account: OsAccount | undefined): void {
  const file = path.join(clusterDir, 'postmaster.pid');
  if (fs.existsSync(file)) writeFileFor(account, file, fs.readFileSync(file, 'utf8').replace(/^.*/, NO_PROCESS));
  for (const name of fs.readdirSync(clusterDir).filter((entry) => /^\.s\.PGSQL\..*\.lock$/.test(entry))) {
    fs.rmSync(path.join(clusterDir, name));
  }
}
