import path from 'node:path';
import ipaddr from 'ipaddr.js';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { readVariables, type Environment, type Variables } from './variables.js';

export { unknownSettings } from './variables.js';

/** The injection token for {@link Settings}. */
export const SETTINGS = Symbol('SETTINGS');

export interface JwtSettings {
  issuer: string;
  audience: string;
  /** SPKI, in PEM. Exactly one of `publicKey` and `jwksUrl` is set. */
  publicKey?: string;
  jwksUrl?: string;
  roleClaim: string;
  tenantClaim: string;
}

/** What each one means is in declarations.ts. */
export interface Settings {
  local: boolean;
  host: string;
  port: number;
  /** Absolute. */
  dataDir: string;
  databaseUrl?: string;
  redisUrl?: string;
  role: Variables['HOOKLANE_ROLE'];
  processes: number;
  adminKey?: string;
  encryptionKey?: Buffer;
  previousEncryptionKeys: Buffer[];
  /** Always with a prefix length. */
  allowNetworks: string[];
  allowHttp: boolean;
  /** Empty means any. */
  allowPorts: number[];
  proxyUrl?: string;
  egressIps: string[];
  dnsServers: string[];
  smtpUrl?: string;
  mailFrom?: string;
  /** Without a trailing slash. */
  publicUrl?: string;
  notifyEmails: string[];
  retentionMs: number;
  maxSubscriptions: number;
  logLevel: Variables['HOOKLANE_LOG_LEVEL'];
  shutdownGraceMs: number;
  queryTimeoutMs: number;
  frameAncestors: string[];
  corsOrigins: string[];
  jwt?: JwtSettings;
}

const LOOPBACK_NETWORKS = ['127.0.0.0/8', '::1/128'];

/** Throws a {@link StartUpError} for the first setting that is wrong. */
export function readSettings(env: Environment, { local }: { local: boolean }): Settings {
  const variables = readVariables(env);
  const settings: Settings = {
    local,
    host: variables.HOOKLANE_HOST,
    port: variables.HOOKLANE_PORT,
    dataDir: path.resolve(variables.HOOKLANE_DATA_DIR),
    databaseUrl: variables.HOOKLANE_DATABASE_URL,
    redisUrl: variables.HOOKLANE_REDIS_URL,
    role: variables.HOOKLANE_ROLE,
    processes: variables.HOOKLANE_PROCESSES,
    adminKey: variables.HOOKLANE_ADMIN_KEY,
    encryptionKey: variables.HOOKLANE_ENCRYPTION_KEY,
    previousEncryptionKeys: variables.HOOKLANE_PREVIOUS_ENCRYPTION_KEYS,
    allowNetworks: [...new Set([...variables.HOOKLANE_ALLOW_NETWORKS, ...(local ? LOOPBACK_NETWORKS : [])])],
    allowHttp: variables.HOOKLANE_ALLOW_HTTP,
    allowPorts: variables.HOOKLANE_ALLOW_PORTS,
    proxyUrl: variables.HOOKLANE_PROXY_URL,
    egressIps: variables.HOOKLANE_EGRESS_IPS,
    dnsServers: variables.HOOKLANE_DNS_SERVERS,
    smtpUrl: variables.HOOKLANE_SMTP_URL,
    mailFrom: variables.HOOKLANE_MAIL_FROM,
    publicUrl: variables.HOOKLANE_PUBLIC_URL,
    notifyEmails: variables.HOOKLANE_NOTIFY_EMAILS,
    retentionMs: variables.HOOKLANE_RETENTION,
    maxSubscriptions: variables.HOOKLANE_MAX_SUBSCRIPTIONS,
    logLevel: variables.HOOKLANE_LOG_LEVEL,
    shutdownGraceMs: variables.HOOKLANE_SHUTDOWN_GRACE,
    queryTimeoutMs: variables.HOOKLANE_QUERY_TIMEOUT,
    frameAncestors: variables.HOOKLANE_FRAME_ANCESTORS,
    corsOrigins: variables.HOOKLANE_CORS_ORIGINS,
    jwt: jwtSettings(variables),
  };
  const conflict = conflictIn(settings);
  if (conflict) throw new StartUpError(conflict);
  return settings;
}

function conflictIn(settings: Settings): string | undefined {
  if (settings.local && !isLoopback(settings.host)) {
    return `HOOKLANE_HOST is ${settings.host}, but --local allows deliveries to this machine and so listens only on loopback. Unset HOOKLANE_HOST, or run "hooklane serve" without --local.`;
  }
  if (settings.role !== 'all' && !settings.databaseUrl) {
    return `HOOKLANE_ROLE is ${settings.role}, but the embedded PostgreSQL belongs to one command only. Set HOOKLANE_DATABASE_URL to a database that all processes share, or unset HOOKLANE_ROLE.`;
  }
  if (settings.databaseUrl && !settings.encryptionKey) {
    return `HOOKLANE_ENCRYPTION_KEY is required with HOOKLANE_DATABASE_URL. Give every process the same key, and keep it. For a new database, make one with: node -p "crypto.randomBytes(32).toString('base64')"`;
  }
  if (settings.smtpUrl && !settings.mailFrom) {
    return 'HOOKLANE_MAIL_FROM is required with HOOKLANE_SMTP_URL. Set it to the address that email comes from.';
  }
  return undefined;
}

function isLoopback(host: string): boolean {
  return host === 'localhost' || (ipaddr.isValid(host) && ipaddr.process(host).range() === 'loopback');
}

function jwtSettings(variables: Variables): JwtSettings | undefined {
  const {
    HOOKLANE_JWT_ISSUER: issuer,
    HOOKLANE_JWT_AUDIENCE: audience,
    HOOKLANE_JWT_PUBLIC_KEY: publicKey,
    HOOKLANE_JWT_JWKS_URL: jwksUrl,
    HOOKLANE_JWT_ROLE_CLAIM: roleClaim,
    HOOKLANE_JWT_TENANT_CLAIM: tenantClaim,
  } = variables;
  if (!issuer && !audience && !publicKey && !jwksUrl) return undefined;
  if (!issuer) throw new StartUpError('HOOKLANE_JWT_ISSUER is required to accept tokens. Set it to their "iss".');
  if (!audience) throw new StartUpError('HOOKLANE_JWT_AUDIENCE is required to accept tokens. Set it to their "aud".');
  if (Boolean(publicKey) === Boolean(jwksUrl)) {
    throw new StartUpError('Set exactly one of HOOKLANE_JWT_PUBLIC_KEY and HOOKLANE_JWT_JWKS_URL to verify tokens.');
  }
  return { issuer, audience, publicKey, jwksUrl, roleClaim, tenantClaim };
}
