// A receiver that answers 429 with Retry-After takes so many requests, and then wants a rest. A lane that started at
// full speed after each rest would be refused a whole window of requests every time. So it counts what gets through
// between two rests, sends no more than that at speed, and feels its way beyond.
import { minutes } from '../time/duration.js';

/** Plain JSON, kept in the lane's row. A round runs from the end of one rest to the end of the next. */
export interface LearnedPace {
  /** When the present round began, or will begin. */
  opensAt: number;
  /** Requests that the endpoint has taken in this round, the last, and the one before. */
  taken: number;
  takenLast: number;
  takenBefore: number;
  /** The last rest that it asked for, and the length of the round that ended with it. Zero if it has asked for none. */
  restMs: number;
  roundMs: number;
  /** Rests in a row that the lane has taken without being told. */
  unaskedRests: number;
}

// Beyond what is known to get through, one more request may be in flight for each so many that are taken.
const TAKEN_PER_EXTRA_REQUEST = 4;
// The next round tries for more, in case the receiver's limit has been raised.
const MOST_UNASKED_RESTS = 3;
// One refused request in a longer time is no burden, while a needless rest of that length would be.
const LONGEST_UNASKED_REST = minutes(1);
// Two rounds that differ by no more than this share show a limit, and not chance.
const STEADY_WITHIN = 0.1;
// A round that lasts this much longer than the last one means that the limit is no longer being reached.
const FORGET_AFTER = minutes(1);

export function unknownPace(now = 0): LearnedPace {
  return { opensAt: now, taken: 0, takenLast: 0, takenBefore: 0, restMs: 0, roundMs: 0, unaskedRests: 0 };
}

/** The most requests that may be in flight. */
export function pacedConcurrency(pace: LearnedPace): number {
  if (pace.restMs === 0) return Infinity;
  const left = (pace.takenLast || pace.takenBefore) - pace.taken;
  return left > 0 ? left : 1 + Math.floor(-left / TAKEN_PER_EXTRA_REQUEST);
}

/** No request starts before this. */
export function restsUntil({ restMs, opensAt }: LearnedPace): number {
  return restMs === 0 ? 0 : opensAt;
}

/** The endpoint has taken a request. Changes `pace` in place, as this runs for every attempt. */
export function countTaken(pace: LearnedPace, startedAt: number, now: number): void {
  if (pace.restMs > 0 && startedAt < pace.opensAt) {
    // A refusal is often quicker than the answers to the requests before it.
    pace.takenLast++;
    return;
  }
  if (now - pace.opensAt > pace.roundMs + FORGET_AFTER) Object.assign(pace, unknownPace(now));
  pace.taken++;
  if (pace.taken === pace.takenLast && mayRestUnasked(pace)) {
    // The round that was measured may have held idle time, which is no reason to rest for long.
    // Never less than it would have asked for now: its round began when the first request arrived, which may be late.
    pace.opensAt = Math.max(now + pace.restMs, Math.min(pace.opensAt + pace.roundMs, now + 2 * pace.restMs));
    pace.taken = 0;
    pace.unaskedRests++;
  }
}

/** The endpoint has refused a request, and asked for a rest until `until`. */
export function countRefused(pace: LearnedPace, startedAt: number, until: number, now: number): void {
  if (pace.restMs > 0 && startedAt < pace.opensAt) return;
  if (now - pace.opensAt > pace.roundMs + FORGET_AFTER) Object.assign(pace, unknownPace(now));
  Object.assign(pace, {
    opensAt: until,
    taken: 0,
    takenLast: pace.taken,
    takenBefore: pace.takenLast || pace.takenBefore,
    restMs: Math.max(1, until - now),
    roundMs: until - pace.opensAt,
    unaskedRests: 0,
  } satisfies LearnedPace);
}

function mayRestUnasked({ takenLast, takenBefore, restMs, unaskedRests }: LearnedPace): boolean {
  const isSteady = Math.abs(takenLast - takenBefore) <= takenLast * STEADY_WITHIN;
  return isSteady && restMs <= LONGEST_UNASKED_REST && unaskedRests < MOST_UNASKED_RESTS;
}
