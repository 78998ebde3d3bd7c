import { z } from 'zod';
import { EgressError } from './egress-error.js';
import { basicAuthorization } from './endpoint-url.js';
import type { OAuthClient } from './request.js';
import { urlSecrets } from './url-secrets.js';

// A sentence or two. Some servers go on with trace ids and links.
const MAX_DESCRIPTION_LENGTH = 200;
// A server may quote only the start or the end of a secret.
const TELLING_LENGTH = 8;
// A shorter one turns up in any text by chance.
const SHORTEST_SECRET = 4;

// A server that says one of these has read the credentials, or would say the same wherever they were.
const ABOUT_THE_REQUEST = ['invalid_scope', 'invalid_target', 'unsupported_grant_type'];
const STANDARD_CODE = /^(invalid_(request|client|grant|scope)|unauthorized_client|unsupported_grant_type)$/;
const ABOUT_THE_CLIENT = /client[ _-]?(id|secret|auth)|credentials? /i;

const optionalText = z.string().optional().catch(undefined);
const refusalSchema = z
  .object({ error: optionalText, error_description: optionalText, message: optionalText })
  .catch({});

/** Whether a parameter of the token request is, by its name, a credential. */
export function isSecretParameter(name: string): boolean {
  return /secret|passw|assertion|token|key|code/i.test(name);
}

export function clientAuthorization({ clientId, clientSecret }: OAuthClient): string {
  return basicAuthorization({ username: encodeURIComponent(clientId), password: encodeURIComponent(clientSecret) });
}

/** A token server's answer that holds no token, put into words. */
export class TokenRefusal extends EgressError {
  /** The server names no other cause than who is asking. */
  readonly blamesClient: boolean;
  /** The credentials might be accepted in the form, in place of the `Authorization` header. */
  readonly mayWantForm: boolean;

  constructor(
    client: OAuthClient,
    statusCode: number,
    json: unknown,
    readonly retryAfter: string | undefined,
  ) {
    const { error, message, error_description: description = message } = refusalSchema.parse(json);
    super('oauth_failure', `The OAuth2 token URL ${describe(client, statusCode, error, description)}`);
    this.blamesClient =
      error === 'invalid_client' || (description ? ABOUT_THE_CLIENT.test(description) : !error && statusCode !== 400);
    const refused = [400, 401, 403].includes(statusCode) || (statusCode < 300 && error !== undefined);
    this.mayWantForm = refused && !ABOUT_THE_REQUEST.includes(error ?? '');
  }
}

function describe(client: OAuthClient, statusCode: number, error?: string, description?: string): string {
  if (statusCode < 300 && error === undefined) return 'did not answer with JSON that holds an access_token';
  const code = STANDARD_CODE.test(error ?? '') ? error : quotable(error, client);
  // This is the refusal that tends to quote the secret, and its code says enough.
  const words = error === 'invalid_client' ? undefined : quotable(description, client);
  const scope = client.scope ? `for the scope ${JSON.stringify(client.scope)}` : 'to a request with no scope';
  return [
    `answered ${statusCode}`,
    code && ` (${code})`,
    error === 'invalid_scope' ? ` ${scope}` : '',
    words && `: ${JSON.stringify(words)}`,
    statusCode >= 300 && statusCode < 400 ? ', and redirects are not followed' : '',
  ].join('');
}

/** The server's own words, on one line, unless they repeat a secret. */
function quotable(text: string | undefined, client: OAuthClient): string | undefined {
  if (text === undefined) return undefined;
  const secrets = [
    client.clientSecret,
    clientAuthorization(client).slice('Basic '.length),
    ...urlSecrets(client.tokenUrl),
    ...Object.entries(client.params ?? {}).flatMap(([name, value]) => (isSecretParameter(name) ? [value] : [])),
  ];
  const signs = secrets
    .flatMap((secret) => [secret, encodeURIComponent(secret), new URLSearchParams({ '': secret }).toString().slice(1)])
    .flatMap((secret) => [secret.slice(0, TELLING_LENGTH), secret.slice(-TELLING_LENGTH)]);
  if (signs.some((sign) => sign.length >= SHORTEST_SECRET && text.includes(sign))) return undefined;
  // Half of a character that the cut leaves is among what is replaced.
  return text
    .slice(0, MAX_DESCRIPTION_LENGTH)
    .replace(/[\p{C}\s]+/gu, ' ')
    .trim();
}
