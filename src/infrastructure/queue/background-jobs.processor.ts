import { Processor } from '@nestjs/bullmq';
import type { OnApplicationBootstrap, OnModuleDestroy } from '@nestjs/common';
import type { Job } from 'bullmq';
import { HotPool } from '../database/hot-pool.service.js';
import type { Statement } from '../database/sql.js';
import { Log } from '../observability/log.js';
import { Repeater } from '../observability/periodic-task.js';
import { Shutdown } from '../observability/shutdown.js';
import { seconds } from '../../core/time/duration.js';
import { type Chore, type ChoreJob, Chores } from './background-jobs.service.js';
import { JobProcessor, WORKER_OPTIONS } from './base.processor.js';
import { CHORES_QUEUE } from './queues.js';

const SWEEP_INTERVAL = seconds(1);
const SCHEDULED = 'scheduled';

/** Runs chores, and sweeps for those that no job names. */
@Processor(CHORES_QUEUE, { ...WORKER_OPTIONS, concurrency: 8 })
export class ChoresProcessor extends JobProcessor implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly sweeper: Repeater;
  private readonly running = new Set<Promise<void>>();
  private findDue: Statement | undefined;

  constructor(
    private readonly chores: Chores,
    private readonly pool: HotPool,
    private readonly shutdown: Shutdown,
    log: Log,
  ) {
    super(log);
    this.sweeper = new Repeater('Sweeping for background work', SWEEP_INTERVAL, log, () => this.sweep());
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

  process(job: Job<ChoreJob>): Promise<void> {
    const run = this.run(job);
    this.running.add(run);
    return run.finally(() => this.running.delete(run));
  }

  private async run({ name, data }: Job<ChoreJob>): Promise<void> {
    const chore = this.chores.registered.get(name);
    if (!chore) return;
    try {
      await chore.run(data.id, this.shutdown.signal);
      if (chore.everyMs !== undefined && data.id === SCHEDULED && !this.shutdown.begun) {
        await this.schedule(name, chore.everyMs);
      }
    } catch (error) {
      this.log.trouble(`The ${name} job`, error);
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
    this.findDue ??= findDueChores([...this.chores.registered.values()]);
    for (const { name, id } of await this.pool.run<{ name: string; id: string }>(this.findDue)) {
      await this.chores.enqueue(name, id);
    }
  }
}

/** One statement for all chores, as an idle worker runs it every second. */
function findDueChores(chores: Chore[]): Statement {
  const resting = (name: string): string =>
    `SELECT FROM hooklane.schedules WHERE name = '${name}' AND due_at > hooklane.now()`;
  const parts = chores.flatMap(({ name, overdue, everyMs }) => [
    ...(overdue === undefined ? [] : [`SELECT '${name}' AS name, id FROM (${overdue}) AS overdue(id)`]),
    ...(everyMs === undefined
      ? []
      : [`SELECT '${name}' AS name, '${SCHEDULED}' AS id WHERE NOT EXISTS (${resting(name)})`]),
  ]);
  return { name: 'find-due-chores', text: parts.join(' UNION ALL ') };
}
