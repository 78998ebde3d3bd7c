import type { RetryState } from '../../core/retry/next-step.js';
import { seconds } from '../../core/time/duration.js';

/** A lane reads each track apart, so that neither retries nor replays can starve its new events. */
export const TRACKS = ['new', 'started', 'replay'] as const;
export type Track = (typeof TRACKS)[number];

/** The longest that intake may take from giving a row its due time to committing it. */
export const LONGEST_COMMIT = seconds(150);

/** A pending delivery that is due, without its payload. A stored batch is represented by its first member. */
export interface DueDelivery {
  eventId: string;
  track: Track;
  dueAt: number;
  bytes: number;
  attempts: number;
  ladderStart: number;
  retryState: RetryState | null;
  generation: number;
  batchId: string | null;
}

/** How many attempts it has had on its present ladder. */
export const ladderStepOf = ({ attempts, ladderStart }: DueDelivery): number => attempts - ladderStart;

/** What one request will carry: one delivery, a batch that has been formed, or the members of a new one. */
export type DueDeliveries = [DueDelivery, ...DueDelivery[]];

/** A lane as one holder has it. A write under an old epoch changes nothing. */
export interface LaneHold {
  id: string;
  epoch: number;
}
