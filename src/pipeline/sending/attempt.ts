export interface AttemptError {
  /** One of egress's codes, `unexpected_status`, or `transform_failed`. */
  code: string;
  /** In plain words. */
  message: string;
}

export interface RecordedRequest {
  method: string;
  url: string;
  /** The values of custom headers and of `authorization` are hidden. */
  headers: Record<string, string>;
  bytes: number;
  /** The start of the body. Null where the stored event says as much: for a success with no transform. */
  body: string | null;
  truncated: boolean;
  /** Its headers and body have been erased. */
  erased?: true;
}

export interface RecordedResponse {
  headers: Record<string, string>;
  body: string;
  /** `base64` for a body that is neither UTF-8 nor in the charset that it declares. */
  encoding: 'utf8' | 'base64';
  truncated: boolean;
  erased?: true;
}

/** One HTTP request and what came of it, with nothing secret left in it. */
export interface Attempt {
  id: string;
  subscriptionId: string;
  eventIds: string[];
  batchId: string | null;
  number: number;
  startedAt: number;
  durationMs: number;
  succeeded: boolean;
  statusCode: number | null;
  error: AttemptError | null;
  /** Null if a transform failed, and nothing was sent. */
  request: RecordedRequest | null;
  response: RecordedResponse | null;
  test: boolean;
  /** Somebody asked for it. */
  manual?: boolean;
  nextAttemptAt: number | null;
  /** The time that the response's `Retry-After` asks for. It is not stored. */
  retryAfter?: number;
}

/** Such a batch is no failure of its events: it is dissolved, and they go in smaller ones. */
export function isBatchTooLarge({ statusCode, succeeded, eventIds }: Attempt): boolean {
  return statusCode === 413 && !succeeded && eventIds.length > 1;
}

/** How a delivery ended. */
export type FinalStatus =
  | { status: 'succeeded'; reason: null }
  | { status: 'failed'; reason: 'exhausted' | 'gone' | 'transform' | 'manual' }
  | { status: 'skipped'; reason: 'manual' | 'backlog' | 'transform' | 'erased' }
  | { status: 'expired'; reason: null };

export const SUCCEEDED: FinalStatus = { status: 'succeeded', reason: null };
