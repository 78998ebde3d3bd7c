import { basicAuthorization } from '../../infrastructure/egress/endpoint-url.js';
import { isSecretParameter } from '../../infrastructure/egress/oauth-refusal.js';
import type { EndpointAuth, TlsOptions } from '../../infrastructure/egress/request.js';
import { maskUrl } from '../../infrastructure/egress/url-secrets.js';

/** Shown in place of what is secret. Sent back in a change, it means "as it is". */
export const HIDDEN = '[hidden]';

/** The part of a subscription that is always sealed at rest. */
export interface EndpointCredentials {
  /** Named in lower case. */
  headers: Record<string, string>;
  /** The headers whose values were given as readable. Any other value was saved under the promise never to show it. */
  readableHeaders?: string[];
  auth: EndpointAuth | null;
  /** What came in a URL is never shown again, since services put an API key in either half. */
  authFromUrl: boolean;
  tls: TlsOptions | null;
}

export type ShownCredentials = Omit<EndpointCredentials, 'authFromUrl' | 'readableHeaders'>;

export function showCredentials(
  credentials: EndpointCredentials,
  { masksUrls }: { masksUrls: boolean },
): ShownCredentials {
  const { headers, tls } = credentials;
  return { headers: hideValues(headers), auth: showAuth(credentials, masksUrls), tls: tls && hideValues(tls) };
}

// These carry a credential, whatever was said when they were saved.
const NEVER_READABLE = new Set([
  'authorization',
  'proxy-authenticate',
  'proxy-authorization',
  'www-authenticate',
  'x-api-key',
  'x-auth-token',
]);

export function readableHeaders({ headers, readableHeaders: readable = [] }: EndpointCredentials): {
  headers: Record<string, string>;
  hidden: string[];
} {
  const shows = (name: string): boolean => readable.includes(name) && !NEVER_READABLE.has(name);
  return {
    headers: Object.fromEntries(Object.entries(headers).filter(([name]) => shows(name))),
    hidden: Object.keys(headers).filter((name) => !shows(name)),
  };
}

/** Every secret text that a request carries, and that an endpoint could therefore echo. */
export function secretsSent({ headers, auth }: EndpointCredentials): string[] {
  const texts = Object.values(headers);
  if (auth?.type === 'basic')
    texts.push(auth.password || auth.username, basicAuthorization(auth).slice('Basic '.length));
  if (auth?.type === 'bearer') texts.push(auth.token);
  return texts.filter(Boolean);
}

function showAuth({ auth, authFromUrl }: EndpointCredentials, masksUrls: boolean): EndpointAuth | null {
  switch (auth?.type) {
    case undefined:
      return null;
    case 'basic':
      // With no password, the username is the secret.
      return { ...auth, username: authFromUrl || auth.password === '' ? HIDDEN : auth.username, password: HIDDEN };
    case 'bearer':
      return { ...auth, token: HIDDEN };
    case 'oauth2':
      return {
        ...auth,
        tokenUrl: masksUrls ? maskUrl(auth.tokenUrl) : auth.tokenUrl,
        clientSecret: HIDDEN,
        params: auth.params && hideValues(auth.params, (name) => masksUrls || isSecretParameter(name)),
      };
  }
}

function hideValues(members: object, hides: (name: string) => boolean = () => true): Record<string, string> {
  return Object.fromEntries(
    Object.entries(members).map(([name, value]: [string, string]) => [name, hides(name) ? HIDDEN : value]),
  );
}
