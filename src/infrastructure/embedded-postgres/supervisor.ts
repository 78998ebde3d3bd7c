import { setTimeout as pause } from 'node:timers/promises';
import { messageOf } from '../../core/problems/message-of.js';
import { hours, seconds } from '../../core/time/duration.js';
import { keepCopyFresh } from './installation.js';
import { hasProcess, startServer, type LaunchRecord } from './server.js';

// A look costs two small file reads.
const LOOK_INTERVAL = seconds(1);
// What stops a start, such as a full disk, takes a while to go away.
const RETRY_INTERVAL = seconds(10);
// Cleaners of temporary directories remove what has not been touched for days.
const FRESHEN_INTERVAL = hours(6);

/**
 * Starts the server again whenever it dies, for example when the kernel is out of memory. Nobody else would: the
 * operator looks after Hooklane alone. Returns a function that ends the supervision.
 */
export function supervise(launch: LaunchRecord): () => Promise<void> {
  const ended = new AbortController();
  const watching = watch(launch, ended.signal);
  return () => {
    ended.abort();
    return watching;
  };
}

async function watch(launch: LaunchRecord, signal: AbortSignal): Promise<void> {
  let interval = LOOK_INTERVAL;
  let freshenAt = 0;
  while (await pause(interval, true, { signal, ref: false }).catch(() => false)) {
    try {
      if (!hasProcess(launch.clusterDir)) {
        await startServer(launch);
        process.emitWarning(
          `The embedded PostgreSQL had stopped, and was started again. Its log is in ${launch.clusterDir}.`,
        );
      }
      if (Date.now() >= freshenAt) {
        freshenAt = Date.now() + FRESHEN_INTERVAL;
        keepCopyFresh(launch.programs.home);
      }
      interval = LOOK_INTERVAL;
    } catch (error) {
      process.emitWarning(`The embedded PostgreSQL could not be kept running (${messageOf(error)}).`);
      interval = RETRY_INTERVAL;
    }
  }
}
