import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../core/problems/message-of.js';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { createDataDir, unusableDataDir } from '../config/data-dir.js';
import { chooseAddress } from './address.js';
import { clusterDirIn, clusterExists, createCluster, prepareCluster } from './cluster.js';
import { dataDirInUse, lockDataDir } from './data-dir-lock.js';
import { discardCopy, installedPostgres, runnableBinaries } from './installation.js';
import { accountFor } from './os-account.js';
import { hasProcess, lastLaunch, startServer, stateOf, stopServer, urlFor, type LaunchRecord } from './server.js';
import { supervise } from './supervisor.js';

export interface EmbeddedPostgres {
  url: string;
  stop: () => Promise<void>;
}

interface Options {
  /** Listen on this port of 127.0.0.1 instead of a Unix socket. 0 picks a free one. */
  port?: number;
  /** For postgresql.conf, over Hooklane's own. */
  settings?: Record<string, string>;
}

/** Runs PostgreSQL on the data directory, which belongs to this process until `stop`. */
export async function startEmbeddedPostgres(dataDir: string, options: Options = {}): Promise<EmbeddedPostgres> {
  createDataDir(dataDir);
  let release: (() => void) | undefined;
  try {
    release = await lockDataDir(dataDir);
    const clusterDir = clusterDirIn(dataDir);
    const launch = (await adopt(dataDir, clusterDir, options)) ?? (await launchAnew(clusterDir, options));
    const url = urlFor(launch);
    const endSupervision = supervise(launch);
    let stopped: Promise<void> | undefined;
    const stop = async (): Promise<void> => {
      await endSupervision();
      await stopServer(launch);
      discardCopy(launch.programs.home);
    };
    return { url, stop: () => (stopped ??= stop().finally(release)) };
  } catch (error) {
    release?.();
    throw asStartUpError(error, dataDir);
  }
}

/** The URL of the server that is running on the data directory, whichever process started it. */
export async function runningEmbeddedUrl(dataDir: string): Promise<string | undefined> {
  const launch = fs.existsSync(dataDir) ? lastLaunch(clusterDirIn(dataDir)) : undefined;
  return launch && (await stateOf(launch)) !== 'down' ? urlFor(launch) : undefined;
}

/** Takes over a server that outlived its Hooklane. One that is not as this Hooklane would start it is stopped. */
async function adopt(dataDir: string, clusterDir: string, options: Options): Promise<LaunchRecord | undefined> {
  const launch = lastLaunch(clusterDir);
  if (!launch) return undefined;
  const state = await stateOf(launch);
  if (state !== 'down') {
    // It answers, so it runs in another container, which the claim does not reach and which ends with its Hooklane.
    if (!hasProcess(clusterDir)) throw dataDirInUse(dataDir);
    if (state === 'ready' && suits(launch, options)) return launch;
    const programs = await runnableBinaries(accountFor(clusterDir));
    await stopServer({ ...launch, programs }).finally(() => discardCopy(programs.home));
  }
  discardCopy(launch.programs.home);
  return undefined;
}

function suits(launch: LaunchRecord, { port, settings = {} }: Options): boolean {
  return (
    (port === undefined || port === launch.address) &&
    isDeepStrictEqual(Object.entries(launch.settings), Object.entries(settings)) &&
    launch.version === installedPostgres().version &&
    fs.existsSync(launch.programs.home)
  );
}

async function launchAnew(clusterDir: string, { port, settings = {} }: Options): Promise<LaunchRecord> {
  const { version } = installedPostgres();
  const programs = await runnableBinaries(accountFor(clusterDir));
  try {
    if (!clusterExists(clusterDir)) await createCluster(clusterDir, programs, settings.fsync !== 'off');
    prepareCluster(clusterDir, programs.account, version);
    const launch = { clusterDir, programs, settings, version, address: await chooseAddress(clusterDir, port) };
    await startServer(launch);
    return launch;
  } catch (error) {
    discardCopy(programs.home);
    throw error;
  }
}

function asStartUpError(error: unknown, dataDir: string): StartUpError {
  if (error instanceof StartUpError) return error;
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'EACCES' || code === 'EPERM' || code === 'EROFS') return unusableDataDir(dataDir, error);
  return new StartUpError(
    `The embedded PostgreSQL did not start (${messageOf(error)}). Put that right, or set HOOKLANE_DATABASE_URL to use your own PostgreSQL.`,
    { cause: error },
  );
}
