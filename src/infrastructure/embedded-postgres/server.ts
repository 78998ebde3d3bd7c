// Starts, finds and stops the server of one cluster.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import pg from 'pg';
import { seconds } from '../../core/time/duration.js';
import { listenSettings, urlOf, type ListenAddress } from './address.js';
import { errorLineIn, runBinary, type PostgresBinaries } from './binaries.js';
import { forgetDeadServer, passwordOf } from './cluster.js';
import { postgresqlConf } from './configuration.js';
import { writeFileFor } from './os-account.js';

/** How a server was started. It is kept on disk, for whoever finds that server running. */
export interface LaunchRecord {
  clusterDir: string;
  address: ListenAddress;
  programs: PostgresBinaries;
  settings: Record<string, string>;
  version: string;
}

// Beside the cluster and not in it: root acts on this file, so PostgreSQL's account must not be able to write it.
const LAUNCH_FILE = '../postgres-launch.json';
const LOG_FILE = 'postgres.log';
// Replaying a full log after a crash, or writing the last checkpoint, can take minutes on a slow disk.
const WAIT = ['--wait', '--timeout=900', '--silent'];
// The children of a killed server end as soon as they finish their statement.
const ORPHAN_PATIENCE = seconds(30);
const ORPHAN_POLL = 200;
// A local server that has not answered by then is stopped or swamped.
const ANSWER_TIMEOUT = seconds(10);
const CANNOT_CONNECT_NOW = '57P03';
const TOO_MANY_CONNECTIONS = '53300';

export function lastLaunch(clusterDir: string): LaunchRecord | undefined {
  try {
    const record = fs.readFileSync(path.join(clusterDir, LAUNCH_FILE), 'utf8');
    const { identity, ...launch } = JSON.parse(record) as LaunchRecord & { identity: string };
    return identity === identityOf(clusterDir) ? { ...launch, clusterDir } : undefined;
  } catch {
    return undefined;
  }
}

/** The same when a directory is moved or mounted elsewhere, and different for a copy, whose server is not ours. */
function identityOf(directory: string): string {
  const { dev, ino } = fs.statSync(directory, { bigint: true });
  return [dev, ino].join(':');
}

export function urlFor({ address, clusterDir }: LaunchRecord): string {
  return urlOf(address, clusterDir, passwordOf(clusterDir));
}

function serverPid(clusterDir: string): number | undefined {
  try {
    return parseInt(fs.readFileSync(path.join(clusterDir, 'postmaster.pid'), 'utf8')) || undefined;
  } catch (error) {
    if (isAbsence(error)) return undefined;
    throw error;
  }
}

/** Whether the server's process id is that of a live process here. Only Linux also tells whether that is PostgreSQL. */
export function hasProcess(clusterDir: string): boolean {
  const pid = serverPid(clusterDir);
  if (!pid) return false;
  try {
    if (process.platform !== 'linux') return process.kill(pid, 0);
    // In a container whose first process reaps no orphans, a dead server stays a zombie (Z).
    return /^\d+ \(postgres\) [^Z]/.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch (error) {
    // Other failures, such as having no file descriptor to spare, say nothing about the server.
    return !isAbsence(error);
  }
}

function isAbsence(error: unknown): boolean {
  return ['ENOENT', 'ESRCH', 'ECONNREFUSED'].includes((error as NodeJS.ErrnoException).code ?? '');
}

/** Asks the server itself, because a process id may since have gone to another process. */
export async function stateOf(launch: LaunchRecord): Promise<'ready' | 'busy' | 'down'> {
  if (!serverPid(launch.clusterDir)) return 'down';
  const client = new pg.Client({ connectionString: urlFor(launch), connectionTimeoutMillis: ANSWER_TIMEOUT });
  client.on('error', () => undefined); // Only whether it connects matters.
  try {
    await client.connect();
    return 'ready';
  } catch (error) {
    // Whatever is behind the socket is this cluster's server, but a port may have gone to another program.
    if (launch.address === 'socket') return isAbsence(error) ? 'down' : 'busy';
    const { code } = error as { code?: string };
    return code === CANNOT_CONNECT_NOW || code === TOO_MANY_CONNECTIONS ? 'busy' : 'down';
  } finally {
    await client.end();
  }
}

export async function startServer(launch: LaunchRecord): Promise<void> {
  const { clusterDir, programs, address, settings } = launch;
  const write = (name: string, text: string): void => writeFileFor(programs.account, path.join(clusterDir, name), text);
  write('postgresql.conf', postgresqlConf({ ...settings, ...listenSettings(address) }));
  const record = JSON.stringify({ ...launch, identity: identityOf(clusterDir) });
  writeFileFor(undefined, path.join(clusterDir, LAUNCH_FILE), record);
  const log = path.join(clusterDir, LOG_FILE);
  if (fs.existsSync(log)) fs.renameSync(log, `${log}.previous`);

  const deadline = Date.now() + ORPHAN_PATIENCE;
  for (;;) {
    forgetDeadServer(clusterDir, programs.account);
    write(LOG_FILE, '');
    try {
      await runBinary(programs, 'pg_ctl', ['start', `--log=${LOG_FILE}`, ...WAIT], clusterDir);
      return;
    } catch (cause) {
      const complaint = errorLineIn(fs.readFileSync(log, 'utf8'));
      if (!complaint) throw cause;
      if (!complaint.includes('is still in use') || Date.now() > deadline) {
        throw new Error(`${complaint}; more in ${log}`, { cause });
      }
    }
    await pause(ORPHAN_POLL);
  }
}

/** Ends open sessions and writes a checkpoint. A server that is already gone is left at that. */
export async function stopServer(launch: LaunchRecord): Promise<void> {
  if ((await stateOf(launch)) === 'down') return;
  try {
    await runBinary(launch.programs, 'pg_ctl', ['stop', '--mode=fast', ...WAIT], launch.clusterDir);
  } catch (error) {
    if ((await stateOf(launch)) !== 'down') throw error;
  }
}
