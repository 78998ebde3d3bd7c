import { slowDownUntil } from '../retry/next-step.js';
import { seconds } from '../time/duration.js';

/** How hard a lane may push its endpoint. It is plain JSON, as it is kept in the lane's row. */
export interface ConcurrencyWindow {
  /** Requests that may be in flight, below the subscription's own limit. */
  window: number;
  /** Signs of overload in a row, and when they began. */
  overloads: number;
  overloadedSince: number;
  /** No request starts before this, because of a Retry-After or to space out probes. */
  holdUntil: number;
}

export interface ResponseSummary {
  /** Null after a timeout or a connection error. */
  statusCode: number | null;
  /** The time that its Retry-After names. */
  retryAfter: number | undefined;
}

// Enough that a burst to a quiet endpoint goes out together, and little for one that hangs to hold on to.
const FIRST_WINDOW = 8;
const OVERLOADS_BEFORE_PROBING = 20;
const PROBE_INTERVAL = seconds(1);
const OVERLOAD_CODES = new Set([null, 429, 502, 503, 504]);

export function initialWindow(): ConcurrencyWindow {
  return { window: FIRST_WINDOW, overloads: 0, overloadedSince: 0, holdUntil: 0 };
}

export function isProbing(pace: ConcurrencyWindow): boolean {
  return pace.overloads >= OVERLOADS_BEFORE_PROBING;
}

export function concurrencyOf(pace: ConcurrencyWindow, maxConcurrency: number): number {
  return isProbing(pace) ? 1 : Math.min(pace.window, maxConcurrency);
}

/** Each answer adds one request, which doubles the window in a round trip, and each sign of overload halves it. */
export function windowAfter(
  pace: ConcurrencyWindow,
  response: ResponseSummary,
  maxConcurrency: number,
  now: number,
): ConcurrencyWindow {
  const window = Math.min(pace.window, maxConcurrency);
  if (!OVERLOAD_CODES.has(response.statusCode)) {
    return { window: window + 1, overloads: 0, overloadedSince: 0, holdUntil: pace.holdUntil };
  }
  const overloads = pace.overloads + 1;
  return {
    window: Math.ceil(window / 2),
    overloads,
    overloadedSince: pace.overloads === 0 ? now : pace.overloadedSince,
    holdUntil: Math.max(
      pace.holdUntil,
      slowDownUntil(response) ?? 0,
      overloads >= OVERLOADS_BEFORE_PROBING ? now + PROBE_INTERVAL : 0,
    ),
  };
}
