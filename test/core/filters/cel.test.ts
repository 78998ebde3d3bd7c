import { isCelList, isCelMap } from '@bufbuild/cel';
import fc from 'fast-check';
import { withinBudget } from '../../../src/core/filters/cel-budget.js';
import { celValueOf } from '../../../src/core/filters/cel-values.js';
import { Filter, filterFault, FilterInput } from '../../../src/core/filters/cel.js';
import { document, SEEDED } from '../json/documents.js';

const DATA =
  '{"id":8202522731445525542,"huge":123456789012345678901234567890,"amount":150,"rate":1.5,"to":"Ann@Example.com",' +
  '"none":null,"constructor":1,"$typeName":"x","at":"2030-01-01T00:00:00Z","items":[{"sku":"a","n":1},{"sku":"b","n":2}]}';

function evaluate(filter: string, data = DATA) {
  expect(filterFault(filter)).toBeUndefined();
  return new Filter(filter).evaluate(new FilterInput({ type: 'email.sent', labels: { region: 'eu' }, data }));
}

describe('a filter', () => {
  it.each([
    'type == "email.sent" && labels.region in ["eu", "us"]',
    'data.id == 8202522731445525542 && data.id != 8202522731445525543',
    'data.id > 8202522731445525541 && data.id in [1, 8202522731445525542]',
    'string(data.id) == "8202522731445525542"',
    'data.huge == 123456789012345678901234567890 && data.huge < 123456789012345678901234567891',
    '9007199254740993 > 9007199254740992.0',
    'data.amount == 150.0 && data.amount * data.rate == 225 && data.rate + 1 > 2',
    'data.amount / 100 == 1 && data.amount / 100.0 == 1.5',
    'data.to.lowerAscii().endsWith("@example.com") && data.to.split("@")[0] == "Ann"',
    'data.to.matches("(?i)^ann@")',
    'has(data.none) && "none" in data && data.none == null',
    '!has(data.missing) && !has(labels.toString)',
    'data.missing == 1 || data.amount == 150',
    'data.constructor == 1 && data["$typeName"] == "x"',
    'data.items.exists(item, item.sku == "b") && data.items.exists_one(item, item.n > 1)',
    'data.items.filter(item, item.n > 1).map(item, item.sku) == ["b"]',
    '[1, 2].map(a, [3, 4].map(b, a * b)) == [[3, 4], [6, 8]]',
    '[1] + [2] == [1, 2]',
    'timestamp(data.at) == timestamp(1893456000) && timestamp(data.at) + duration("1h") > timestamp(data.at)',
    'type(data.to) == string',
    '\ufefftype != "a" // why\r\n  && true // and why',
  ])('is true for %s', (filter) => {
    expect(evaluate(filter)).toBe(true);
    expect(evaluate(`!(${filter.replace('\ufeff', '')}\n)`)).toBe(false);
  });

  it.each([
    ['data.missing == 1', 'missing'],
    ['data.missing != 1', 'missing'],
    ['has(data.missing.deeper)', 'missing'],
    ['labels.stream == "a"', 'stream'],
    ['data.to > 1', 'overload'],
    ['data.amount / 0 == 1', 'zero'],
    ['data.items[5].n == 1', '5'],
    ['data.amount', 'true or false'],
  ])('has no answer for %s', (filter, error) => {
    expect(evaluate(filter)).toEqual({ error: expect.stringContaining(error) });
  });

  it('sees the data that JSON.parse sees', () => {
    const plain = (value: any): unknown => {
      if (isCelList(value)) return [...value].map(plain);
      if (isCelMap(value)) return Object.fromEntries([...value].map(([key, item]) => [key, plain(item)]));
      return typeof value === 'bigint' ? Number(value) : value;
    };
    fc.assert(
      fc.property(document, ({ minified }) => {
        expect(withinBudget(() => JSON.stringify(plain(celValueOf(minified))))).toBe(
          JSON.stringify(JSON.parse(minified)),
        );
      }),
      SEEDED,
    );
  });

  it('does not throw if it was never checked', () => {
    const input = new FilterInput({ type: 'a', labels: {}, data: '1' });
    expect(new Filter('((').evaluate(input)).toEqual({ error: expect.stringContaining('not valid CEL') });
  });
});

