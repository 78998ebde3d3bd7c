// The functions that a filter can call, each of which pays for its work before it starts.
import {
  celEnv,
  celFunc,
  type CelFunc,
  celList,
  type CelList,
  celMethod,
  CelScalar,
  type CelValue,
  isCelError,
  isCelList,
  isCelMap,
  listType,
} from '@bufbuild/cel';
import { strings } from '@bufbuild/cel/ext';
import { RE2JS } from '@bufbuild/re2';
import { LRUCache } from 'lru-cache';
import { spendSteps } from './cel-budget.js';

const { BOOL, DOUBLE, DYN, INT, STRING } = CelScalar;
const LIST = listType(DYN);

// Left out are replace, join and format, whose results can be far larger than their arguments.
const STRING_EXTENSIONS = ['lowerAscii', 'upperAscii', 'trim', 'split', 'substring'];

// Scanning this many characters takes about as long as one step, and lets a filter search the largest event once.
const CHARACTERS_PER_STEP = 32;

// These parse or build their text a character at a time.
const SLOW_ON_TEXT = new Set(['int', 'uint', 'double', 'timestamp', 'duration', 'lowerAscii', 'upperAscii', 'split']);

// V8 searches in linear time for a text of up to this length, and may compare a longer one again and again.
const LONGEST_QUICK_NEEDLE = 250;

// A call such as getHours("Europe/Paris") builds a formatter each time, which takes as long as this many steps.
const TIME_ZONE_STEPS = 500;

// A pattern keeps the states that it has visited, so few are held. Compiling an ordinary one again is quick.
const patterns = new LRUCache<string, RE2JS>({ max: 256, memoMethod: (source) => RE2JS.compile(source) });

/** The number of instructions, each of which may run for every character. Throws if the pattern is not valid. */
export function patternSize(source: string): number {
  return patterns.memo(source).re2().prog.numInst();
}

const ARITHMETIC: Record<string, (left: number, right: number) => number> = {
  '_+_': (left, right) => left + right,
  '_-_': (left, right) => left - right,
  '_*_': (left, right) => left * right,
  '_/_': (left, right) => left / right,
};

const ORDER: Record<string, (left: number | bigint, right: number | bigint) => boolean> = {
  '_<_': (left, right) => left < right,
  '_<=_': (left, right) => left <= right,
  '_>_': (left, right) => left > right,
  '_>=_': (left, right) => left >= right,
};

// CEL reads timestamp(1700000000) as seconds, and the library as milliseconds.
const TIMESTAMP_FROM_SECONDS = [...celEnv().funcs]
  .filter((func) => func.name === 'timestamp' && func.arguments[0] === INT)
  .map((func) => celFunc(func.name, [INT], func.result, (seconds) => callOrThrow(func, undefined, [seconds * 1000n])));

const OVERRIDES: CelFunc[] = [
  ...TIMESTAMP_FROM_SECONDS,
  // JSON has one kind of number, so a price of 10 must work wherever a price of 10.5 does.
  ...Object.entries(ARITHMETIC).flatMap(([name, apply]) => [
    celFunc(name, [INT, DOUBLE], DOUBLE, (left, right) => apply(Number(left), right)),
    celFunc(name, [DOUBLE, INT], DOUBLE, (left, right) => apply(left, Number(right))),
  ]),
  // The library rounds the integer first.
  ...Object.entries(ORDER).flatMap(([name, apply]) => [
    celFunc(name, [INT, DOUBLE], BOOL, apply),
    celFunc(name, [DOUBLE, INT], BOOL, apply),
  ]),
  // The library chains the two lists, which makes every later read of the result slower.
  celFunc('_+_', [LIST, LIST], LIST, (left, right) => {
    spendSteps(left.size + right.size);
    return [...left, ...right];
  }),
  celMethod('matches', STRING, [STRING], BOOL, function (source) {
    spendSteps((this.length * patternSize(source)) / 2);
    return patterns.memo(source).test(this);
  }),
];

const accumulators = new WeakMap<CelList, CelValue[]>();

/** What cel-loops.ts puts into loops. No filter can spell these names. */
const LOOP_FUNCTIONS: CelFunc[] = [
  celFunc('@range', [DYN], DYN, (range) => {
    if (isCelList(range) || isCelMap(range)) spendSteps(range.size);
    return range;
  }),
  celFunc('@turn', [DYN, INT], DYN, (goesOn, steps) => {
    spendSteps(Number(steps));
    return goesOn;
  }),
  // Nothing else sees a loop's result until the loop ends, so it can grow in place.
  celFunc('@append', [LIST, LIST], LIST, (result, added) => {
    const known = accumulators.get(result);
    const items = known ?? [...result];
    items.push(...added);
    if (known) return result;
    const list = celList(items);
    accumulators.set(list, items);
    return list;
  }),
];

function lengthOf(value: CelValue | undefined): number {
  return typeof value === 'string' || value instanceof Uint8Array ? value.length : 0;
}

function spendOnContents(value: CelValue | undefined): void {
  spendSteps(1 + lengthOf(value) / CHARACTERS_PER_STEP);
  if (isCelList(value)) for (const item of value) spendOnContents(item);
  else if (isCelMap(value)) for (const entry of value) entry.forEach(spendOnContents);
}

function spendOnCall(name: string, [first, second]: CelValue[]): void {
  const characters = lengthOf(first) + lengthOf(second);
  const passes = name === 'contains' || name === 'split' ? 1 + Math.floor(lengthOf(second) / LONGEST_QUICK_NEEDLE) : 1;
  spendSteps(passes * (SLOW_ON_TEXT.has(name) ? characters : characters / CHARACTERS_PER_STEP));
  if (name.startsWith('get') && typeof second === 'string') spendSteps(TIME_ZONE_STEPS);

  const comparesContents =
    name === '@in' ? isCelList(second) : (name === '_==_' || name === '_!=_') && isWhole(first) && isWhole(second);
  if (comparesContents) spendOnContents(second);
}

function isWhole(value: CelValue | undefined): boolean {
  return isCelList(value) || isCelMap(value);
}

function callOrThrow(func: CelFunc, target: CelValue | undefined, args: CelValue[]): CelValue {
  const result = func.call(0, target, args);
  if (isCelError(result)) throw result;
  return result ?? null;
}

function metered(func: CelFunc): CelFunc {
  function call(this: CelValue | undefined, ...args: CelValue[]): CelValue {
    spendOnCall(func.name, this === undefined ? args : [this, ...args]);
    return callOrThrow(func, this, args);
  }
  return func.target
    ? celMethod(func.name, func.target, func.arguments, func.result, call)
    : celFunc(func.name, func.arguments, func.result, call);
}

const unmetered = celEnv({ funcs: [...strings.filter(({ name }) => STRING_EXTENSIONS.includes(name)), ...OVERRIDES] });

// A function replaces the standard one that has the same signature.
export const celEnvironment = celEnv({ funcs: [...[...unmetered.funcs].map(metered), ...LOOP_FUNCTIONS] });
