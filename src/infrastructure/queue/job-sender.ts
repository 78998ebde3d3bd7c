import { setTimeout as pause } from 'node:timers/promises';
import type { JobsOptions, Queue } from 'bullmq';
import type { Log } from '../observability/log.js';
import { RETRY_DELAY, withTimeout } from './queues.js';

// Finished jobs are not kept, so one that is in none of the queue's lists, or is finished, is a leftover.
const LEFTOVER_STATES = new Set(['unknown', 'completed', 'failed']);

/** Adds jobs without ever failing its caller: the sweep makes up for one that is lost. */
export class JobSender<Data> {
  /** Set while a command is stuck and for a moment after it fails, so that an outage neither piles up nor spins. */
  private suspended = false;

  constructor(
    private readonly queue: Queue,
    private readonly log: Log,
  ) {
    queue.on('error', (error) => log.warnThrottled('Reaching the queue', error));
  }

  send(name: string, data: Data, options?: JobsOptions): Promise<void> {
    return this.attempt(() => this.queue.add(name, data, options));
  }

  /** Frees the id of a job that Redis has half lost, by evicting a key. No worker would ever get that job. */
  removeLeftover(jobId: string): Promise<void> {
    return this.attempt(async () => {
      if (LEFTOVER_STATES.has(await this.queue.getJobState(jobId))) await this.queue.remove(jobId);
    });
  }

  private async attempt(command: () => Promise<unknown>): Promise<void> {
    if (this.suspended) return;
    // Only a connection tells which names the keys have.
    const answer = this.queue.waitUntilReady().then(command);
    try {
      await withTimeout(answer);
    } catch (error) {
      this.log.warnThrottled('Reaching the queue', error);
      this.suspended = true;
      void Promise.allSettled([answer, pause(RETRY_DELAY)]).then(() => (this.suspended = false));
    }
  }
}
