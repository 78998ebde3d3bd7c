// Svix's OAuth and mutual TLS settings, as a subscription's `auth` and `tls`.
import { z } from 'zod';

export const oauthSchema = z
  .object({
    grantType: z.literal('clientCredentials', {
      error: 'must be "clientCredentials", the one grant that is supported',
    }),
    // Hooklane tries the first, and the second if that is refused.
    authMethod: z.enum(['clientSecretBasic', 'clientSecretPost']),
    tokenUrl: z.string(),
    clientId: z.string(),
    clientSecret: z.string(),
    scopes: z.array(z.string()).nullish(),
    extraParams: z.record(z.string(), z.string()).nullish(),
  })
  .transform(({ tokenUrl, clientId, clientSecret, scopes, extraParams }) => {
    const { audience, scope = scopes?.join(' '), ...params } = extraParams ?? {};
    const hasParams = Object.keys(params).length > 0;
    return { type: 'oauth2', tokenUrl, clientId, clientSecret, scope, audience, ...(hasParams && { params }) };
  });

const PEM_BLOCK = /-----BEGIN [A-Z ]+-----[^-]*-----END [A-Z ]+-----/g;

/** The identity is one PEM text that holds the certificates and their private key. */
export const mtlsSchema = z
  .object({ identity: z.string(), serverCaCert: z.string().nullish() })
  .transform(({ identity, serverCaCert }, context) => {
    const blocks = identity.match(PEM_BLOCK) ?? [];
    const cert = blocks.filter((block) => block.includes('CERTIFICATE-')).join('\n');
    const key = blocks.find((block) => block.includes('PRIVATE KEY-'));
    if (!cert || !key) {
      const message = 'must hold a certificate and its unencrypted private key, in PEM';
      context.addIssue({ code: 'custom', path: ['identity'], message });
    }
    return { cert, key, ...(serverCaCert && { ca: serverCaCert }) };
  });
