import { existsSync } from 'node:fs';

type Environment = Readonly<Record<string, string | undefined>>;

export interface DatabaseHost {
  /** A name, an IP address, or the directory of a Unix socket. */
  host: string;
  port: number;
  /** From `hostaddr`: dialled in place of `host`, which then only names the certificate. */
  address?: string;
}

export interface DatabaseUrl {
  hosts: DatabaseHost[];
  /** By psql's names, with `user`, `password` and `dbname` among them. Empty ones are left out. */
  parameters: Partial<Record<string, string>>;
  /** An `@` comes after the host. What was read as the host, port and database may then be parts of a password. */
  mayExposePassword: boolean;
}

const DEFAULT_PORT = 5432;
// Without a host psql uses a Unix socket, in a directory that depends on how it was built. pg uses localhost.
const DEFAULT_HOSTS = ['localhost', '/var/run/postgresql', '/tmp'];

const AFTER_CREDENTIALS = String.raw`(?<hosts>[^/?#@]*)(?:/(?<path>[^?#]*))?(?:\?(?<query>[^#]*))?(?:#.*)?$`;
const shapeWith = (credentials: string): RegExp =>
  new RegExp(`^postgres(?:ql)?://(?:(?<credentials>${credentials})@)?(?<rest>${AFTER_CREDENTIALS})`, 'is');
// The URL standard's reading comes first. psql also lets a password hold ? and #.
const SHAPES = [shapeWith('[^/?#]*'), shapeWith('[^/@]*')];
const HOST_AND_PORT = /^(?:\[(?<ipv6>[^\]]+)\]|(?<name>[^:[\]]*))(?::(?<port>\d*))?$/;
const PARAMETERS_WITH_FREE_TEXT = /[?&](user|password|dbname|host|options|\w*application_name|ssl\w+)=[^&]*/g;

/** Reads a URL as psql does, with several hosts, and with `PGHOST` and `PGPORT` for what it leaves out. */
export function parseDatabaseUrl(text: string, env: Environment = process.env): DatabaseUrl | undefined {
  for (const shape of SHAPES) {
    const parts = shape.exec(text)?.groups;
    const url = parts && fromParts(parts, env);
    if (url) return url;
  }
  return undefined;
}

/** Names a database for a message, without its credentials. */
export function describeDatabase({ hosts, parameters, mayExposePassword }: DatabaseUrl): string {
  if (mayExposePassword) return 'the given URL';
  return hosts.map(describeHost).join(',') + (parameters.dbname ? `/${parameters.dbname}` : '');
}

export function describeHost({ host, port }: DatabaseHost): string {
  if (isSocket(host)) return host;
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

export const isSocket = (host: string): boolean => host.startsWith('/');

function fromParts(parts: Partial<Record<string, string>>, env: Environment): DatabaseUrl | undefined {
  const { credentials = '', hosts = '', path = '', query = '', rest = '' } = parts;
  const listed = hosts.split(',').map((entry) => HOST_AND_PORT.exec(entry)?.groups);
  if (listed.includes(undefined)) return undefined;
  const [user = '', ...password] = credentials.split(':');
  const given: [string, string][] = [
    ['user', decode(user)],
    ['password', decode(password.join(':'))],
    ['dbname', decode(path)],
    ['host', listed.map((entry) => decode(entry?.ipv6 ?? entry?.name ?? '')).join(',')],
    ['port', listed.map((entry) => entry?.port ?? '').join(',')],
    ...new URLSearchParams(query),
  ];
  const parameters = Object.fromEntries(given.filter(([, value]) => value !== ''));
  const found = hostsOf(parameters, env);
  const mayExposePassword = rest.replace(PARAMETERS_WITH_FREE_TEXT, '').includes('@');
  return found && { hosts: found, parameters, mayExposePassword };
}

function hostsOf(parameters: DatabaseUrl['parameters'], env: Environment): DatabaseHost[] | undefined {
  const addresses = parameters.hostaddr?.split(',') ?? [];
  const names = splitHosts(parameters.host ?? env.PGHOST ?? '') ?? (addresses.length > 0 ? addresses : DEFAULT_HOSTS);
  const ports = (parameters.port ?? env.PGPORT ?? '').split(',').map((port) => Number(port || DEFAULT_PORT));
  if (ports.length !== 1 && ports.length !== names.length) return undefined;
  if (!ports.every((port) => Number.isInteger(port) && port > 0 && port < 65_536)) return undefined;
  return names.map((name, index) => ({
    host: name || 'localhost',
    port: ports[index] ?? ports[0] ?? DEFAULT_PORT,
    ...(addresses[index] && { address: addresses[index] }),
  }));
}

// The directory of a socket may have a comma in its name, as the embedded server's can.
function splitHosts(list: string): string[] | undefined {
  if (list === '') return undefined;
  return isSocket(list) && existsSync(list) ? [list] : list.split(',');
}

// A % that starts no escape stands for itself.
function decode(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString());
}
