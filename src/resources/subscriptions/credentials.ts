import { basicAuthorization, maskQuery } from '../../infrastructure/egress/endpoint-url.js';
import { isSecretParameter } from '../../infrastructure/egress/oauth-refusal.js';
import type { EndpointAuth, TlsOptions } from '../../infrastructure/egress/request.js';
import type { VaultService } from '../secrets/vault.service.js';
import type { Subscription } from './subscription.entity.js';

/** Shown in place of what is secret. Sent back in a change, it means "as it is". */
export const HIDDEN = '[hidden]';

/** The part of a subscription that is sealed at rest. */
export interface EndpointCredentials {
  /** Named in lower case. */
  headers: Record<string, string>;
  auth: EndpointAuth | null;
  /** What came in a URL is never shown again, since services put an API key in either half. */
  authFromUrl: boolean;
  tls: TlsOptions | null;
}

export type ShownCredentials = Omit<EndpointCredentials, 'authFromUrl'>;

export function sealCredentials(vault: VaultService, subscriptionId: string, credentials: EndpointCredentials): Buffer {
  return vault.seal(JSON.stringify(credentials), subscriptionId);
}

export function openCredentials(
  vault: VaultService,
  row: Pick<Subscription, 'id' | 'sealedCredentials'>,
): EndpointCredentials {
  return JSON.parse(vault.open(row.sealedCredentials, row.id)) as EndpointCredentials;
}

export function showCredentials(
  credentials: EndpointCredentials,
  { masksQuery }: { masksQuery: boolean },
): ShownCredentials {
  const { headers, tls } = credentials;
  return { headers: hideValues(headers), auth: showAuth(credentials, masksQuery), tls: tls && hideValues(tls) };
}

/** Every secret text that a request carries, and that an endpoint could therefore echo. */
export function secretsSent({ headers, auth }: EndpointCredentials): string[] {
  const texts = Object.values(headers);
  if (auth?.type === 'basic')
    texts.push(auth.password || auth.username, basicAuthorization(auth).slice('Basic '.length));
  if (auth?.type === 'bearer') texts.push(auth.token);
  return texts.filter(Boolean);
}

function showAuth({ auth, authFromUrl }: EndpointCredentials, masksQuery: boolean): EndpointAuth | null {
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
        tokenUrl: masksQuery ? maskQuery(auth.tokenUrl) : auth.tokenUrl,
        clientSecret: HIDDEN,
        params: auth.params && hideValues(auth.params, (name) => masksQuery || isSecretParameter(name)),
      };
  }
}

function hideValues(members: object, hides: (name: string) => boolean = () => true): Record<string, string> {
  return Object.fromEntries(
    Object.entries(members).map(([name, value]: [string, string]) => [name, hides(name) ? HIDDEN : value]),
  );
}
