// Every variable, declared once. docs/reference/settings.md is generated from this file by `npm run generate`.
import * as values from './values.js';

export interface SettingDeclaration {
  schema: values.SettingParser<unknown>;
  /** The text that is read when the variable is unset. */
  default?: string;
  /** For the docs: what applies when the variable is unset and has no default. */
  otherwise?: string;
  /** The value may hold a credential, so no message repeats it. */
  secret?: true;
  description: string;
}

const server = {
  HOOKLANE_HOST: {
    schema: values.host,
    default: '127.0.0.1',
    description: 'The address to listen on. `0.0.0.0` means every IPv4 address.',
  },
  HOOKLANE_PORT: {
    schema: values.port(0),
    default: '7420',
    description: 'The port to listen on. `0` picks a free one.',
  },
  HOOKLANE_ROLE: {
    schema: values.oneOf('api', 'worker', 'all'),
    default: 'all',
    description:
      '`api`, `worker` or `all`. A worker serves only health and metrics. `api` and `worker` need `HOOKLANE_DATABASE_URL`.',
  },
  HOOKLANE_PROCESSES: {
    schema: values.processCount,
    default: '1',
    description:
      'How many [processes serve the one port](../guides/operations.md#using-every-core): a number up to 64, or `auto` for one on each core.',
  },
  HOOKLANE_PUBLIC_URL: {
    schema: values.baseUrl,
    secret: true,
    description: 'The URL at which people reach Hooklane: the base of portal links and of links in email.',
  },
  HOOKLANE_LOG_LEVEL: {
    schema: values.oneOf('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'),
    default: 'info',
    description: '`trace`, `debug`, `info`, `warn`, `error`, `fatal` or `silent`.',
  },
  HOOKLANE_SHUTDOWN_GRACE: {
    schema: values.duration('0s', '1h'),
    default: '65s',
    description:
      'How long a shutdown waits for attempts in flight, up to `1h`. The default outlasts the longest `timeout` of a subscription.',
  },
} satisfies Record<string, SettingDeclaration>;

const storage = {
  HOOKLANE_DATA_DIR: {
    schema: values.anyText,
    default: '.hooklane',
    description: 'The directory for the embedded PostgreSQL and the generated keys.',
  },
  HOOKLANE_DATABASE_URL: {
    schema: values.postgresUrl,
    otherwise: 'embedded',
    secret: true,
    description:
      'Your own PostgreSQL, 15 or later, as `postgres://user:password@host:5432/database`, [as psql reads it](../guides/managed-database.md#the-url).',
  },
  HOOKLANE_QUERY_TIMEOUT: {
    schema: values.duration('1s', '1m'),
    default: '20s',
    description:
      'How long a query of a `GET` request may run, and how long a request may wait for a connection. From `1s` to `1m`.',
  },
  HOOKLANE_REDIS_URL: {
    schema: values.redisUrl,
    secret: true,
    description:
      'Runs the job queue on [Redis](../guides/redis.md) instead of PostgreSQL: one server, Sentinels or a Cluster. `redis://…`, or `rediss://…` for TLS.',
  },
  HOOKLANE_RETENTION: {
    schema: values.duration('1d', '3650d'),
    default: '30d',
    description: 'How long events and attempts are kept, counted from receipt. From `1d` to `3650d`.',
  },
  HOOKLANE_MAX_SUBSCRIPTIONS: {
    schema: values.wholeNumber(1, 1_000_000),
    default: '1000',
    description: 'How many subscriptions one tenant may have, up to 1,000,000.',
  },
} satisfies Record<string, SettingDeclaration>;

const access = {
  HOOKLANE_ADMIN_KEY: {
    schema: values.adminKey,
    otherwise: 'generated',
    secret: true,
    description: 'The API key that may do everything: 24 characters or more.',
  },
  HOOKLANE_ENCRYPTION_KEY: {
    schema: values.encryptionKey,
    otherwise: 'generated',
    secret: true,
    description:
      'Encrypts signing keys and endpoint credentials at rest: 32 bytes in base64. Required with `HOOKLANE_DATABASE_URL`.',
  },
  HOOKLANE_PREVIOUS_ENCRYPTION_KEYS: {
    schema: values.listOf(values.encryptionKey),
    default: '',
    secret: true,
    description: 'A list of earlier encryption keys, which still decrypt during a rotation.',
  },
  HOOKLANE_CORS_ORIGINS: {
    schema: values.listOf(values.origin),
    default: '',
    description:
      'A list of origins whose pages may [call the API from a browser](../concepts/access.md#calls-from-a-browser), such as `https://app.example.com` or `https://*.example.com`.',
  },
  HOOKLANE_FRAME_ANCESTORS: {
    schema: values.listOf(values.origin),
    default: '',
    description: 'A list of origins that may show the portal in a frame, such as `https://app.example.com`.',
  },
} satisfies Record<string, SettingDeclaration>;

