// While Redis is away its client waits for it even to say goodbye, which would keep the process from ever stopping.
import { Queue, Worker } from 'bullmq';
import { withTimeout } from './queues.js';

const giveUp = (): undefined => undefined;

export class QueueWithCloseTimeout extends Queue {
  override close(): Promise<void> {
    return withTimeout(super.close()).catch(giveUp);
  }
}

export class WorkerWithCloseTimeout extends Worker {
  private closure: Promise<void> | undefined;

  // On a Redis that it cannot use, such as one that forbids INFO, BullMQ's loop would fail without ever yielding.
  override async run(): Promise<void> {
    await this.waitUntilReady();
    await super.run();
  }

  override close(force?: boolean): Promise<void> {
    return (this.closure ??= withTimeout(super.close(force)).catch(giveUp));
  }
}
