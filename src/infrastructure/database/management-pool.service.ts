import { setTimeout as pause } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Problem } from '../../core/problems/problem.js';
import { formatDuration, seconds } from '../../core/time/duration.js';
import { SETTINGS, type Settings } from '../config/settings.js';
import { Log } from '../observability/log.js';
import { type Borrower, currentBorrower, type RequestBorrower } from './borrower.js';
import { ConnectionShares } from './connection-shares.js';
import { type Connection, STARTED_AT } from './connection.js';
import { Database } from './database.service.js';
import { DatabaseUnavailableError } from './errors.js';

/** A connection and the function that gives it back, as TypeORM's driver hands them out. */
type Loan = [connection: Connection, release: (error?: Error) => void];

// As long as a new connection may take. A publisher is better served by a 503 than by a longer wait.
const LOOK_UP_WAIT = seconds(5);
// The server ignores a cancellation that comes just before the statement does.
const CANCEL_INTERVAL = 250;

const CANCEL = `
  SELECT pg_cancel_backend(pid) FROM pg_stat_get_activity($1) WHERE ${STARTED_AT} IS NOT DISTINCT FROM $2`;

/**
 * Stands between TypeORM and its pool, so that it covers every query, however it is made. A borrower waits for its turn,
 * and a request that only reads gets a shorter time limit, and is cancelled when its client leaves.
 */
@Injectable()
export class ManagementPool {
  private readonly shares = new ConnectionShares();
  private readonly statementTimeouts = new WeakMap<Connection, number>();
  private readonly takeFromPool: () => Promise<Loan>;

  constructor(
    { driver }: DataSource,
    private readonly database: Database,
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly log: Log,
  ) {
    this.takeFromPool = driver.obtainMasterConnection.bind(driver) as () => Promise<Loan>;
    driver.obtainMasterConnection = (): Promise<Loan> => this.lend(currentBorrower());
  }

  private async lend(borrower: Borrower): Promise<Loan> {
    const reader = borrower.kind === 'request' && borrower.onlyReads ? borrower : undefined;
    const endTurn = await this.waitForTurn(borrower);
    const [connection, giveBack] = await this.takeFromPool().catch((error: unknown) => {
      endTurn();
      throw error;
    });
    const release = (error?: Error): void => {
      giveBack(error);
      endTurn();
    };
    try {
      const { statementTimeoutMs } = connection.plan.profile;
      await this.limitStatements(connection, reader ? this.settings.queryTimeoutMs : statementTimeoutMs);
    } catch (error) {
      release(error as Error);
      throw error;
    }
    return [connection, reader ? this.cancelWhenClientLeaves(reader, connection, release) : release];
  }

  private async waitForTurn(borrower: Borrower): Promise<() => void> {
    if (borrower.kind === 'look-up') {
      return this.acquire(borrower, LOOK_UP_WAIT, () => new DatabaseUnavailableError('No connection became free.'));
    }
    // Every holder's statements have a time limit, so this turn comes too.
    if (borrower.kind === 'background' || (borrower.hasStarted && !borrower.onlyReads)) {
      return this.shares.acquire(borrower);
    }
    const { queryTimeoutMs } = this.settings;
    const endTurn = await this.acquire(borrower, queryTimeoutMs, () => busy(queryTimeoutMs), borrower.clientLeft);
    borrower.hasStarted = true;
    return endTurn;
  }

  private async acquire(borrower: Borrower, ms: number, late: () => Error, left?: AbortSignal): Promise<() => void> {
    left?.throwIfAborted();
    const waiting = new AbortController();
    const leave = (): void => waiting.abort(left?.reason);
    const timer = setTimeout(() => waiting.abort(late()), ms);
    left?.addEventListener('abort', leave);
    try {
      return await this.shares.acquire(borrower, waiting.signal);
    } finally {
      clearTimeout(timer);
      left?.removeEventListener('abort', leave);
    }
  }

  private async limitStatements(connection: Connection, ms: number): Promise<void> {
    if (ms === (this.statementTimeouts.get(connection) ?? connection.plan.profile.statementTimeoutMs)) return;
    await connection.query(`SET statement_timeout = ${ms}`);
    this.statementTimeouts.set(connection, ms);
  }

  /** The turn lasts until the statement has stopped on the server, so leaving gains a tenant no more connections. */
  private cancelWhenClientLeaves(
    { share, clientLeft }: RequestBorrower,
    connection: Connection,
    release: Loan[1],
  ): Loan[1] {
    let isReturned = false;
    let cancelling: Promise<unknown> | undefined;
    const cancel = async (): Promise<void> => {
      const { pid, startedAt } = connection.backend ?? {};
      while (!isReturned) {
        cancelling = this.database
          .lookUp(share, ({ sql }) => sql.run(CANCEL, [pid, startedAt]))
          .catch((error: unknown) => this.log.warnThrottled('Cancelling a query', error));
        await cancelling;
        await pause(CANCEL_INTERVAL, undefined, { ref: false });
      }
    };
    const onLeave = (): void => void cancel();
    if (clientLeft.aborted) onLeave();
    else clientLeft.addEventListener('abort', onLeave);
    return (error) => {
      isReturned = true;
      clientLeft.removeEventListener('abort', onLeave);
      // A cancellation that is still on its way must not hit the next borrower's statement.
      if (cancelling) void cancelling.then(() => release(error));
      else release(error);
    };
  }
}

function busy(waitedMs: number): Problem {
  const detail = `The request waited ${formatDuration(waitedMs)} for a database connection, and changed nothing. Make fewer requests at once, or try again.`;
  return new Problem(503, 'database_busy', detail, { retryAfterSeconds: 1 });
}
