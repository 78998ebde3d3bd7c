import { OnWorkerEvent, WorkerHost } from '@nestjs/bullmq';
import type { BeforeApplicationShutdown } from '@nestjs/common';
import type { WorkerOptions } from 'bullmq';
import { seconds } from '../../core/time/duration.js';
import type { Log } from '../observability/log.js';

/** A job whose worker has died is run again in about the time that its lanes are taken over. */
export const WORKER_OPTIONS: Partial<WorkerOptions> = {
  lockDuration: seconds(15),
  stalledInterval: seconds(5),
  runRetryDelay: seconds(1),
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
