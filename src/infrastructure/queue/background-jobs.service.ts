import { InjectQueue } from '@nestjs/bullmq';
import { Injectable } from '@nestjs/common';
import type { Queue } from 'bullmq';
import { Log } from '../observability/log.js';
import { JobSender } from './job-sender.js';
import { BACKGROUND_JOBS_QUEUE } from './queues.js';

/**
 * A kind of background job. What is to be done is recorded in PostgreSQL, and the job only names it. A job may be
 * lost, or run twice, so `run` reads what is left and does that.
 */
export interface BackgroundJob {
  readonly name: string;
  /** `stopping` is aborted when the process shuts down: save progress and return. */
  run(id: string, stopping: AbortSignal): Promise<void>;
  /** SQL for the ids that need a run. The sweep asks every second or so, which also retries a run that threw. */
  readonly overdue?: string;
  /** Runs it on a schedule, by the database's clock, once among all workers. */
  readonly everyMs?: number;
}

export interface BackgroundJobData {
  id: string;
}

@Injectable()
export class BackgroundJobsService {
  readonly registered = new Map<string, BackgroundJob>();
  private readonly sender: JobSender<BackgroundJobData>;

  constructor(@InjectQueue(BACKGROUND_JOBS_QUEUE) queue: Queue, log: Log) {
    this.sender = new JobSender(queue, log);
  }

  register(job: BackgroundJob): void {
    this.registered.set(job.name, job);
  }

  /** Does nothing if the same job is already waiting or running. Never rejects. */
  enqueue(name: string, id: string): Promise<void> {
    // A job id may not hold a colon.
    return this.sender.send(name, { id }, { jobId: `${name}-${encodeURIComponent(id)}` });
  }
}
