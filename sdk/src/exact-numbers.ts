import { endOfString } from './json-text.js';
import { randomId } from './random-id.js';

// A double holds every number of up to 15 digits with an exponent of up to two.
const MAYBE_INEXACT = /[\d.]{16}|\d[eE][+-]?\d{3}/;

/** As `JSON.parse`, except that a number which it would round is replaced by what `inexact` makes of its text. */
export function parseExactly(text: string, inexact: (number: string) => unknown): unknown {
  if (!MAYBE_INEXACT.test(text)) return JSON.parse(text);
  // Before Node 22 a reviver cannot see a number's text, so such numbers travel as strings that nothing can imitate.
  const marker = randomId();
  const token = /"|-?\d[\d.eE+-]*/g;
  let marked = '';
  let copied = 0;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    if (match[0] === '"') token.lastIndex = endOfString(text, match.index);
    else if (!isExact(match[0])) {
      marked += `${text.slice(copied, match.index)}"${marker}${match[0]}"`;
      copied = token.lastIndex;
    }
  }
  return JSON.parse(marked + text.slice(copied), (_name, value: unknown) =>
    typeof value === 'string' && value.startsWith(marker) ? inexact(value.slice(marker.length)) : value,
  );
}

export const isInteger = (number: string): boolean => /^-?\d+$/.test(number);

function isExact(number: string): boolean {
  if (isInteger(number)) return Number.isSafeInteger(Number(number));
  return Number.isFinite(Number(number)) && significantDigits(String(Number(number))) === significantDigits(number);
}

function significantDigits(number: string): string {
  return /[1-9](?:\d*[1-9])?/.exec(number.replace(/[eE].*|\./g, ''))?.[0] ?? '';
}
