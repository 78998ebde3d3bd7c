export interface HooklaneOptions {
  /** Where the server is, such as `https://hooks.example.com`. It may end in a path. */
  url: string | URL;
  /** An API key, a portal link's token or a JWT. */
  apiKey: string;
  /** The tenant of calls that name none. `default` unless given. */
  tenant?: string | undefined;
  /** For each try. 30 s unless given, and 75 s for a test delivery. */
  timeoutMs?: number | undefined;
  /** How often a call that is safe to repeat is tried again. 5 unless given. */
  maxRetries?: number | undefined;
  /** In place of the global `fetch`. */
  fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
}

/** The last argument of every call. What it leaves out comes from the client. */
export interface CallOptions extends Pick<HooklaneOptions, 'tenant' | 'timeoutMs' | 'maxRetries'> {
  /** Ends the call and its retries. The call rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** For a POST. A call that repeats the key within 24 hours gets the first answer. Random unless given. */
  idempotencyKey?: string | undefined;
}

export interface PublishOptions extends CallOptions {
  /** A W3C trace context, which is passed on to subscribers. */
  traceparent?: string | undefined;
  /** Creates the tenant if it is missing. For the roles `admin` and `app`. */
  createTenant?: boolean | undefined;
}

export interface PublishBatchOptions extends PublishOptions {
  /** Event `n` gets the key `<idempotencyKey>[n]`, unless it has its own. Random unless given. */
  idempotencyKey?: string | undefined;
}

export interface PortalLinkOptions extends CallOptions {
  /** Creates the tenant, if it does not exist. */
  createTenant?: boolean | undefined;
}

export interface StreamOptions extends CallOptions {
  /** Start after the item with this id, instead of from now. */
  after?: string | undefined;
  /** Called each time the stream is connected. */
  onOpen?: (() => void) | undefined;
  /** Called each time the connection is lost or cannot be made, before the stream tries again. */
  onRetry?: ((error: Error) => void) | undefined;
}

export const DEFAULT_TENANT = 'default';

export function checkTenant(tenant: unknown): string {
  if (typeof tenant === 'string' && tenant !== '') return tenant;
  const given = tenant === '' ? 'empty' : tenant === undefined || tenant === null ? 'missing' : `a ${typeof tenant}`;
  throw new TypeError(`The tenant is ${given}. Pass its id as a string.`);
}

export function checkWholeNumber(name: string, value: number, least: number, most = Infinity): number {
  if ((Number.isInteger(value) || value === Infinity) && value >= least && value <= most) return value;
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new TypeError(`${name} must be a whole number ${range}.`);
}
