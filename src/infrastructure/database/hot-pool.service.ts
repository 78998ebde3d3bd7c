import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type pg from 'pg';
import { minutes, seconds } from '../../core/time/duration.js';
import { ConnectionSource } from './connection-source.js';
import { PubSub } from './pub-sub.service.js';
import type { SessionProfile } from './session-settings.js';
import { type Sql, sqlOn, type Statement } from './sql.js';
import { Transaction } from './transaction.js';

// Each hot statement is short and has at most three runs under way in a process, so one seldom waits, and never for long.
const CONNECTIONS = 12;

const HOT: SessionProfile = {
  statementTimeoutMs: seconds(25),
  // A queue table may be empty when a statement is planned and hold a million rows a minute later, so its statistics
  // mislead. The hot statements are written as index look-ups, and these settings keep them so.
  settings: {
    plan_cache_mode: 'force_generic_plan',
    jit: 'off',
    max_parallel_workers_per_gather: '0',
    enable_seqscan: 'off',
    enable_bitmapscan: 'off',
    enable_hashjoin: 'off',
    enable_mergejoin: 'off',
    enable_material: 'off',
    enable_memoize: 'off',
    enable_sort: 'off',
    work_mem: '32MB',
  },
};

/** Connections for the named statements of intake and delivery, which no management query can crowd out. */
@Injectable()
export class HotPool implements Sql, OnApplicationShutdown {
  private readonly pool: pg.Pool;
  private readonly sql: Sql;

  constructor(
    connections: ConnectionSource,
    private readonly pubSub: PubSub,
  ) {
    this.pool = connections.pool(HOT, { max: CONNECTIONS, idleTimeoutMillis: minutes(5) });
    this.sql = sqlOn(this.pool);
  }

  run<Row = unknown>(statement: Statement | string, values?: unknown[]): Promise<Row[]> {
    return this.sql.run<Row>(statement, values);
  }

  async transaction<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    const client = await this.pool.connect();
    const transaction = new Transaction(client, this.pubSub);
    let result: Result;
    try {
      await client.query('BEGIN');
      result = await work(transaction);
      await client.query('COMMIT');
    } catch (error) {
      // Closing the connection rolls back, whatever state it is in.
      client.release(true);
      throw error;
    }
    client.release();
    transaction.committed();
    return result;
  }

  async onApplicationShutdown(): Promise<void> {
    await this.pool.end();
  }
}