const tokens = {
  HOOKLANE_JWT_ISSUER: {
    schema: values.anyText,
    description: 'Accepts JSON Web Tokens with this `iss`. Needs an audience, and a public key or a JWKS URL.',
  },
  HOOKLANE_JWT_AUDIENCE: { schema: values.anyText, description: 'The `aud` that a token must have.' },
  HOOKLANE_JWT_PUBLIC_KEY: {
    schema: values.publicKey,
    secret: true,
    description: 'The key that verifies tokens, in PEM. Line breaks may be written as `\\n`.',
  },
  HOOKLANE_JWT_JWKS_URL: {
    schema: values.serverUrl('https', 'http'),
    secret: true,
    description: 'Where the issuer publishes its keys, instead of `HOOKLANE_JWT_PUBLIC_KEY`.',
  },
  HOOKLANE_JWT_ROLE_CLAIM: {
    schema: values.anyText,
    default: 'role',
    description: 'The claim that holds the role, or a list of roles.',
  },
  HOOKLANE_JWT_TENANT_CLAIM: {
    schema: values.anyText,
    default: 'tenant',
    description: 'The claim that holds the tenant.',
  },
} satisfies Record<string, SettingDeclaration>;

const egress = {
  HOOKLANE_ALLOW_NETWORKS: {
    schema: values.listOf(values.network),
    default: '',
    description: 'A list of networks, such as `10.0.0.0/8`, that may be called though not public, also by plain HTTP.',
  },
  HOOKLANE_ALLOW_HTTP: { schema: values.flag, default: 'false', description: 'Allows plain HTTP to public hosts.' },
  HOOKLANE_ALLOW_PORTS: {
    schema: values.listOf(values.port(1)),
    default: '',
    otherwise: 'any',
    description: 'A list of the ports that may be called.',
  },
  HOOKLANE_PROXY_URL: {
    schema: values.serverUrl('http', 'https'),
    secret: true,
    description: 'An HTTP proxy for requests to subscribers.',
  },
  HOOKLANE_EGRESS_IPS: {
    schema: values.listOf(values.addressOrNetwork),
    default: '',
    description: 'A list of the addresses that subscribers should allow, published at `GET /v1/egress-ips`.',
  },
  HOOKLANE_DNS_SERVERS: {
    schema: values.listOf(values.dnsServer),
    default: '',
    otherwise: "the system's",
    description: "A list of DNS servers that resolve subscribers' names, such as `127.0.0.1:5353`.",
  },
} satisfies Record<string, SettingDeclaration>;

const email = {
  HOOKLANE_SMTP_URL: {
    schema: values.serverUrl('smtp', 'smtps'),
    secret: true,
    description: 'The mail server, as `smtp://user:password@host:587` or `smtps://…`. Without it no email is sent.',
  },
  HOOKLANE_MAIL_FROM: {
    schema: values.sender,
    description: 'The sender, such as `Hooklane <hooks@example.com>`. Required with `HOOKLANE_SMTP_URL`.',
  },
  HOOKLANE_NOTIFY_EMAILS: {
    schema: values.listOf(values.email),
    default: '',
    description: 'A list of admins, who hear of every subscription that becomes `failed`.',
  },
} satisfies Record<string, SettingDeclaration>;

export const SECTIONS: Record<string, Record<string, SettingDeclaration>> = {
  Process: server,
  Storage: storage,
  'Keys and access': access,
  'Tokens from your identity provider': tokens,
  'Outbound requests': egress,
  Email: email,
};

export const DECLARATIONS = { ...server, ...storage, ...access, ...tokens, ...egress, ...email };
