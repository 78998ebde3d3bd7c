import { SharedCapacity } from '../../core/flow/shared-capacity.js';
import type { Borrower } from './borrower.js';

export const MANAGEMENT_CONNECTIONS = 10;

// Each limit has a reserve of one connection on top, for whoever holds none.
// So requests hold at most 7, which always leaves one for background work.
const REQUESTS = 6;
// Together they hold at most 8, which always leaves two for look-ups.
const REQUESTS_AND_BACKGROUND = 7;
// These may wait in the pool for each other, as each takes about a millisecond.
const LOOK_UPS = 6;

// No tenant's id holds a NUL.
const BACKGROUND = '\0background';

const connections = (count: number): SharedCapacity => new SharedCapacity({ count, bytes: Infinity });

/** Decides who may take one of the management connections next. */
export class ConnectionShares {
  private readonly requests = connections(REQUESTS);
  private readonly requestsAndBackground = connections(REQUESTS_AND_BACKGROUND);
  private readonly lookUps = connections(LOOK_UPS);

  /** Waits for the borrower's turn, and returns the function that ends it. Rejects with the signal's reason. */
  async acquire(borrower: Borrower, signal?: AbortSignal): Promise<() => void> {
    const request = {
      tenantId: borrower.kind === 'background' ? BACKGROUND : borrower.share,
      // A tenant's routes take turns, so that its streams or searches do not hold up its other calls.
      laneId: borrower.kind === 'request' ? borrower.route : undefined,
      bytes: 0,
    };
    const releases: (() => void)[] = [];
    const release = (): void => releases.forEach((one) => one());
    try {
      for (const capacity of this.limitsOn(borrower)) {
        const permit = await capacity.acquire(request, signal);
        releases.unshift(() => capacity.release(permit));
      }
      return release;
    } catch (error) {
      release();
      throw error;
    }
  }

  private limitsOn({ kind }: Borrower): SharedCapacity[] {
    if (kind === 'look-up') return [this.lookUps];
    return kind === 'request' ? [this.requests, this.requestsAndBackground] : [this.requestsAndBackground];
  }
}
