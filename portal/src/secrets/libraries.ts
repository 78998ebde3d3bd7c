import type { Format, Subscription } from '../api/types.js';

export const LANGUAGES = ['Node.js', 'Python'] as const;
export type Language = (typeof LANGUAGES)[number];

/** A published package that checks a format's signature. */
export interface Library {
  name: string;
  install: string;
  code: string;
}

type Libraries = Partial<Record<Language, Library>>;

const npm = (name: string, imported: string, check: string, { key = 'secret', prefix = '' } = {}): Library => ({
  name,
  install: `npm install ${name}`,
  code: `import ${imported} from "${name}";

// body is the text received, not parsed JSON. Throws if the request is not authentic.
export ${prefix}function verify(body, headers, ${key}) {
  ${check}
}`,
});

const pip = (name: string, imports: string, check: string): Library => ({
  name,
  install: `pip install ${name}`,
  code: `${imports}

# body is the bytes received, not parsed JSON. Raises if the request is not authentic.
def verify(body, headers, secret):
    ${check}`,
});

const unless = (condition: string): string => `if (!${condition}) throw new Error("Invalid signature");`;

// By the header, since a format of the operator's own can sign in either of these ways too.
const BY_HEADER: Record<string, Libraries | undefined> = {
  'webhook-signature': {
    'Node.js': npm('standardwebhooks', '{ Webhook }', 'new Webhook(secret).verify(body, headers);'),
    Python: pip('standardwebhooks', 'from standardwebhooks import Webhook', 'Webhook(secret).verify(body, headers)'),
  },
  'svix-signature': {
    'Node.js': npm('svix', '{ Webhook }', 'new Webhook(secret).verify(body, headers);'),
    Python: pip('svix', 'from svix.webhooks import Webhook', 'Webhook(secret).verify(body, headers)'),
  },
};

const byName = (subscriptionId: string): Record<string, Libraries | undefined> => ({
  'standard-ed25519': {
    'Node.js': npm(
      'standardwebhooks',
      '{ WebhookAsymmetric }',
      `new WebhookAsymmetric("${subscriptionId}", [publicKey]).verify(body, headers);`,
      { key: 'publicKey' },
    ),
  },
  stripe: {
    'Node.js': npm('stripe', 'Stripe', 'Stripe.webhooks.constructEvent(body, headers["stripe-signature"], secret);'),
    Python: pip(
      'stripe',
      'import stripe',
      'stripe.WebhookSignature.verify_header(body.decode(), headers["stripe-signature"], secret, 300)',
    ),
  },
  github: {
    'Node.js': npm(
      '@octokit/webhooks-methods',
      '{ verify as matches }',
      unless('(await matches(secret, body, headers["x-hub-signature-256"]))'),
      { prefix: 'async ' },
    ),
  },
  lettermint: { 'Node.js': npm('lettermint', '{ Webhook }', 'new Webhook(secret).verifyHeaders(headers, body);') },
  mailtrap: {
    'Node.js': npm(
      'mailtrap',
      '{ verifyWebhookSignature }',
      unless('verifyWebhookSignature(body, headers["mailtrap-signature"], secret)'),
    ),
  },
});

function standardHeaderOf({ algorithm, secret, headers, signatures: [signature] }: Format): string {
  if (!signature) return '';
  const { header, prefix, signed, key, encoding, value, separator = ' ', prehash } = signature;
  const named = (ending: string): string | undefined =>
    Object.entries(headers).find(
      ([name]) => name.toLowerCase() === header.toLowerCase().replace(/signature$/, ending),
    )?.[1];
  const rules = [
    algorithm,
    secret.prefix,
    secret.encoding,
    signed,
    key,
    encoding,
    value,
    separator,
    named('id'),
    named('timestamp'),
  ];
  const isStandard =
    rules.join('|') ===
    'hmac-sha256|whsec_|base64|{id}.{now.seconds}.{body}|decoded|base64|v1,{signature}| |{id}|{now.seconds}';
  return isStandard && !prefix && !prehash ? header.toLowerCase() : '';
}

/** None for JSON Lines or a request without a body, since most of these libraries go on to parse the body as JSON. */
export function librariesFor(
  format: Format,
  { id, batch, method }: Pick<Subscription, 'id' | 'batch' | 'method'>,
): Libraries {
  if (batch?.encoding === 'jsonl' || method === 'GET') return {};
  return BY_HEADER[standardHeaderOf(format)] ?? (format.builtIn ? byName(id)[format.name] : undefined) ?? {};
}
