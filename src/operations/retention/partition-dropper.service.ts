import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { firstIdAt } from '../../core/ids/id.js';
import { days, seconds } from '../../core/time/duration.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { isDeadlock, isLockTimeout } from '../../infrastructure/database/errors.js';
import { PARTITIONED_TABLES } from '../../infrastructure/database/partitions.service.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import { Log } from '../../infrastructure/observability/log.js';
import { WITH_PENDING_BEFORE } from './delivery-expiry.service.js';

// While a drop waits for its lock, publishing and delivery wait behind it. They hold theirs for far less than this,
// so only something long, such as a backup, makes it give way.
const LOCK_TIMEOUT = 100;
const LOCK_TRIES = 5;
const LOCK_RETRY_DELAY = seconds(1);

// Long enough for someone who was away for a week to see what the notice was about.
const EXPIRED_KEPT = days(7);

interface Partition {
  table: string;
  name: string;
  endsAt: number;
}

/** Drops each day of history once all of it is past the retention period. A drop is one commit, so none is left half done. */
@Injectable()
export class PartitionDropper {
  constructor(
    private readonly database: Database,
    private readonly log: Log,
  ) {}

  async dropBefore(time: number, stopping: AbortSignal): Promise<void> {
    for (const table of Object.keys(PARTITIONED_TABLES)) {
      for (const partition of await this.partitionsOf(table)) {
        if (stopping.aborted) return;
        if (partition.endsAt > time || (await isNeeded(this.database, partition))) continue;
        if (!(await this.dropWithRetries(partition, stopping))) break;
      }
    }
  }

  private async partitionsOf(table: string): Promise<Partition[]> {
    const rows = await this.database.run<{ name: string }>(
      `SELECT relname AS name FROM pg_inherits JOIN pg_class ON oid = inhrelid
       WHERE inhparent = $1::regclass AND relname ~ '^[a-z]+_[0-9]{8}$' ORDER BY 1`,
      [`hooklane.${table}`],
    );
    const startOf = (name: string): number => Date.parse(name.replace(/^.*(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3'));
    return rows.map(({ name }) => ({ table, name, endsAt: startOf(name) + days(1) }));
  }

  /** False if the table stayed busy. */
  private async dropWithRetries(partition: Partition, stopping: AbortSignal): Promise<boolean> {
    for (let tries = 0; tries < LOCK_TRIES && !stopping.aborted; tries++) {
      try {
        await this.drop(partition);
        return true;
      } catch (error) {
        if (!isLockTimeout(error) && !isDeadlock(error)) throw error;
        await pause(LOCK_RETRY_DELAY);
      }
    }
    this.log.warn('An old partition is in use, and is left for the next run', { partition: partition.name });
    return false;
  }

  private drop(partition: Partition): Promise<void> {
    return this.database.transaction(async (transaction) => {
      await transaction.run(`SET LOCAL lock_timeout = ${LOCK_TIMEOUT}`);
      await transaction.run(`LOCK TABLE ONLY hooklane.${partition.table}`);
      // A replay may have revived one of its events since the first look.
      if (await isNeeded(transaction, partition)) return;
      await transaction.run(`DROP TABLE IF EXISTS hooklane.${partition.name}`);
      transaction.afterCommit(() => this.log.info('Dropped an old partition', { partition: partition.name }));
    });
  }
}

async function isNeeded(sql: Sql, { table, name, endsAt }: Partition): Promise<boolean> {
  if (table === 'attempts') return false;
  const waiting = await sql.run(`${WITH_PENDING_BEFORE} LIMIT 1`, [firstIdAt('evt', endsAt)]);
  if (waiting.length > 0 || table !== 'deliveries') return waiting.length > 0;
  const recentlyExpired = await sql.run(
    `SELECT FROM hooklane.${name} WHERE status = 'expired' AND finished_at > hooklane.now() - $1 * interval '1 ms' LIMIT 1`,
    [EXPIRED_KEPT],
  );
  return recentlyExpired.length > 0;
}
