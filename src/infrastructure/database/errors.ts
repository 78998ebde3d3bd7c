import { setTimeout as pause } from 'node:timers/promises';
import { types } from 'node:util';

/** The SQLSTATE of a PostgreSQL error, or the code of a system error. TypeORM's errors carry it too. */
export function errorCode(error: unknown): string {
  return types.isNativeError(error) && 'code' in error && typeof error.code === 'string' ? error.code : '';
}

/** The database cannot be reached, has gone silent, or takes no writes. */
export class DatabaseUnavailableError extends Error {
  /** PostgreSQL's `connection_failure`. TypeORM wraps an error in its own, and keeps the code. */
  readonly code = '08006';
}

export const READ_ONLY = '25006';

// Connection exceptions, shutdowns, cancelled statements, exhausted resources, a read-only standby, and the network.
const UNAVAILABLE_CODES = /^(08|57|53|25006|25P03|ECONN|EPIPE|ETIMEDOUT|EHOST|ENET|ENOENT|ENOTFOUND|EAI_AGAIN)/;
// pg gives these no code.
const UNAVAILABLE_MESSAGES =
  /Connection terminated|timeout exceeded when trying to connect|not queryable|Query runner already released/;

/** Whether the database was away, as opposed to having refused the statement. */
export function isUnavailable(error: unknown): boolean {
  return (
    UNAVAILABLE_CODES.test(errorCode(error)) || (error instanceof Error && UNAVAILABLE_MESSAGES.test(error.message))
  );
}

export const isUniqueViolation = (error: unknown): boolean => errorCode(error) === '23505';
export const isLockTimeout = (error: unknown): boolean => errorCode(error) === '55P03';
/** By its time limit, or on request. */
export const isCancelled = (error: unknown): boolean => errorCode(error) === '57014';
export const isDeadlock = (error: unknown): boolean => errorCode(error) === '40P01';

const RETRY_DELAY = 200;

/** Runs `work` again for as long as the database is away, or picks it to lose a deadlock. */
export async function retryWhileUnavailable<Result>(
  work: () => Promise<Result>,
  report: (error: unknown) => void,
): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!isUnavailable(error) && !isDeadlock(error)) throw error;
      report(error);
      await pause(RETRY_DELAY);
    }
  }
}
