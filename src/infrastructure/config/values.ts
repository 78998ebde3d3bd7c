// How the text of one variable becomes a value. A message completes the sentence "HOOKLANE_NAME …".
import { createPublicKey } from 'node:crypto';
import { isIP } from 'node:net';
import { z } from 'zod';
import { durationMs, durationSchema } from '../../core/time/duration.js';
import { parseDatabaseUrl } from '../database/database-url.js';
import { usableCores } from './usable-cores.js';

export type SettingParser<T> = z.ZodType<T, string>;

// AES-256.
export const ENCRYPTION_KEY_BYTES = 32;
// Too long to guess, even if it is made of words.
const SHORTEST_ADMIN_KEY = 24;
const HIGHEST_PORT = 65_535;
// Far more than one PostgreSQL keeps busy.
const MOST_PROCESSES = 64;

/** `read` returns undefined for text that it does not accept. */
function value<T>(expected: string, read: (text: string) => T | undefined): SettingParser<T> {
  return z.string().transform((text, context) => {
    const result = read(text);
    if (result === undefined) context.addIssue(`must be ${expected}`);
    return result ?? z.NEVER;
  });
}

function matching(expected: string, accepts: (text: string) => boolean): SettingParser<string> {
  return value(expected, (text) => (accepts(text) ? text : undefined));
}

export function listOf<T>(item: SettingParser<T>): SettingParser<T[]> {
  return z
    .string()
    .transform((text) => text.split(/[\s,]+/).filter(Boolean))
    .pipe(z.array(item));
}

export function oneOf<const T extends string>(...choices: T[]): SettingParser<T> {
  return value(`one of ${choices.join(', ')}`, (text) => choices.find((choice) => choice === text.toLowerCase()));
}

function wholeNumberIn(text: string, min: number, max: number): number | undefined {
  return /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined;
}

export function wholeNumber(min: number, max: number): SettingParser<number> {
  return value(`a whole number from ${min} to ${max}`, (text) => wholeNumberIn(text, min, max));
}

export function port(lowest: 0 | 1): SettingParser<number> {
  return wholeNumber(lowest, HIGHEST_PORT);
}

export const processCount = value(`auto, or a whole number from 1 to ${MOST_PROCESSES}`, (text) =>
  /^auto$/i.test(text) ? Math.min(usableCores(), MOST_PROCESSES) : wholeNumberIn(text, 1, MOST_PROCESSES),
);

export function duration(min: string, max: string): SettingParser<number> {
  return z.string().pipe(durationSchema(min, max)).transform(durationMs);
}

export const anyText: SettingParser<string> = z.string();

export const flag = value('true or false', (text) => {
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  return /^(false|no|off|0)$/i.test(text) ? false : undefined;
});

export const host = value('an IP address or a host name without a port, such as 127.0.0.1 or 0.0.0.0', (text) => {
  const bare = text.replace(/^\[(.*)\]$/, '$1').toLowerCase();
  return isIP(bare) || /^(?![\d.]+$)[\w.-]+$/.test(bare) ? bare : undefined;
});

/** In CIDR notation. An address alone is a network of one. */
function networkIn(text: string): string | undefined {
  const [, address = '', prefix] = /^([^/%]+)(?:\/(\d+))?$/.exec(text) ?? [];
  if (!isIP(address)) return undefined;
  const bits = isIP(address) === 4 ? 32 : 128;
  const length = prefix === undefined ? bits : wholeNumberIn(prefix, 0, bits);
  return length === undefined ? undefined : `${address}/${length}`;
}

export const network = value('a network such as 10.0.0.0/8 or fd00::/8', networkIn);

export const addressOrNetwork = matching('an IP address or a network', (text) => networkIn(text) !== undefined);

export const dnsServer = matching('an IP address with an optional port, such as 127.0.0.1:5353 or [::1]:53', (text) => {
  if (isIP(text)) return true;
  const [, v6, v4, portText = '53'] = /^(?:\[(.+)\]|([\d.]+))(?::(\d+))?$/.exec(text) ?? [];
  const isAddress = v6 === undefined ? isIP(v4 ?? '') === 4 : isIP(v6) === 6;
  return isAddress && wholeNumberIn(portText, 1, HIGHEST_PORT) !== undefined;
});

