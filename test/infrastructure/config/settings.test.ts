import { generateKeyPairSync } from 'node:crypto';
import path from 'node:path';
import { StartUpError } from '../../../src/core/problems/start-up-error.js';
import { days } from '../../../src/core/time/duration.js';
import { readSettings, unknownSettings } from '../../../src/infrastructure/config/settings.js';

type Env = Record<string, string>;

const KEY = Buffer.alloc(32, 251);
const pair = generateKeyPairSync('rsa', { modulusLength: 2048 });
const PEM = pair.publicKey.export({ type: 'spki', format: 'pem' }).toString();
const EXTERNAL = { DATABASE_URL: 'postgres://u:p@db/app', ENCRYPTION_KEY: KEY.toString('base64') };
const JWT = { JWT_ISSUER: 'idp', JWT_AUDIENCE: 'hooks' };

function read(env: Env, local = false) {
  return readSettings(Object.fromEntries(Object.entries(env).map(([name, text]) => [`HOOKLANE_${name}`, text])), {
    local,
  });
}

function refusal(env: Env, local = false) {
  try {
    read(env, local);
  } catch (error) {
    if (error instanceof StartUpError) return error.message;
    throw error;
  }
  throw new Error('The settings were accepted.');
}

test('nothing has to be set, and an empty value counts as unset', () => {
  expect(read({})).toEqual({
    local: false,
    host: '127.0.0.1',
    port: 7420,
    dataDir: path.resolve('.hooklane'),
    role: 'all',
    processes: 1,
    previousEncryptionKeys: [],
    allowNetworks: [],
    allowHttp: false,
    allowPorts: [],
    egressIps: [],
    dnsServers: [],
    notifyEmails: [],
    retentionMs: days(30),
    maxSubscriptions: 1000,
    logLevel: 'info',
    shutdownGraceMs: 65_000,
    queryTimeoutMs: 20_000,
    frameAncestors: [],
    corsOrigins: [],
  });
  expect(read({ PORT: '', ADMIN_KEY: ' ', DATABASE_URL: '\r\n' })).toEqual(read({}));
});

test.each<[Env, object]>([
  [
    { PORT: '\ufeff 0\r\n', HOST: '[::1]' },
    { port: 0, host: '::1' },
  ],
  [
    { ALLOW_HTTP: 'TRUE', LOG_LEVEL: 'Debug' },
    { allowHttp: true, logLevel: 'debug' },
  ],
  [
    { ALLOW_HTTP: '0', SHUTDOWN_GRACE: '0s' },
    { allowHttp: false, shutdownGraceMs: 0 },
  ],
  [{ ALLOW_PORTS: '443, 8443,' }, { allowPorts: [443, 8443] }],
  [
    { ALLOW_NETWORKS: '10.0.0.0/8 192.0.2.1,fd00::1' },
    { allowNetworks: ['10.0.0.0/8', '192.0.2.1/32', 'fd00::1/128'] },
  ],
  [{ DNS_SERVERS: '127.0.0.1:5353,::1,[::1]:53' }, { dnsServers: ['127.0.0.1:5353', '::1', '[::1]:53'] }],
  [{ PUBLIC_URL: 'https://Example.com/hooks/' }, { publicUrl: 'https://example.com/hooks' }],
  [{ CORS_ORIGINS: 'https://A.test:443/ https://*.b.test' }, { corsOrigins: ['https://a.test', 'https://*.b.test'] }],
  [{ FRAME_ANCESTORS: 'https://a.test/,https://*.b.test' }, { frameAncestors: ['https://a.test', 'https://*.b.test'] }],
  [{ SMTP_URL: 'smtps://mail.test', MAIL_FROM: 'Hooks <a@b.test>' }, { mailFrom: 'Hooks <a@b.test>' }],
  [
    { ...EXTERNAL, ROLE: 'worker' },
    { role: 'worker', encryptionKey: KEY },
  ],
  [{ ...EXTERNAL, DATABASE_URL: 'postgresql://u@/app?host=/run' }, { databaseUrl: 'postgresql://u@/app?host=/run' }],
  [
    { PREVIOUS_ENCRYPTION_KEYS: `${KEY.toString('base64')},${KEY.toString('base64url')}` },
    { previousEncryptionKeys: [KEY, KEY] },
  ],
  [
    { ...JWT, JWT_PUBLIC_KEY: PEM.replaceAll('\n', '\\n') },
    { jwt: { issuer: 'idp', audience: 'hooks', publicKey: PEM, roleClaim: 'role', tenantClaim: 'tenant' } },
  ],
])('reads %j', (env, expected) => {
  expect(read(env)).toMatchObject(expected);
});

