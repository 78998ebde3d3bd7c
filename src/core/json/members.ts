// Slices minified JSON without parsing it, so that every value keeps its exact text. The input must come from
// `minifyJson`: nothing here validates it again.
import { BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } from './characters.js';

export interface Member {
  key: string;
  /** The key as it was written, with its quotes and escapes. */
  rawKey: string;
  /** The value's JSON text. */
  value: string;
}

/** An object's members in written order, repeated keys included, or undefined if the JSON is not an object. */
export function membersOf(minifiedJson: string): Member[] | undefined {
  return isObject(minifiedJson) ? [...eachMember(minifiedJson)] : undefined;
}

export function isObject(minifiedJson: string): boolean {
  return minifiedJson.charCodeAt(0) === OPEN_BRACE;
}

export function isArray(minifiedJson: string): boolean {
  return minifiedJson.charCodeAt(0) === OPEN_BRACKET;
}

/** The text that a JSON string stands for, or undefined if the JSON is not a string. */
export function stringOf(minifiedJson: string): string | undefined {
  // JSON.parse copies, where a slice would keep the whole request alive for as long as the string is held.
  return minifiedJson.charCodeAt(0) === QUOTE ? (JSON.parse(minifiedJson) as string) : undefined;
}

export function keyOf(rawKey: string): string {
  return rawKey.includes('\\') ? (JSON.parse(rawKey) as string) : rawKey.slice(1, -1);
}

/** One member at a time, so that a caller with a limit can stop before millions have been sliced. */
export function* eachMember(object: string): Generator<Member, void> {
  let start = 1;
  while (start < object.length - 1) {
    const colon = endOfString(object, start);
    const end = endOfValue(object, colon + 1);
    const rawKey = object.slice(start, colon);
    yield { key: keyOf(rawKey), rawKey, value: object.slice(colon + 1, end) };
    start = end + 1;
  }
}

export function* eachElement(array: string): Generator<string, void> {
  let start = 1;
  while (start < array.length - 1) {
    const end = endOfValue(array, start);
    yield array.slice(start, end);
    start = end + 1;
  }
}

/** The index just past the string whose opening quote is at `start`. */
export function endOfString(json: string, start: number): number {
  for (let quote = json.indexOf('"', start + 1); quote !== -1; quote = json.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (json.charCodeAt(quote - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
  }
  return json.length;
}

/** The index just past the value that begins at `start`. */
export function endOfValue(json: string, start: number): number {
  let depth = 0;
  let at = start;
  while (at < json.length) {
    const code = json.charCodeAt(at);
    if (code === QUOTE) {
      at = endOfString(json, at);
      continue;
    }
    const closes = code === CLOSE_BRACE || code === CLOSE_BRACKET;
    if (depth === 0 && (closes || code === COMMA)) break;
    if (closes) depth--;
    else if (code === OPEN_BRACE || code === OPEN_BRACKET) depth++;
    at++;
  }
  return at;
}
