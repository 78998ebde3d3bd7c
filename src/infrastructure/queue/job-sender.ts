import type { JobsOptions, Queue } from 'bullmq';
import type { Log } from '../observability/log.js';
import { withTimeout } from './queues.js';

/** Adds jobs without ever failing its caller: the sweep makes up for one that is lost. */
export class JobSender<Data> {
  /** Set while an earlier job is stuck, so that an outage does not pile up jobs in memory. */
  private stuck = false;

  constructor(
    private readonly queue: Queue,
    private readonly log: Log,
  ) {
    queue.on('error', (error) => log.warnThrottled('Reaching the queue', error));
  }

  async send(name: string, data: Data, options?: JobsOptions): Promise<void> {
    if (this.stuck) return;
    const added = this.queue.add(name, data, options);
    try {
      await withTimeout(added);
    } catch (error) {
      this.log.warnThrottled('Reaching the queue', error);
      this.stuck = true;
      const release = (): boolean => (this.stuck = false);
      added.then(release, release);
    }
  }
}
