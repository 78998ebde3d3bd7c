export interface OutboundRequest {
  url: string;
  method: string;
  headers: Record<string, string>;
  body?: Buffer;
  /** One deadline over DNS, the OAuth2 token, connecting, sending and reading the response. */
  timeoutMs: number;
  auth?: EndpointAuth;
  tls?: TlsOptions;
  /** A person waits for the result, so a token is asked for even during a pause that earlier refusals caused. */
  interactive?: boolean;
  /** Runs the dialling that replaces a stale connection. A server that restarts can leave thousands at once. */
  inTurn?: (work: () => void) => void | Promise<void>;
}

export type EndpointAuth =
  | { type: 'basic'; username: string; password: string }
  | { type: 'bearer'; token: string }
  | {
      type: 'oauth2';
      tokenUrl: string;
      clientId: string;
      clientSecret: string;
      scope?: string;
      audience?: string;
      params?: Record<string, string>;
    };

export type OAuthClient = Extract<EndpointAuth, { type: 'oauth2' }>;

/** In PEM. `ca` replaces the public roots; `cert` and `key` are for mutual TLS. */
export interface TlsOptions {
  ca?: string;
  cert?: string;
  key?: string;
}

export const EGRESS_ERROR_CODES = [
  'timeout',
  'dns_failure',
  'connection_refused',
  'connection_reset',
  'connection_failure',
  'certificate_expired',
  'certificate_invalid',
  'tls_failure',
  'address_blocked',
  'invalid_request',
  'invalid_response',
  'proxy_failure',
  'oauth_failure',
  'aborted',
] as const;

export type EgressErrorCode = (typeof EGRESS_ERROR_CODES)[number];

export interface EndpointResponse {
  kind: 'answered';
  statusCode: number;
  /** Names are in lower case, and repeated headers are joined with commas. */
  headers: Record<string, string>;
  /** The first 4 KiB, decompressed. */
  body: Buffer;
  /** The body was longer than what is kept, or did not end. */
  truncated: boolean;
  /** The OAuth2 tokens that were sent, which the caller cannot know and must scrub from an echo. */
  secrets?: string[];
}

/** An error's `message` is for the subscriber to read: it holds no secret, no part of the URL and no internal address. */
export type EgressResult = EndpointResponse | { kind: 'error'; code: EgressErrorCode; message: string };
