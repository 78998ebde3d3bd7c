import { OnWorkerEvent, WorkerHost } from '@nestjs/bullmq';
import type { BeforeApplicationShutdown } from '@nestjs/common';
import type { WorkerOptions } from 'bullmq';
import { seconds } from '../../core/time/duration.js';
import type { Log } from '../observability/log.js';
import { LONGEST_BLOCK, RETRY_DELAY } from './queues.js';

export const WORKER_OPTIONS: Partial<WorkerOptions> = {
  // A job whose worker has died, or whose end a failover has lost, runs again within a lock and two checks: 10 s.
  lockDuration: seconds(6),
  stalledInterval: seconds(2),
  runRetryDelay: RETRY_DELAY,
  drainDelay: LONGEST_BLOCK / seconds(1),
  // For a job whose own options Redis has evicted.
  removeOnComplete: { count: 0 },
  removeOnFail: { count: 0 },
};

export abstract class BaseProcessor extends WorkerHost implements BeforeApplicationShutdown {
  constructor(protected readonly log: Log) {
    super();
  }

  @OnWorkerEvent('error')
  onError(error: Error): void {
    this.log.warnThrottled('Reaching the queue', error);
  }

  // Before the pools close, so that running jobs still have the database.
  async beforeApplicationShutdown(): Promise<void> {
    await this.worker.close();
  }
}
