import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { firstIdAt, type IdPrefix } from '../../core/ids/id.js';
import { days, minutes } from '../../core/time/duration.js';
import { Log } from '../observability/log.js';
import { PeriodicTask } from '../observability/periodic-task.js';
import { Clock } from './clock.service.js';
import { Database } from './database.service.js';
import { errorCode } from './errors.js';

/** The tables that have a partition for each day (UTC), with the kind of id that places a row. */
export const PARTITIONED_TABLES = {
  events: 'evt',
  deliveries: 'evt',
  successes: 'evt',
  attempts: 'att',
} satisfies Record<string, IdPrefix>;

// Statistics would copy samples of these where erasure cannot reach, and sorting them is much of the cost of ANALYZE.
const WITHOUT_STATISTICS: Record<string, string[] | undefined> = {
  events: ['data', 'written_after'],
  successes: ['request', 'request_headers', 'response', 'written_after'],
  attempts: ['request', 'response', 'error', 'written_after'],
};

// Yesterday's too, for a process whose clock is a moment behind at midnight.
const DAYS_KEPT_READY = [-1, 0, 1, 2];
const NO_PARTITION = '23514';

export const partitionName = (table: string, time: number): string =>
  `${table}_${new Date(time).toISOString().slice(0, 10).replaceAll('-', '')}`;

/** Creates partitions before they are needed. */
@Injectable()
export class PartitionsService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly task: PeriodicTask;

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    log: Log,
  ) {
    this.task = new PeriodicTask('Creating partitions', minutes(10), log, () => this.prepare());
  }

  async onApplicationBootstrap(): Promise<void> {
    await this.prepare();
    this.task.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.task.stop();
  }

  /** Runs `write` again if it found no partition, as after a machine has slept for days. */
  async withPartitions<Result>(write: () => Promise<Result>, writtenAt: () => number[] = () => []): Promise<Result> {
    try {
      return await write();
    } catch (error) {
      if (errorCode(error) !== NO_PARTITION) throw error;
      await this.prepare(writtenAt());
      return write();
    }
  }

  private async prepare(alsoAt: readonly number[] = []): Promise<void> {
    const times = [...DAYS_KEPT_READY.map((offset) => this.clock.now() + days(offset)), ...alsoAt];
    const starts = new Set(times.map((time) => time - (time % days(1))));
    await this.database.transaction(async (transaction) => {
      await transaction.run(`SELECT pg_advisory_xact_lock(hashtext('hooklane.partitions'))`);
      const tables = await transaction.run<{ name: string }>(
        `SELECT tablename AS name FROM pg_tables WHERE schemaname = 'hooklane'`,
      );
      for (const [table, prefix] of Object.entries(PARTITIONED_TABLES)) {
        for (const start of starts) {
          const name = partitionName(table, start);
          if (tables.some((existing) => existing.name === name)) continue;
          // Attaching a finished table blocks neither reads nor writes of the parent, as PARTITION OF would.
          await transaction.run(`CREATE TABLE hooklane.${name} (LIKE hooklane.${table} INCLUDING ALL)`);
          const changes = WITHOUT_STATISTICS[table]?.map((column) => `ALTER ${column} SET STATISTICS 0`);
          if (changes) await transaction.run(`ALTER TABLE hooklane.${name} ${changes.join()}`);
          await transaction.run(
            `ALTER TABLE hooklane.${table} ATTACH PARTITION hooklane.${name}
             FOR VALUES FROM ('${firstIdAt(prefix, start)}') TO ('${firstIdAt(prefix, start + days(1))}')`,
          );
        }
      }
    });
  }
}
