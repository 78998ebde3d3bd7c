import { Processor } from '@nestjs/bullmq';
import type { OnApplicationBootstrap, OnModuleDestroy } from '@nestjs/common';
import type { Job } from 'bullmq';
import { seconds } from '../../core/time/duration.js';
import { HotPool } from '../database/hot-pool.service.js';
import type { Statement } from '../database/sql.js';
import { Log } from '../observability/log.js';
import { PeriodicTask } from '../observability/periodic-task.js';
import { Shutdown } from '../observability/shutdown.js';
import { type BackgroundJob, type BackgroundJobData, BackgroundJobsService } from './background-jobs.service.js';
import { BaseProcessor, WORKER_OPTIONS } from './base.processor.js';
import { BACKGROUND_JOBS_QUEUE } from './queues.js';

const SWEEP_INTERVAL = seconds(1);
const SCHEDULED = 'scheduled';

/** Runs background jobs, and regularly queues those that PostgreSQL says are due. */
@Processor(BACKGROUND_JOBS_QUEUE, { ...WORKER_OPTIONS, concurrency: 8 })
export class BackgroundJobsProcessor extends BaseProcessor implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly sweeper: PeriodicTask;
  private readonly running = new Set<Promise<void>>();
  private findDue: Statement | undefined;

  constructor(
    private readonly jobs: BackgroundJobsService,
    private readonly pool: HotPool,
    private readonly shutdown: Shutdown,
    log: Log,
  ) {
    super(log);
    this.sweeper = new PeriodicTask('Sweeping for background work', SWEEP_INTERVAL, log, () => this.sweep());
  }

  onApplicationBootstrap(): void {
    this.sweeper.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.sweeper.stop();
  }

  // Closing the queue waits only a moment, and an email that is cut off would be sent twice.
  override async beforeApplicationShutdown(): Promise<void> {
    await super.beforeApplicationShutdown();
    await Promise.allSettled(this.running);
  }

  process(job: Job<BackgroundJobData>): Promise<void> {
    const run = this.run(job);
    this.running.add(run);
    return run.finally(() => this.running.delete(run));
  }

  private async run({ name, data }: Job<BackgroundJobData>): Promise<void> {
    const backgroundJob = this.jobs.registered.get(name);
    if (!backgroundJob) return;
    try {
      await backgroundJob.run(data.id, this.shutdown.signal);
      if (backgroundJob.everyMs !== undefined && data.id === SCHEDULED && !this.shutdown.begun) {
        await this.schedule(name, backgroundJob.everyMs);
      }
    } catch (error) {
      this.log.warnThrottled(`The ${name} job`, error);
      throw error;
    }
  }

  private async schedule(name: string, everyMs: number): Promise<void> {
    await this.pool.run(
      `INSERT INTO hooklane.schedules (name, due_at) VALUES ($1, hooklane.now() + $2 * interval '1 ms')
       ON CONFLICT (name) DO UPDATE SET due_at = excluded.due_at`,
      [name, everyMs],
    );
  }

  private async sweep(): Promise<void> {
    this.findDue ??= findDueJobs([...this.jobs.registered.values()]);
    for (const { name, id } of await this.pool.run<{ name: string; id: string }>(this.findDue)) {
      await this.jobs.enqueue(name, id);
    }
  }
}

/** One statement for all kinds of job, as an idle worker runs it every second. */
function findDueJobs(jobs: BackgroundJob[]): Statement {
  const notYetDue = (name: string): string =>
    `SELECT FROM hooklane.schedules WHERE name = '${name}' AND due_at > hooklane.now()`;
  const parts = jobs.flatMap(({ name, overdue, everyMs }) => [
    ...(overdue === undefined ? [] : [`SELECT '${name}' AS name, id FROM (${overdue}) AS overdue(id)`]),
    ...(everyMs === undefined
      ? []
      : [`SELECT '${name}' AS name, '${SCHEDULED}' AS id WHERE NOT EXISTS (${notYetDue(name)})`]),
  ]);
  return { name: 'find-due-jobs', text: parts.join(' UNION ALL ') };
}
