import fc from 'fast-check';
import { ApiError, ConnectionError, RawJson, stringifyJson } from '../../sdk/src/index.js';
import { membersOf } from '../../sdk/src/json-text.js';
import { retryDelay } from '../../sdk/src/retry.js';

describe('stringifyJson', () => {
  test('writes ordinary values as JSON.stringify does', () => {
    fc.assert(fc.property(fc.jsonValue(), (value) => stringifyJson(value) === JSON.stringify(value)));
    const odd = {
      at: new Date(0),
      gone: undefined,
      list: [undefined, () => 1],
      boxed: Object('a'),
      url: new URL('a:b'),
    };
    expect(stringifyJson(odd)).toBe(JSON.stringify(odd));
  });

  test('writes a bigint and raw JSON unrounded, at any depth', () => {
    expect(stringifyJson({ a: [-8202522731445525542n, new RawJson('{"2":1.10,"1":0}')] })).toBe(
      '{"a":[-8202522731445525542,{"2":1.10,"1":0}]}',
    );
  });

  const circular: any = {};
  circular.member = circular;
  test.each([
    ['NaN', NaN],
    ['Infinity', [Infinity]],
    ['a Map', new Map([[1, 2]])],
    ['a Set', new Set([1])],
    ['an invalid date', new Date('never')],
    ['a circular reference', circular],
  ])('refuses %s', (what, member) => {
    expect(() => stringifyJson({ member })).toThrow(`"member" holds ${what}`);
  });
});

describe('RawJson', () => {
  test.each(['', '{', '1,"type":"other"', '"\ud800"'])('refuses the text %j', (text) => {
    expect(() => new RawJson(text)).toThrow(/JSON/);
  });

  test.each([
    ['9007199254740991', 9007199254740991],
    ['9007199254740993', 9007199254740993n],
    ['-8202522731445525542', -8202522731445525542n],
    ['1.10', 1.1],
    ['0.30000000000000004', 0.30000000000000004],
    ['1.5000000000000000000000', 1.5],
    ['1e100', 1e100],
    ['0.1234567890123456789', new RawJson('0.1234567890123456789')],
    ['1e400', new RawJson('1e400')],
    ['1e-400', new RawJson('1e-400')],
    ['"\\" 8202522731445525542"', '" 8202522731445525542'],
  ])('parses %s without rounding', (text, value) => {
    expect(new RawJson(`{"n":[${text}]}`).parse()).toEqual({ n: [value] });
  });

  test('keeps every digit in JSON.stringify too', () => {
    expect(JSON.stringify([new RawJson('{"n":8202522731445525542,"m":1}')])).toBe(
      '[{"n":"8202522731445525542","m":1}]',
    );
  });
});

test('the members of any object are found, whatever its whitespace', () => {
  fc.assert(
    fc.property(fc.dictionary(fc.string(), fc.jsonValue()), fc.nat(2), (object, indent) => {
      const members = [...membersOf(JSON.stringify(object, null, indent))];
      expect(members.map(([name, text]) => [name, JSON.stringify(JSON.parse(text))])).toEqual(
        Object.entries(object).map(([name, value]) => [name, JSON.stringify(value)]),
      );
    }),
  );
});

const refusal = (status: number, retryAfterMs?: number) => new ApiError({ status, code: '', detail: '' }, retryAfterMs);

test.each([
  ['a lost connection', new ConnectionError(), 0, 250],
  ['the fourth 500', refusal(500), 3, 2000],
  ['the twentieth 503', refusal(503), 19, 8000],
  ['a 429 that asks for 3 s', refusal(429, 3000), 0, 3250],
  ['a 429 that asks for an hour', refusal(429, 3_600_000), 0, undefined],
  ['a 409', refusal(409), 0, undefined],
  ['an abort', new Error(), 0, undefined],
])('the longest wait after %s', (_, error, retry, delay) => {
  expect(retryDelay(error, retry, 1)).toBe(delay);
});
