import { celList, celMap, type CelMap, type CelValue } from '@bufbuild/cel';
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } from '../json/characters.js';
import { endOfString, endOfValue, keyOf } from '../json/members.js';
import { spend } from './cel-budget.js';

// Reading a BigInt takes more than linear time. No id comes near this many digits.
const EXACT_INTEGER = /^-?\d{1,1000}$/;

/** The library walks all keys whenever a number is not among them, and that work must be counted too. */
class Fields extends Map<string, CelValue> {
  override keys(): MapIterator<string> {
    spend(this.size);
    return super.keys();
  }
}

/** Never a plain object, which the library misreads if it has a field named `constructor` or `$typeName`. */
export function celMapOf(entries: Iterable<readonly [string, CelValue]>): CelMap {
  const fields = new Fields(entries);
  const map = celMap(fields);
  // The library's own `has` takes a field that holds null for a missing one.
  map.has = (key) => typeof key === 'string' && fields.has(key);
  return map;
}

/** Integers become CEL ints of any size, where JSON.parse would round those past 2^53. */
export function celValueOf(minifiedJson: string): CelValue {
  let at = 0;

  function readString(): string {
    return keyOf(minifiedJson.slice(at, (at = endOfString(minifiedJson, at))));
  }

  function readMember(): [string, CelValue] {
    const key = readString();
    at++;
    return [key, readValue()];
  }

  function readAll<T>(closer: number, readOne: () => T): T[] {
    const items: T[] = [];
    if (minifiedJson.charCodeAt(at + 1) === closer) at++;
    else {
      do {
        at++;
        items.push(readOne());
      } while (minifiedJson.charCodeAt(at) === COMMA);
    }
    at++;
    return items;
  }

  function readValue(): CelValue {
    const code = minifiedJson.charCodeAt(at);
    if (code === QUOTE) return readString();
    if (code === OPEN_BRACE) return celMapOf(readAll(CLOSE_BRACE, readMember));
    if (code === OPEN_BRACKET) return celList(readAll(CLOSE_BRACKET, readValue));
    const token = minifiedJson.slice(at, (at = endOfValue(minifiedJson, at)));
    return EXACT_INTEGER.test(token) ? BigInt(token) : (JSON.parse(token) as number | boolean | null);
  }

  return readValue();
}
