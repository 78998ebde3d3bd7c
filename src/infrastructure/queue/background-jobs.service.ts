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
  /**
   * `stopping` is aborted when the process shuts down: save progress and return. A long run awaits `nextTurn` between
   * its steps, or else returns after a few seconds, so that other tenants get its slot.
   */
  run(id: string, stopping: AbortSignal, nextTurn: () => Promise<void>): Promise<void>;
  /**
   * SQL for the ids that need a run, each followed by its `tenant_id` if it is a tenant's work. The sweep asks every
   * second or so, which also retries a run that threw. It takes a bounded number of ids, from tenants in turn.
   */
  readonly overdue?: string;
  /** How many may run at once in a process. */
  readonly slots?: number;
  /** Runs it on a schedule, by the database's clock, once among all workers. */
  readonly everyMs?: number;
}

export interface BackgroundJobData {
  id: string;
  /** Whose turn it takes. Jobs that name no tenant share one turn. */
  tenantId?: string;
}

/** The same for the same work, which is how the queue keeps one job for it. It may not hold a colon. */
export const jobIdOf = (name: string, id: string): string => `${name}-${encodeURIComponent(id)}`;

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
  enqueue(name: string, id: string, tenantId?: string): Promise<void> {
    return this.sender.send(name, { id, tenantId }, { jobId: jobIdOf(name, id) });
  }

  /** Never rejects. */
  removeLeftover(jobId: string): Promise<void> {
    return this.sender.removeLeftover(jobId);
  }
}
