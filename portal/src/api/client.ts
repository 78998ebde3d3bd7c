import { ApiError, ConnectionError, TimeoutError } from '../../../sdk/src/errors.js';
import type { ResponseOf, OperationId, Query } from '../../../sdk/src/request.js';
import { Transport } from '../../../sdk/src/transport.js';
import { renewingFetch } from '../embed/renewing-fetch.js';
import { currentToken, refuse } from '../session/token.js';
import { ROOT_URL } from './root.js';

export { type ResponseOf, ApiError, type OperationId };

// A test delivery may take a minute.
const TIMEOUT = 75_000;

export interface Input<Id extends OperationId> {
  path?: Record<string, string>;
  /** An empty value is left out, as it is what an empty filter holds. */
  // eslint-disable-next-line @typescript-eslint/no-generated-empty-object-type -- It has members once Id is known.
  query?: Partial<Record<keyof Query<Id>, string | string[] | number | null>>;
  body?: unknown;
}

/** The SDK's transport, which keeps payloads as text. Someone is watching, so it reports a failure without retrying. */
export function transport(): Transport {
  return new Transport({
    url: ROOT_URL,
    apiKey: currentToken() ?? '',
    timeoutMs: TIMEOUT,
    maxRetries: 0,
    fetch: renewingFetch,
  });
}

/** Calls an operation of the API. A 401 ends the session. */
export async function call<Id extends OperationId>(
  id: Id,
  input: Input<Id> = {},
  signal?: AbortSignal,
): Promise<ResponseOf<Id>> {
  const token = currentToken();
  const query = Object.fromEntries(Object.entries(input.query ?? {}).filter(([, value]) => value !== ''));
  try {
    return await transport().call(id, { ...input, query, options: { signal } });
  } catch (error) {
    if (error instanceof ApiError && error.status === 401 && token === currentToken()) refuse(error);
    throw error;
  }
}

export function pathOf({ tenantId, id }: { tenantId: string; id: string }): Record<string, string> {
  return { tenant: tenantId, id };
}

export function messageOf(error: Error): string {
  if (error instanceof TimeoutError) return 'The server did not answer in time.';
  // Such as a proxy's error page. The SDK's own message is for a programmer.
  if (error instanceof ApiError && error.code === 'unexpected_response')
    return `The server answered ${error.status}. Try again shortly.`;
  return error instanceof ConnectionError ? 'The server cannot be reached. Check your connection.' : error.message;
}
