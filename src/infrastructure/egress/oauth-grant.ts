import { z } from 'zod';
import { EgressError } from './egress-error.js';
import { clientAuthorization, TokenRefusal } from './oauth-refusal.js';
import type { EndpointResponse, OAuthClient, OutboundRequest, EgressResult, TlsOptions } from './request.js';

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

/** The client credentials grant (RFC 6749, section 4.4). */
export async function requestAccessToken(
  client: OAuthClient,
  { tls, timeoutMs }: { tls?: TlsOptions; timeoutMs: number },
  send: SendForToken,
): Promise<AccessToken> {
  const { clientId, clientSecret, scope, audience, params } = client;
  const asked = { grant_type: 'client_credentials', ...(scope && { scope }), ...(audience && { audience }), ...params };
  const post = async (fields: Record<string, string>, headers: Record<string, string>): Promise<EndpointResponse> => {
    const request = {
      url: client.tokenUrl,
      method: 'POST',
      headers: {
        'content-type': 'application/x-www-form-urlencoded',
        accept: 'application/json',
        'user-agent': 'Hooklane',
        ...headers,
      },
      body: Buffer.from(new URLSearchParams({ ...asked, ...fields }).toString()),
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

  const read = ({ statusCode, headers, body }: EndpointResponse): AccessToken | TokenRefusal => {
    const json = readJson(body);
    const grant = statusCode < 300 ? grantSchema.safeParse(json).data : undefined;
    if (!grant) return new TokenRefusal(client, statusCode, json, headers['retry-after']);
    return { token: grant.access_token, expiresInSeconds: grant.expires_in };
  };

  const first = read(await post({}, { authorization: clientAuthorization(client) }));
  if (!(first instanceof TokenRefusal)) return first;
  if (!first.mayWantForm) throw first;
  // Every server must take Basic authentication, but some take the credentials only in the form.
  const second = read(await post({ client_id: clientId, client_secret: clientSecret }, {}));
  if (!(second instanceof TokenRefusal)) return second;
  // A server that takes them in one place blames the client when they are in the other, which is not the cause.
  throw second.blamesClient && !first.blamesClient ? first : second;
}

function readJson(body: Buffer): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(body));
  } catch {
    return undefined;
  }
}
