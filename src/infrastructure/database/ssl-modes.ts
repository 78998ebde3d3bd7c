import { existsSync, readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import path from 'node:path';
import tls, { type ConnectionOptions, type SecureVersion } from 'node:tls';
import { type DatabaseHost, type DatabaseUrl, isSocket } from './database-url.js';

type Parameters = DatabaseUrl['parameters'];

/** How far a connection is protected. `public` is `verify-full` against the authorities that Node trusts. */
export type Protection = 'none' | 'encrypted' | 'verify-ca' | 'verify-full' | 'public';

/** What `sslmode` allows, in the order in which to try it. */
export function protectionsFor({ host }: DatabaseHost, parameters: Parameters): Protection[] {
  const mode = sslModeOf(parameters);
  if (mode === 'disable' || isSocket(host)) return ['none'];
  if (mode === 'no-verify') return ['encrypted'];
  const root = fileOf('sslrootcert', parameters);
  if ((parameters.sslrootcert ?? process.env.PGSSLROOTCERT) === 'system')
    return root ? ['verify-full', 'public'] : ['public'];
  // Authorities that the URL does not name may be meant for another database, so a public certificate is good too.
  const checked = (check: Protection, otherwise: Protection): Protection[] =>
    root === undefined ? [otherwise] : parameters.sslrootcert ? [check] : [check, 'public'];
  switch (mode) {
    case 'allow':
      return ['none', ...checked('verify-ca', 'encrypted')];
    case 'prefer':
      return [...checked('verify-ca', 'encrypted'), 'none'];
    case 'require':
      return checked('verify-ca', 'encrypted');
    case 'verify-ca':
      return checked('verify-ca', 'public');
    default:
      return checked('verify-full', 'public');
  }
}

/** Reads the files on each call, so that a renewed certificate needs no restart. */
export function tlsOptions(
  protection: Protection,
  { host }: DatabaseHost,
  parameters: Parameters,
): ConnectionOptions | false {
  if (protection === 'none') return false;
  const read = (name: FileParameter): Buffer | undefined => {
    const file = fileOf(name, parameters);
    return file === undefined ? undefined : readFileSync(file);
  };
  const cert = read('sslcert');
  return {
    cert,
    key: cert && read('sslkey'),
    passphrase: parameters.sslpassword,
    ...(parameters.ssl_min_protocol_version && { minVersion: parameters.ssl_min_protocol_version as SecureVersion }),
    ...(isIP(host) === 0 && { servername: host }),
    ...(protection.startsWith('verify') && { ca: read('sslrootcert'), crl: read('sslcrl') }),
    rejectUnauthorized: protection !== 'encrypted',
    checkServerIdentity: (_, certificate) =>
      protection === 'verify-ca' ? undefined : tls.checkServerIdentity(host, certificate),
  };
}

// `ssl` and the mode `no-verify` are pg's own.
const MODES_BY_SSL: Parameters = { true: 'require', 1: 'require', false: 'disable', 0: 'disable' };

function sslModeOf({ sslmode, ssl, sslrootcert, sslcert, sslnegotiation }: Parameters): string {
  if (sslmode) return sslmode;
  const { PGSSLMODE = '' } = process.env;
  // Whoever names a certificate does not mean to fall back on plain text.
  if (sslrootcert ?? sslcert ?? sslnegotiation === 'direct') return PGSSLMODE === 'verify-full' ? PGSSLMODE : 'require';
  if (ssl) return MODES_BY_SSL[ssl] ?? ssl;
  return /^(disable|allow|require|no-verify|verify-ca|verify-full)$/.test(PGSSLMODE) ? PGSSLMODE : 'prefer';
}

const DEFAULT_FILES = {
  sslrootcert: 'root.crt',
  sslcrl: 'root.crl',
  sslcert: 'postgresql.crt',
  sslkey: 'postgresql.key',
};
type FileParameter = keyof typeof DEFAULT_FILES;

// Debian and Alpine, Red Hat, and macOS.
const SYSTEM_ROOTS = ['/etc/ssl/certs/ca-certificates.crt', '/etc/pki/tls/certs/ca-bundle.crt', '/etc/ssl/cert.pem'];

function fileOf(name: FileParameter, parameters: Parameters): string | undefined {
  const { HOME, SSL_CERT_FILE, [`PG${name.toUpperCase()}`]: fromEnvironment } = process.env;
  if ((parameters[name] ?? fromEnvironment) === 'system') return SSL_CERT_FILE ?? SYSTEM_ROOTS.find(existsSync);
  const usual = fromEnvironment ?? (HOME && path.join(HOME, '.postgresql', DEFAULT_FILES[name]));
  return parameters[name] ?? (usual && existsSync(usual) ? usual : undefined);
}