function urlIn(text: string, schemes: string[]): URL | undefined {
  const url = URL.canParse(text) && !/\p{Cc}/u.test(text) ? new URL(text) : undefined;
  return schemes.some((scheme) => text.toLowerCase().startsWith(`${scheme}://`)) ? url : undefined;
}

function expectedUrl(schemes: string[]): string {
  const beginnings = schemes.map((scheme) => `${scheme}://`).join(' or ');
  return `a URL that begins with ${beginnings}, with any of / ? # in its password percent-encoded`;
}

export function serverUrl(...schemes: string[]): SettingParser<string> {
  return matching(expectedUrl(schemes), (text) => Boolean(urlIn(text, schemes)?.hostname));
}

export const postgresUrl = matching(expectedUrl(['postgres', 'postgresql']), (text) => Boolean(parseDatabaseUrl(text)));

const isHostAndPort = (text: string): boolean => /^(\[.+\]|[\w.-]+):\d+$/.test(text) && URL.canParse(`redis://${text}`);

export const redisUrl = serverUrl('redis', 'rediss').pipe(
  matching('a URL in which each addr is one host and port, as in ?addr=redis-2:6379&addr=redis-3:6379', (text) =>
    new URL(text).searchParams.getAll('addr').every(isHostAndPort),
  ),
);

function plainWebUrlIn(text: string): URL | undefined {
  const url = urlIn(text, ['http', 'https']);
  return url && url.href === url.origin + url.pathname ? url : undefined;
}

export const baseUrl = value('a URL such as https://hooks.example.com, without credentials or a query', (text) =>
  plainWebUrlIn(text)?.href.replace(/\/+$/, ''),
);

export const origin = value('an origin such as https://app.example.com or https://*.example.com', (text) => {
  const url = plainWebUrlIn(text);
  // It goes into a Content-Security-Policy, where other characters have meanings of their own.
  return url?.pathname === '/' && /^(\*\.)?[\w.-]+$/.test(url.hostname) ? url.origin : undefined;
});

const isEmail = (text: string): boolean => z.regexes.html5Email.test(text);

export const email = matching('an email address', isEmail);

export const sender = matching('an email address, alone or as in "Hooklane <hooks@example.com>"', (text) =>
  isEmail(/^[^<>\p{Cc}]*<(.+)>$/u.exec(text)?.[1] ?? text),
);

export const adminKey = matching(
  `${SHORTEST_ADMIN_KEY} characters or more, on one line`,
  (text) => text.length >= SHORTEST_ADMIN_KEY && !/\p{Cc}/u.test(text),
);

export const encryptionKey = value(
  `${ENCRYPTION_KEY_BYTES} bytes in base64, as printed by: node -p "crypto.randomBytes(${ENCRYPTION_KEY_BYTES}).toString('base64')"`,
  // Buffer.from skips what is not base64, so the shape is checked first.
  (text): Buffer | undefined => (/^[\w+/-]{43}=?$/.test(text) ? Buffer.from(text, 'base64') : undefined),
);

export const publicKey = value(
  'a public key in PEM (RSA, of 2,048 bits or more), beginning with -----BEGIN PUBLIC KEY-----',
  (text) => {
    if (text.includes('PRIVATE KEY')) return undefined;
    try {
      // Many places that hold variables cannot hold a line break, so people write \n.
      const pem = text.replace(/(\\r)?\\n/g, '\n');
      const key = createPublicKey(pem);
      const suitsRs256 = key.asymmetricKeyType === 'rsa' && (key.asymmetricKeyDetails?.modulusLength ?? 0) >= 2048;
      return suitsRs256 ? key.export({ type: 'spki', format: 'pem' }).toString() : undefined;
    } catch {
      return undefined;
    }
  },
);
