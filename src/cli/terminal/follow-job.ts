import { setTimeout as pause } from 'node:timers/promises';
import { CommandError, userMessageFor } from '../failure.js';
import { abortOnInterrupt } from '../interruption.js';
import { Progress } from './progress.js';

// Smooth enough for a bar, and nothing to the server.
const POLL_INTERVAL = 250;

interface ScanningJob {
  id: string;
  status: string;
  total: number | null;
  scanned: number;
}

/** Shows the progress of a job that the server runs, and returns the job once it has ended. */
export async function followJob<Job extends ScanningJob>(
  kind: 'replay' | 'erasure',
  begun: Job,
  read: (signal: AbortSignal) => Promise<Job>,
): Promise<Job> {
  const signal = abortOnInterrupt();
  const progress = new Progress('events looked at');
  let job = begun;
  try {
    while (job.status === 'running') {
      if (job.total !== null) progress.update(job.scanned, job.total);
      await pause(POLL_INTERVAL, undefined, { signal });
      job = await read(signal);
    }
    return job;
  } catch (error) {
    const reason = signal.aborted ? 'Interrupted.' : userMessageFor(error);
    throw reason === undefined ? error : new CommandError(`${reason} The server goes on with the ${kind} ${begun.id}.`);
  } finally {
    progress.clear();
  }
}
