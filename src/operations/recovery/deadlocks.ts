import { isDeadlock } from '../../infrastructure/database/errors.js';

// PostgreSQL ends one side of a deadlock, after which the other finishes. Losing this often in a row is a fault.
const MOST_TRIES = 5;

/** Outcomes are written in sets, in no fixed order, so a change to many pending rows can deadlock with them. */
export async function retryOnDeadlock<Result>(transact: () => Promise<Result>): Promise<Result> {
  for (let tries = 1; ; tries++) {
    try {
      return await transact();
    } catch (error) {
      if (!isDeadlock(error) || tries === MOST_TRIES) throw error;
    }
  }
}
