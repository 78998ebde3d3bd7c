// JSON.parse rounds integers past 2^53 and JSON.stringify refuses a BigInt, so such integers cross into the sandbox and
// back as strings that start with a marker. The marker is random, so that no string in the data can pass for one.
import { endOfString } from '../../core/json/members.js';

// 2^53 has 16 digits.
const MAY_HOLD_LARGE_INTEGER = /\d{16}/;

export function markLargeIntegers(json: string, marker: string): string {
  if (!MAY_HOLD_LARGE_INTEGER.test(json)) return json;
  let marked = '';
  let copied = 0;
  for (const { text, at } of numbersIn(json)) {
    if (!isLargeInteger(text)) continue;
    marked += `${json.slice(copied, at)}"${marker}${text}"`;
    copied = at + text.length;
  }
  return marked + json.slice(copied);
}

export function unmarkLargeIntegers(json: string, marker: string): string {
  return json.includes(marker) ? json.replace(new RegExp(`"${marker}(-?\\d+)"`, 'g'), '$1') : json;
}

/**
 * A Number in the marked output that is written as an integer but is too large to be sure of its digits.
 * One that came in as a floating-point number, such as 1e18, was never exact and may pass.
 */
export function roundedInteger(markedOutput: string, markedInput: string): string | undefined {
  if (!MAY_HOLD_LARGE_INTEGER.test(markedOutput)) return undefined;
  let given: Set<number> | undefined;
  for (const { text } of numbersIn(markedOutput)) {
    if (!isLargeInteger(text)) continue;
    given ??= new Set(Array.from(numbersIn(markedInput), (number) => Number(number.text)));
    if (!given.has(Number(text))) return text;
  }
  return undefined;
}

function isLargeInteger(text: string): boolean {
  return /^-?\d{16,}$/.test(text) && !Number.isSafeInteger(Number(text));
}

function* numbersIn(json: string): Generator<{ text: string; at: number }, void> {
  const token = /"|-?\d[\d.eE+-]*/g;
  for (let match = token.exec(json); match; match = token.exec(json)) {
    if (match[0] === '"') token.lastIndex = endOfString(json, match.index);
    else yield { text: match[0], at: match.index };
  }
}
