import { isInteger, parseExactly } from './exact-numbers.js';

// Registered, so that a program that loads both the ESM and the CommonJS build has one kind of RawJson.
const BRAND = Symbol.for('hooklane.RawJson');

/** JSON as text, so that key order and the spelling of numbers survive. It is sent as it is, wherever it stands. */
export class RawJson<Value = unknown> {
  /** Throws a `SyntaxError` unless `text` is one JSON value. */
  constructor(readonly text: string) {
    if (typeof (text as unknown) !== 'string') throw new TypeError('RawJson takes JSON text, not a parsed value.');
    if (/\p{Surrogate}/u.test(text)) throw new SyntaxError('The JSON holds half of a surrogate pair. Escape it.');
    JSON.parse(text);
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** Rounds nothing: an integer past 2^53 becomes a `bigint`, and another number that a double lacks a `RawJson`. */
  parse(): Value {
    return parseExactly(this.text, (number) => (isInteger(number) ? BigInt(number) : new RawJson(number))) as Value;
  }

  /** `JSON.stringify` writes the value, with any number that it would round as a string. `stringifyJson` is exact. */
  toJSON(): unknown {
    return parseExactly(this.text, (number) => number);
  }

  toString(): string {
    return this.text;
  }
}

const isRawJson = (value: unknown): value is RawJson => typeof value === 'object' && value !== null && BRAND in value;

/**
 * As `JSON.stringify`, except that a `bigint` is a number and a `RawJson` is its text. What `JSON.stringify` would
 * silently turn into `null` or `{}` (`NaN`, `Infinity`, an invalid date, a `Map` or a `Set`) is a `TypeError`.
 */
export function stringifyJson(value: unknown): string {
  return write(value, '', []) ?? 'null';
}

function write(given: unknown, name: string, parents: unknown[]): string | undefined {
  const value = isRawJson(given) ? given : jsonValueOf(given, name);
  if (isRawJson(value)) return value.text;
  if (typeof value === 'bigint') return value.toString();
  if (typeof value === 'number' && !Number.isFinite(value)) throw unwritable(name, String(value));
  if (typeof value !== 'object' || value === null || isPrimitiveWrapper(value)) return JSON.stringify(value);
  if (value instanceof Map || value instanceof Set) throw unwritable(name, `a ${value.constructor.name}`);
  if (parents.includes(value)) throw unwritable(name, 'a circular reference');

  const path = [...parents, value];
  if (Array.isArray(value)) return `[${Array.from(value, (item) => write(item, name, path) ?? 'null').join(',')}]`;
  const members = Object.entries(value).flatMap(([key, member]) => {
    const text = write(member, key, path);
    return text === undefined ? [] : `${JSON.stringify(key)}:${text}`;
  });
  return `{${members.join(',')}}`;
}

function jsonValueOf(value: unknown, name: string): unknown {
  if (typeof value !== 'object' || value === null || !('toJSON' in value)) return value;
  if (value instanceof Date && Number.isNaN(value.getTime())) throw unwritable(name, 'an invalid date');
  return typeof value.toJSON === 'function' ? (value.toJSON as (name: string) => unknown)(name) : value;
}

function isPrimitiveWrapper(value: object): boolean {
  const isNativeRawJson = (JSON as { isRawJSON?: (value: unknown) => boolean }).isRawJSON?.(value) ?? false;
  return isNativeRawJson || value instanceof String || value instanceof Number || value instanceof Boolean;
}

function unwritable(name: string, what: string): TypeError {
  return new TypeError(
    `${name ? `"${name}"` : 'The value'} holds ${what}, which JSON cannot express. Convert it first.`,
  );
}
