// Which parts of a URL are credentials: every query value, and each segment of the path that looks like a token.
import { unescape } from 'node:querystring';

const MASK = '***';
// The start is optional, for a Location header that is relative.
const PARTS = /^((?:[a-z]+:)?\/\/[^/?#]*)?([^?#]*)(?:\?([^#]*))?(.*)$/is;

// From this length, a segment is a token unless it is made of words.
const TOKEN_LENGTH = 16;
const WORD = /^(?:[a-z]{1,15}|[A-Z][a-z]{2,14}|[A-Z]{2,5})?\d{0,4}$/;
const BETWEEN_WORDS = /[-_.]|(?<=[a-z]{2})(?=[A-Z][a-z]{2})/;
// A shorter one gives itself away by digits among its letters, as in "o4kz9q", or by the segment before it.
const SHORT_TOKEN_LENGTH = 6;
const DIGITS_AMONG_LETTERS = /[a-z]\d+[a-z]|\d[a-z]+\d/i;
const NAMES_A_TOKEN = /^(?:api[-_]?)?(?:key|token|secret)$/i;
// Hiding a value such as "json" or "true" wherever an answer has it would mangle the answer.
const SHORTEST_ECHO = 8;

/** The URL as viewers, events, emails and the log show it. Masking it again changes nothing. */
export function maskUrl(url: string): string {
  return replaceSecrets(url, () => MASK);
}

/** The texts to hide in an answer that repeats the URL, as they are written in it and decoded. */
export function urlSecrets(url: string): string[] {
  const secrets = new Set<string>();
  replaceSecrets(url, (secret) => {
    secrets.add(secret).add(unescape(secret));
    return secret;
  });
  return [...secrets].filter((secret) => secret.length >= SHORTEST_ECHO || isToken(secret));
}

function replaceSecrets(url: string, replace: (secret: string) => string): string {
  const [, start = '', path = '', query, fragment = ''] = PARTS.exec(url) ?? [];
  const segments = path
    .split('/')
    .map((segment, index, all) => (isToken(segment, all[index - 1]) ? replace(segment) : segment));
  const pairs = query?.split('&').map((pair) => {
    // A parameter without a name is secret whole, as is a base64 token whose padding makes it look like a name.
    const name = /^[^=]*=(?=[^=])/.exec(pair)?.[0] ?? '';
    return pair && name + replace(pair.slice(name.length));
  });
  return start + segments.join('/') + (pairs ? `?${pairs.join('&')}` : '') + fragment;
}

function isToken(segment: string, before = ''): boolean {
  if (segment.length < SHORT_TOKEN_LENGTH) return false;
  if (NAMES_A_TOKEN.test(before)) return true;
  const words = segment.split(BETWEEN_WORDS);
  if (segment.length >= TOKEN_LENGTH) return !words.every((word) => WORD.test(word));
  return words.some((word) => word.length >= SHORT_TOKEN_LENGTH && DIGITS_AMONG_LETTERS.test(word));
}
