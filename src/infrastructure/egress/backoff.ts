import { LRUCache } from 'lru-cache';
import { mostEntries } from '../../core/flow/most-entries.js';

// One failure may be chance, so the pauses start with the second.
const FREE_FAILURES = 1;
const FIRST_PAUSE_MS = 1000;
// A server that has been mended is noticed within this long.
const LONGEST_PAUSE_MS = 30_000;

/** Pauses that double with each failure in a row, for many keys. */
export class Backoff<Cause> {
  private readonly streaks: LRUCache<string, { failures: number; until: number; cause: Cause }>;

  constructor(
    maxKeys: number,
    private readonly now: () => number,
  ) {
    this.streaks = new LRUCache(mostEntries(maxKeys));
  }

  /** The cause of the last failure, while its pause lasts. */
  pausedBy(key: string): Cause | undefined {
    const streak = this.streaks.get(key);
    return streak && this.now() < streak.until ? streak.cause : undefined;
  }

  failed(key: string, cause: Cause, notBefore = 0): void {
    const failures = (this.streaks.get(key)?.failures ?? 0) + 1;
    const doublings = failures - FREE_FAILURES - 1;
    const until = doublings < 0 ? 0 : this.now() + Math.min(FIRST_PAUSE_MS * 2 ** doublings, LONGEST_PAUSE_MS);
    this.streaks.set(key, { failures, until: Math.max(until, notBefore), cause });
  }

  succeeded(key: string): void {
    this.streaks.delete(key);
  }
}
