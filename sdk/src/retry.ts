import { ApiError, ConnectionError } from './errors.js';

// With the default of five retries the waits add up to about 6 s, which rides out a restart of the server.
const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 8000;
// A longer wait is the caller's decision, so the error is thrown, with its `retryAfterMs`.
const LONGEST_RETRY_AFTER_MS = 60_000;

/** How long to wait before retry number `retry` (from 0). Undefined when trying again would not help. */
export function retryDelay(error: unknown, retry: number, random: number): number | undefined {
  const backoff = Math.min(FIRST_DELAY_MS * 2 ** retry, LONGEST_DELAY_MS) * (0.5 + random / 2);
  if (error instanceof ConnectionError) return backoff;
  if (!(error instanceof ApiError)) return undefined;
  if (error.status !== 429 && error.status < 500 && error.code !== 'request_in_progress') return undefined;
  const { retryAfterMs = 0 } = error;
  return retryAfterMs > LONGEST_RETRY_AFTER_MS ? undefined : retryAfterMs + backoff;
}

/** Rejects with the signal's reason as soon as it is aborted. */
export async function wait(ms: number, signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();
  await new Promise<void>((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', finish);
      resolve();
    };
    const timer = setTimeout(finish, ms);
    signal?.addEventListener('abort', finish);
  });
  signal?.throwIfAborted();
}
