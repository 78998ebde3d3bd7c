import { Processor } from '@nestjs/bullmq';
import type { OnApplicationBootstrap, OnModuleDestroy } from '@nestjs/common';
import type { Job } from 'bullmq';
import { seconds } from '../../core/time/duration.js';
import { HotPool } from '../database/hot-pool.service.js';
import type { Statement } from '../database/sql.js';
import { Log } from '../observability/log.js';
import { Metrics } from '../observability/metrics.service.js';
import { PeriodicTask } from '../observability/periodic-task.js';
import { Shutdown } from '../observability/shutdown.js';
import {
  type BackgroundJob,
  type BackgroundJobData,
  BackgroundJobsService,
  jobIdOf,
} from './background-jobs.service.js';
import { BaseProcessor, WORKER_OPTIONS } from './base.processor.js';
import { type DueJob, findDueJobs, SCHEDULED, scheduleNextRun } from './due-jobs.sql.js';
import { JobSlots, MOST_WAITING } from './job-slots.js';
import { BACKGROUND_JOBS_QUEUE } from './queues.js';

const SWEEP_INTERVAL = seconds(1);
// Most kinds of job keep a connection of the management pool busy.
const DEFAULT_SLOTS = 2;
// BullMQ hands out jobs first come, first served. So a worker takes all that its kinds can hold, and they wait here.
const MOST_TAKEN = 10 * MOST_WAITING;

/** Runs background jobs, each kind in slots of its own, and regularly queues those that PostgreSQL says are due. */
@Processor(BACKGROUND_JOBS_QUEUE, { ...WORKER_OPTIONS, concurrency: MOST_TAKEN })
export class BackgroundJobsProcessor extends BaseProcessor implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly sweeper: PeriodicTask;
  private readonly slotsByKind = new Map<string, JobSlots>();
  /** The jobs that run or wait in this process, by id. */
  private readonly taken = new Map<string, Promise<void>>();
  private queuedByLastSweep = new Set<string>();
  private findDue: Statement | undefined;

  constructor(
    private readonly jobs: BackgroundJobsService,
    private readonly pool: HotPool,
    private readonly shutdown: Shutdown,
    private readonly metrics: Metrics,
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
    await Promise.allSettled(this.taken.values());
  }

  async process({ name, data }: Job<BackgroundJobData>): Promise<void> {
    const kind = this.jobs.registered.get(name);
    if (!kind) return;
    const { id, tenantId = '' } = data;
    const jobId = jobIdOf(name, id);
    // A queue that has lost a job's lock hands the job out again.
    if (this.taken.has(jobId)) return this.taken.get(jobId);
    const slots = this.slotsByKind.get(name) ?? new JobSlots(kind.slots ?? DEFAULT_SLOTS);
    this.slotsByKind.set(name, slots);
    if (!slots.hasRoomFor(tenantId)) return;
    const run = slots.run(tenantId, (nextTurn) => this.run(kind, id, nextTurn));
    this.taken.set(jobId, run);
    await run.finally(() => this.taken.delete(jobId));
  }

  private async run(kind: BackgroundJob, id: string, nextTurn: () => Promise<void>): Promise<void> {
    const { signal: stopping } = this.shutdown;
    if (this.shutdown.begun) return;
    try {
      await kind.run(id, stopping, nextTurn);
      if (kind.everyMs !== undefined && id === SCHEDULED && !stopping.aborted) {
        await scheduleNextRun(this.pool, kind.name, kind.everyMs);
      }
      this.metrics.backgroundJobs.inc({ kind: kind.name, outcome: 'succeeded' });
    } catch (error) {
      this.metrics.backgroundJobs.inc({ kind: kind.name, outcome: 'failed' });
      this.log.warnThrottled(`The ${kind.name} job`, error);
      throw error;
    }
  }

  private async sweep(): Promise<void> {
    this.findDue ??= findDueJobs([...this.jobs.registered.values()]);
    const queued = new Set<string>();
    for (const { name, id, tenantId } of await this.pool.run<DueJob>(this.findDue)) {
      const jobId = jobIdOf(name, id);
      if (this.taken.has(jobId) || this.shutdown.begun) continue;
      if (this.queuedByLastSweep.has(jobId)) await this.jobs.removeLeftover(jobId);
      await this.jobs.enqueue(name, id, tenantId);
      queued.add(jobId);
    }
    this.queuedByLastSweep = queued;
  }
}
