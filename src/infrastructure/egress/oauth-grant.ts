import { z } from 'zod';
import { EgressError } from './egress-error.js';
import { basicAuthorization } from './endpoint-url.js';
import type { EndpointResponse, EndpointAuth, OutboundRequest, EgressResult, TlsOptions } from './request.js';

export type OAuthClient = Extract<EndpointAuth, { type: 'oauth2' }>;
export type SendForToken = (request: OutboundRequest) => Promise<EgressResult>;

export interface AccessToken {
  token: string;
  expiresInSeconds: number | undefined;
}

const grantSchema = z.object({
  // It goes into a header.
  access_token: z.string().regex(/^[ -~]+$/),
  // Some servers send it as a string.
  expires_in: z
    .union([z.number(), z.string().regex(/^\d+$/).transform(Number)])
    .optional()
    .catch(undefined),
});

// Only the codes of RFC 6749 are repeated, since free text from the server may echo the secret.
const refusalSchema = z.object({
  error: z.enum([
    'invalid_request',
    'invalid_client',
    'invalid_grant',
    'unauthorized_client',
    'unsupported_grant_type',
    'invalid_scope',
  ]),
});

/** The client credentials grant (RFC 6749, section 4.4). */
export async function requestAccessToken(
  client: OAuthClient,
  { tls, timeoutMs }: { tls?: TlsOptions; timeoutMs: number },
  send: SendForToken,
): Promise<AccessToken> {
  const post = async (fields: Record<string, string>, headers: Record<string, string>): Promise<EndpointResponse> => {
    const form = { grant_type: 'client_credentials', ...(client.scope ? { scope: client.scope } : {}), ...fields };
    const request = {
      url: client.tokenUrl,
      method: 'POST',
      headers: {
        'content-type': 'application/x-www-form-urlencoded',
        accept: 'application/json',
        'user-agent': 'Hooklane',
        ...headers,
      },
      body: Buffer.from(new URLSearchParams(form).toString()),
      timeoutMs,
    };
    let reply = await send({ ...request, tls });
    // An endpoint behind a private CA often takes its tokens from a public provider.
    if (reply.kind === 'error' && reply.code === 'certificate_invalid' && tls?.ca) {
      reply = await send({ ...request, tls: { ...tls, ca: undefined } });
    }
    if (reply.kind === 'answered') return reply;
    const code = reply.code === 'aborted' || reply.code === 'timeout' ? reply.code : 'oauth_failure';
    throw new EgressError(code, `The request for an OAuth2 token failed. ${reply.message}`);
  };

  const { clientId, clientSecret } = client;
  const credentials = { username: encodeURIComponent(clientId), password: encodeURIComponent(clientSecret) };
  const answer = await post({}, { authorization: basicAuthorization(credentials) });
  // Every server must take Basic authentication, but some take the credentials only in the form.
  const refused = [400, 401, 403].includes(answer.statusCode);
  return readGrant(refused ? await post({ client_id: clientId, client_secret: clientSecret }, {}) : answer);
}

function readGrant({ statusCode, body }: EndpointResponse): AccessToken {
  const json = readJson(body);
  if (statusCode > 299) {
    const reason = refusalSchema.safeParse(json).data?.error;
    throw new EgressError(
      'oauth_failure',
      `The OAuth2 token URL answered ${statusCode}${reason ? ` (${reason})` : ''}`,
    );
  }
  const grant = grantSchema.safeParse(json).data;
  if (!grant)
    throw new EgressError('oauth_failure', 'The OAuth2 token URL did not answer with JSON that holds an access_token');
  return { token: grant.access_token, expiresInSeconds: grant.expires_in };
}

function readJson(body: Buffer): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(body));
  } catch {
    return undefined;
  }
}
