import { unescape } from 'node:querystring';

// URLs are cut as text here. The URL class rewrites paths and queries, which breaks those that carry a signature.
const WEB_URL = /^(https?:\/\/)(?:([^/?#\\]*)@)?([^/?#\\@\s]+)([/?][^#]*)?(#.*)?$/is;

export interface UrlCredentials {
  username: string;
  password: string;
}

/** A URL, taken apart for sending. */
export interface RequestTarget {
  origin: string;
  secure: boolean;
  /** In lower case and punycode. An IP address is in its usual spelling, without brackets. */
  host: string;
  port: number;
  /** The path and query, as they go on the wire. */
  path: string;
  credentials?: UrlCredentials;
}

export function parseTarget(text: string): RequestTarget | undefined {
  const [, scheme, , authority, path = ''] = WEB_URL.exec(text.trim()) ?? [];
  if (!scheme || !authority || !URL.canParse(scheme + authority)) return undefined;
  const { origin, protocol, hostname, port } = new URL(scheme + authority);
  const secure = protocol === 'https:';
  const defaultPort = secure ? 443 : 80;
  return {
    origin,
    secure,
    host: hostname.replace(/^\[|\]$/g, ''),
    port: port ? Number(port) : defaultPort,
    path: (path.startsWith('/') ? path : `/${path}`).replace(/[^!-~]+/g, percentEncode),
    credentials: splitCredentials(text).credentials,
  };
}

export function splitCredentials(url: string): { url: string; credentials?: UrlCredentials } {
  const [, scheme = '', userInfo, authority = '', path = '', fragment = ''] = WEB_URL.exec(url.trim()) ?? [];
  if (userInfo === undefined) return { url };
  const bare = scheme + authority + path + fragment;
  const [username = '', ...rest] = userInfo.split(':').map((part) => unescape(part));
  const password = rest.join(':');
  return username || password ? { url: bare, credentials: { username, password } } : { url: bare };
}

/** Sets one parameter, and leaves the others as they are spelled. */
export function withQueryParameter(url: string, name: string, value: string): string {
  const [, start = '', query] = /^([^?#]*)(?:\?([^#]*))?/.exec(url.trim()) ?? [];
  const key = encodeURIComponent(name);
  const others = query ? query.split('&').filter((pair) => pair.split('=', 1)[0] !== key) : [];
  return `${start}?${[...others, `${key}=${encodeURIComponent(value)}`].join('&')}`;
}

export function basicAuthorization({ username, password }: UrlCredentials): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

function percentEncode(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
}
