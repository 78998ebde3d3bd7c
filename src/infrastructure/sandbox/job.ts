// What passes between the sandbox and its threads.

export interface TransformEvent {
  id: string;
  type: string;
  /** Milliseconds since 1970. */
  timestamp: number;
  labels: Readonly<Record<string, string | string[]>>;
  /** Minified JSON. */
  data: string;
}

export type TransformResult = { kind: 'data'; data: string } | { kind: 'skip' } | { kind: 'error'; message: string };

export interface TransformJob {
  source: string;
  /** Without an event the source is only loaded, and the result is `skip` if that works. */
  event?: TransformEvent;
}

export interface FinishedJob {
  /** The job's position in its turn. */
  position: number;
  result: TransformResult;
  cpuMs: number;
}

/** A thread first says which clock it runs on, then answers each turn. */
export type ThreadMessage = { clockFile: string | undefined } | FinishedJob[];

/** The slots of the shared memory through which a thread that no longer answers can still be watched. */
export const PROGRESS = { position: 0, deadline: 1 };

// The limits of the public contract.
export const TIME_LIMIT_MS = 100;
export const MEMORY_LIMIT_MIB = 32;

export const TOO_SLOW = `ran past its limit of ${TIME_LIMIT_MS} ms. Look for an endless loop or a slow regular expression`;

/** `fault` is the rest of a sentence that starts with "The transform". */
export function transformFailure(fault: string): TransformResult {
  return { kind: 'error', message: `${FAILURE_PREFIX}${fault}` };
}

export const FAILURE_PREFIX = 'The transform ';
