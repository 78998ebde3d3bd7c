import { seconds } from '../../core/time/duration.js';

// Rows can commit behind a cursor, so a reader goes back to the start this often, or less often if that is slow.
const SHORTEST_INTERVAL = seconds(1);
const LONGEST_INTERVAL = seconds(10);
const SHARE_OF_TIME = 0.05;

/**
 * Says when to read a queue table from its start. That passes every deleted row which vacuum has not yet removed, and
 * while an old snapshot is open in the database it removes none. So the other reads start from a cursor.
 */
export class FullScanSchedule {
  dueAt = 0;

  scanned(now: number, tookMs: number): void {
    this.dueAt = now + Math.min(Math.max(SHORTEST_INTERVAL, tookMs / SHARE_OF_TIME), LONGEST_INTERVAL);
  }
}
