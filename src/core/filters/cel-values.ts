// Turns JSON into CEL's values a level at a time, so that a filter does not pay for the parts that it never reads.
import { celList, celMap, type CelMap, type CelValue } from '@bufbuild/cel';
import { eachElement, eachMember, isArray, isObject } from '../json/members.js';
import { spendSteps } from './cel-budget.js';

// Reading a BigInt takes more than linear time. No id comes near this many digits.
const EXACT_INTEGER = /^-?\d{1,1000}$/;

/** Integers become CEL ints, even past 64 bits, where JSON.parse would round those past 2^53. */
export function celValueOf(minifiedJson: string): CelValue {
  if (isObject(minifiedJson)) return mapOf(new Fields(minifiedJson));
  if (isArray(minifiedJson)) return celList(Array.from(eachElement(minifiedJson), celValueOf));
  return EXACT_INTEGER.test(minifiedJson) ? BigInt(minifiedJson) : (JSON.parse(minifiedJson) as CelValue);
}

/** Never a plain object, which the library misreads if it has a field named `constructor` or `$typeName`. */
function mapOf(fields: Fields): CelMap {
  const map = celMap(fields);
  // The library's own `has` takes a field that holds null for a missing one.
  map.has = (key) => typeof key === 'string' && fields.has(key);
  return map;
}

interface Field {
  json: string;
  value?: CelValue;
}

class Fields implements ReadonlyMap<string, CelValue> {
  private sliced: Map<string, Field> | undefined;

  constructor(private readonly json: string) {}

  get size(): number {
    return this.byName().size;
  }

  has(name: string): boolean {
    return this.byName().has(name);
  }

  get(name: string): CelValue | undefined {
    const field = this.byName().get(name);
    return field && (field.value ??= celValueOf(field.json));
  }

  /** The library walks all keys whenever a number is not among them, and that work must be counted too. */
  keys(): MapIterator<string> {
    spendSteps(this.size);
    return this.byName().keys();
  }

  *entries(): MapIterator<[string, CelValue]> {
    for (const name of this.byName().keys()) yield [name, this.get(name) ?? null];
  }

  *values(): MapIterator<CelValue> {
    for (const [, value] of this) yield value;
  }

  forEach(visit: (value: CelValue, name: string, fields: this) => void): void {
    for (const [name, value] of this) visit(value, name, this);
  }

  [Symbol.iterator](): MapIterator<[string, CelValue]> {
    return this.entries();
  }

  private byName(): Map<string, Field> {
    return (this.sliced ??= new Map(Array.from(eachMember(this.json), ({ key, value }) => [key, { json: value }])));
  }
}