describe("a filter's cost", () => {
  const list = Array.from({ length: 5000 }, (_, index) => index);
  const map = Object.fromEntries(list.map((index) => [`k${index}`, index]));
  const large = JSON.stringify({ list, map, text: 'ab'.repeat(500_000) });

  it.each([
    'data.list.all(a, data.list.all(b, data.list.all(c, c >= 0)))',
    'data.list.exists(a, data.list.exists(b, b.missing)) || true',
    'data.list.all(a, data.list.exists(b, true))',
    'data.list.all(a, a in data.list)',
    'data.list.all(a, [data.map] == [data.map])',
    'data.list.exists(a, data.map[a] == 1)',
    'data.list.all(a, size(data.list + data.list) > 0)',
    'data.list.exists(a, data.text.contains("c"))',
    'data.text.matches("a[ab]{200}c")',
    'int(data.text) == 1',
    'data.list.all(a, timestamp(a).getHours("Europe/Paris") >= 0)',
    `[data.text]${'.map(a, a + a)'.repeat(25)}.size() == 1`,
    `[[1]${'.map(a, [a, a, a, a])'.repeat(25)}].all(b, b[0] in b)`,
  ])('is cut off for %s', (filter) => {
    expect(evaluate(filter, large)).toEqual({ error: expect.stringContaining('250,000 steps') });
    expect(evaluate('data.amount == 150')).toBe(true);
  });

  it('allows a pass over 20,000 items, a chain of passes over 5,000, and a search of the largest event', () => {
    const items = JSON.stringify(Array.from({ length: 20_000 }, (_, n) => ({ n })));
    expect(evaluate('data.exists(item, item.n == 19999)', items)).toBe(true);
    expect(evaluate('data.list.map(a, a * 2).filter(a, a > 4).size() == 4997', large)).toBe(true);
    expect(evaluate('data.contains("b")', `"${'a'.repeat(4 * 1024 * 1024 - 3)}b"`)).toBe(true);
  });

  it('is linear for a pattern that makes other engines backtrack', () => {
    expect(evaluate('data.matches("^(a+)+$")', `"${'a'.repeat(5000)}b"`)).toBe(false);
  });
});

describe('saving a filter', () => {
  it.each([
    [' ', 'must not be empty'],
    ['type == "a\0"', 'NUL'],
    [`type == "${'a'.repeat(4096)}"`, '4,096 characters'],
    ['type = "a"', 'line 1, column 6 on. Compare with =='],
    ['type === "a"', 'Compare with =='],
    ['true\nand true', 'line 2, column 1 on. Write and, or and not as &&'],
    ['type == “a”', 'straight quotes'],
    ['type == "a', 'missing value, quote or bracket'],
    ['lables.a == "b"', 'unknown variable "lables". Did you mean "labels"?'],
    ['event.type == "a"', 'sees type, labels and data'],
    ['data.a.exists(x, true) && x', 'unknown variable "x"'],
    ['type.startswith("a")', 'Did you mean "startsWith"?'],
    ['type.includes("a")', 'Did you mean "contains"?'],
    ['contains(type, "a")', 'string.contains(string)'],
    ['has(data)', 'has(data.name)'],
    ['data.a.exists(true)', 'uses exists wrongly'],
    ['Thing{a: 1} == data', 'unknown type "Thing"'],
    ['labels.account == 42', 'compares a string with a number'],
    ['"email.sent"', 'must be true or false'],
    ['size(data)', 'must be true or false'],
    ['type.matches("(")', 'not valid RE2'],
    ['type.matches(data.pattern)', 'pattern in quotes'],
    ['type.matches("(ab|c){900}")', 'too costly'],
    [`type.matches("${'a'.repeat(257)}")`, '256 characters'],
    ['data.all(a, a.all(b, b.all(c, c.all(d, d))))', '3 loops'],
    [`data${'.a'.repeat(100)}`, '64 levels'],
    [`${'['.repeat(2000)}${']'.repeat(2000)}`, 'nested'],
  ])('names its fault (%#)', (filter, fault) => {
    expect(filterFault(filter)).toContain(fault);
  });

  it('accepts a long chain of alternatives', () => {
    const chain = Array.from({ length: 151 }, (_, index) => `data.amount == ${index}`).join(' || ');
    expect(evaluate(chain)).toBe(true);
  });
});

describe('a test of a label that is a list holds if it does for any value', () => {
  it.each([
    ['labels.to == "b" && "a" == labels["to"] && labels.region == "eu"', true],
    ['labels.to == "c" || labels.none == "a"', false],
    ['labels.to != "a"', false],
    ['labels.to != "c" && labels.none != "c"', true],
    ['labels.to in ["b", "c"] && !(labels.to in ["c"])', true],
    ['"b" in labels.to && "eu" in labels.region && !("e" in labels.region)', true],
    ['labels.to.startsWith("b") && labels.to.matches("^a$") && !labels.to.contains("c")', true],
    ['labels.to == labels.cc && labels.to != labels.region', true],
    ['labels.to.size() == 2 && labels.to.all(each, each < "c") && has(labels.none)', true],
    ['data.exists(item, labels.to == item)', true],
    ['[{"to": "x"}].exists(labels, labels.to == "x")', true],
    ['labels.missing == "a"', { error: expect.stringContaining('missing') }],
  ])('%s', (filter, result) => {
    const labels = { to: ['a', 'b'], cc: ['z', 'b'], none: [], region: 'eu' };
    expect(filterFault(filter)).toBeUndefined();
    expect(new Filter(filter).evaluate(new FilterInput({ type: 'a', labels, data: '["x","b"]' }))).toEqual(result);
  });
});
