import { days } from '../time/duration.js';

/** A limit on a batch's body that a lane has learnt from a 413. It is plain JSON, as it is kept in the lane's row. */
export interface BatchSizeLimit {
  bytes: number;
  until: number;
}

// Then larger batches are tried again, so that a limit which has been raised, or a broken proxy, is not obeyed for ever.
const REMEMBERED_FOR = days(1);

/** Half of the refused size. Several requests that were refused together halve it only once. */
export function limitAfterRefusal(
  limit: BatchSizeLimit | undefined,
  refusedBytes: number,
  now: number,
): BatchSizeLimit {
  return { bytes: Math.min(learntBytes(limit, now), Math.floor(refusedBytes / 2)), until: now + REMEMBERED_FOR };
}

export function learntBytes(limit: BatchSizeLimit | undefined, now: number): number {
  return limit && now < limit.until ? limit.bytes : Infinity;
}
