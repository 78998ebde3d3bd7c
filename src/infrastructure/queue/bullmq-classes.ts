// BullMQ's queue and worker, changed so that they neither spin nor hang while their store is in trouble.
import { type Job, Queue, Worker } from 'bullmq';
import { seconds } from '../../core/time/duration.js';
import { LONGEST_BLOCK, RETRY_DELAY, withTimeout } from './queues.js';

// While Redis is away its client waits for it even to say goodbye, which would keep the process from ever stopping.
const giveUp = (): undefined => undefined;

export class BoundedQueue extends Queue {
  override close(): Promise<void> {
    return withTimeout(super.close()).catch(giveUp);
  }
}

export class BoundedWorker extends Worker {
  private closure: Promise<void> | undefined;

  // Only a connection tells which names the keys have.
  override async run(): Promise<void> {
    await this.waitUntilReady();
    await super.run();
  }

  override close(force?: boolean): Promise<void> {
    return (this.closure ??= withTimeout(super.close(force)).catch(giveUp));
  }

  /** Applies to the first wait after a failure. */
  override get maximumBlockTimeout(): number {
    return LONGEST_BLOCK / seconds(1);
  }

  /** The default applies after a failure to wait for a job, and would be a tenth of a second. */
  override delay(milliseconds = RETRY_DELAY, abortController?: Parameters<Worker['delay']>[1]): Promise<void> {
    return super.delay(milliseconds, abortController);
  }

  // BullMQ asks again at once after any error that the store itself gives, such as being out of memory.
  protected override async moveToActive(token: string, name?: string): Promise<Job> {
    try {
      return await super.moveToActive(token, name);
    } catch (error) {
      if (!this.closing) await this.delay();
      throw error;
    }
  }
}
