import { type CapacityRequest, SharedCapacity } from '../../core/flow/shared-capacity.js';

// Four of the largest events. Each byte is held about three times over while it is read and encoded.
const LIMITS = { count: 64, bytes: 16 * 1024 * 1024 };
// pg decodes all that has arrived in one turn of the event loop, and each read keeps a core of the database busy.
const BEING_READ = { count: 64, bytes: 3 * 1024 * 1024 };
// Enough for a client that keeps up to take the largest event, so that it need not be read twice.
const TURN_MS = 500;

/** The memory that all streams of a process may fill with items, shared by turns between tenants and their streams. */
export class StreamBudget {
  private readonly capacity = new SharedCapacity(LIMITS);
  private readonly reading = new SharedCapacity(BEING_READ);
  private waiting = 0;

  /**
   * Holds `bytes` while `load` and then `write` run. The signal that `write` gets is aborted once it has had its turn
   * and another stream waits. It must then return, and keep nothing of what was loaded.
   */
  async use<Loaded>(
    request: CapacityRequest,
    ended: AbortSignal,
    load: () => Promise<Loaded>,
    write: (loaded: Loaded, turnOver: AbortSignal) => Promise<void>,
  ): Promise<void> {
    this.waiting++;
    const permit = await this.capacity.acquire(request, ended).finally(() => this.waiting--);
    let timer: NodeJS.Timeout | undefined;
    try {
      const read = await this.reading.acquire(request, ended);
      const loaded = await load().finally(() => this.reading.release(read));
      const turn = new AbortController();
      timer = setInterval(() => this.waiting > 0 && turn.abort(), TURN_MS);
      await write(loaded, turn.signal);
    } finally {
      clearInterval(timer);
      this.capacity.release(permit);
    }
  }
}
