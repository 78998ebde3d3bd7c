import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import pg from 'pg';
import { minutes, seconds } from '../../core/time/duration.js';
import { poolOptions } from './connection.js';
import { DatabaseAddress } from './database-address.js';
import { PubSub } from './pub-sub.service.js';
import { type Sql, sqlOn, type Statement } from './sql.js';
import { Transaction } from './transaction.js';

// Each hot statement has at most one run under way in a process, so this many connections never make one wait.
const CONNECTIONS = 12;

// A queue table may be empty when a statement is planned and hold a million rows a minute later, so its statistics
// mislead. The hot statements are written as index look-ups, and these settings keep them so.
const PLANNER_SETTINGS = `
  SET plan_cache_mode = force_generic_plan; SET jit = off; SET max_parallel_workers_per_gather = 0;
  SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off;
  SET enable_material = off; SET enable_memoize = off; SET enable_sort = off; SET work_mem = '32MB'`;

// A 202 promises a durable commit, even where the server's default has been relaxed.
const DURABLE_COMMITS = `SELECT set_config('synchronous_commit', 'on', false)
  WHERE current_setting('synchronous_commit') = 'off'`;

/** Connections for the named statements of intake and delivery, which no management query can crowd out. */
@Injectable()
export class HotPool implements Sql, OnApplicationShutdown {
  private readonly pool: pg.Pool;
  private readonly sql: Sql;

  constructor(
    address: DatabaseAddress,
    private readonly pubSub: PubSub,
  ) {
    this.pool = new pg.Pool({
      ...poolOptions(address.url, CONNECTIONS),
      idleTimeoutMillis: minutes(5),
      // Ends a statement whose connection has died without a word.
      query_timeout: seconds(30),
      // eslint-disable-next-line @typescript-eslint/no-misused-promises -- pg-pool awaits it, though its types do not say so
      onConnect: async (client) => {
        await client.query(`${PLANNER_SETTINGS}; ${DURABLE_COMMITS}`);
      },
    });
    this.pool.on('error', () => undefined);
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
      await transaction.limitIdleTime();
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