test.each<[Env, string]>([
  [{ PORT: '65536' }, 'HOOKLANE_PORT must be a whole number from 0 to 65535. The variable is set to "65536".'],
  [{ PORT: '80\n80' }, '"80\\n80"'],
  [{ HOST: 'localhost:7420' }, 'HOOKLANE_HOST must be an IP address or a host name without a port'],
  [{ ROLE: 'both' }, 'HOOKLANE_ROLE must be one of api, worker, all'],
  [{ ROLE: 'api' }, 'Set HOOKLANE_DATABASE_URL'],
  [{ RETENTION: '12h' }, 'HOOKLANE_RETENTION must be at least 1d'],
  [{ RETENTION: '30' }, 'HOOKLANE_RETENTION must be a duration'],
  [{ ALLOW_HTTP: 'maybe' }, 'HOOKLANE_ALLOW_HTTP must be true or false'],
  [{ ALLOW_NETWORKS: '10.0.0.0/8,10.0.0.0/33' }, 'Item 2 of HOOKLANE_ALLOW_NETWORKS must be a network'],
  [{ ALLOW_PORTS: '0' }, 'Item 1 of HOOKLANE_ALLOW_PORTS'],
  [{ DNS_SERVERS: '127.0.0.1:0' }, 'HOOKLANE_DNS_SERVERS must be an IP address'],
  [{ FRAME_ANCESTORS: 'https://a.test;script-src' }, 'HOOKLANE_FRAME_ANCESTORS must be an origin'],
  [{ NOTIFY_EMAILS: 'ops' }, 'HOOKLANE_NOTIFY_EMAILS must be an email address'],
  [{ MAIL_FROM: 'A\r\nBcc: c <a@b.test>' }, 'HOOKLANE_MAIL_FROM must be an email address'],
  [{ SMTP_URL: 'smtp://mail.test' }, 'HOOKLANE_MAIL_FROM is required'],
  [{ DATABASE_URL: EXTERNAL.DATABASE_URL }, 'HOOKLANE_ENCRYPTION_KEY is required'],
  [{ JWT_PUBLIC_KEY: PEM }, 'HOOKLANE_JWT_ISSUER is required'],
  [{ JWT_ISSUER: 'idp' }, 'HOOKLANE_JWT_AUDIENCE is required'],
  [JWT, 'Set exactly one of'],
  [{ ...JWT, JWT_PUBLIC_KEY: PEM, JWT_JWKS_URL: 'https://idp.test/keys' }, 'Set exactly one of'],
  [
    { ...JWT, JWT_PUBLIC_KEY: pair.privateKey.export({ type: 'pkcs8', format: 'pem' }).toString() },
    'must be a public key',
  ],
  [
    {
      ...JWT,
      JWT_PUBLIC_KEY: generateKeyPairSync('ed25519').publicKey.export({ type: 'spki', format: 'pem' }).toString(),
    },
    'RSA',
  ],
])('refuses in one line (%#)', (env, message) => {
  expect(refusal(env)).toContain(message);
  expect(refusal(env)).not.toMatch(/[\r\n]/);
});

test.each([
  ['ADMIN_KEY', 'hunter2'],
  ['ENCRYPTION_KEY', 'hunter2'],
  ['PREVIOUS_ENCRYPTION_KEYS', 'hunter2'],
  ['JWT_PUBLIC_KEY', 'hunter2'],
  ['DATABASE_URL', 'mysql://u:hunter2@db'],
  ['REDIS_URL', 'u:hunter2@cache'],
  ['REDIS_URL', 'redis://:hunter2@cache?addr=a:1,b:2'],
  ['SMTP_URL', 'smtp://u:hunter2/@mail'],
  ['PROXY_URL', 'socks5://u:hunter2@proxy'],
  ['PUBLIC_URL', 'https://u:hunter2@example.com'],
])('names %s without repeating its value', (name, text) => {
  expect(refusal({ [name]: text })).toContain(`HOOKLANE_${name} must be`);
  expect(refusal({ [name]: text })).not.toContain('hunter2');
});

describe('--local', () => {
  test.each(['127.0.0.1', '127.0.0.2', '::1', 'LocalHost'])('allows deliveries to loopback on %s', (host) => {
    const { allowNetworks } = read({ HOST: host, ALLOW_NETWORKS: '10.0.0.0/8' }, true);
    expect(allowNetworks).toEqual(['10.0.0.0/8', '127.0.0.0/8', '::1/128']);
  });

  test.each(['0.0.0.0', '::', '192.0.2.1', '127.0.0.1.example.com'])('refuses to listen on %s', (host) => {
    expect(refusal({ HOST: host }, true)).toContain('without --local');
    expect(read({ HOST: host }).host).toBe(host);
  });
});

test.each([
  ['HOOKLANE_PROT', 'Did you mean HOOKLANE_PORT?'],
  ['hooklane_port', 'Did you mean HOOKLANE_PORT?'],
  ['HOOKLANE_REDIS', 'Did you mean HOOKLANE_REDIS_URL?'],
  ['HOOKLANE_COLOUR', 'docs/reference/settings.md lists the settings.'],
])('warns of %s', (name, cure) => {
  expect(unknownSettings({ [name]: '1' })).toEqual([`${name} is not a setting, and is ignored. ${cure}`]);
});

test("does not warn of settings, the command line's variables or other programs'", () => {
  const env = { HOOKLANE_PORT: '1', HOOKLANE_URL: 'u', HOOKLANE_API_KEY: 'k', HOOKLANE_TENANT: 't', PORT: '2' };
  expect(unknownSettings(env)).toEqual([]);
});
