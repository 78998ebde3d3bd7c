import fc from 'fast-check';
import { eachElement, eachMember } from '../../../src/core/json/members.js';
import { minifyJson } from '../../../src/core/json/minify.js';
import { parseJson } from '../../../src/core/json/parse.js';
import { RawJson, stringifyJson } from '../../../src/core/json/raw-json.js';
import { refusalOf } from '../../pipeline/intake/refusal.js';
import { array, document, object, SEEDED } from './documents.js';

function accepts(read: (text: string) => unknown, text: string) {
  try {
    read(text);
    return true;
  } catch {
    return false;
  }
}

const canonical = (json: string) => JSON.stringify(JSON.parse(json));

describe('minifyJson', () => {
  it('removes the whitespace between tokens and nothing else', () => {
    fc.assert(
      fc.property(document, ({ loose, minified }) => {
        expect(minifyJson(loose)).toBe(minified);
      }),
      SEEDED,
    );
  });

  it('accepts exactly what JSON.parse accepts, when a document is damaged', () => {
    const noise = fc.constantFrom('', ...'"\\,:{}[]0-+.eu \n\0\u00a0\u007f'.split(''));
    fc.assert(
      fc.property(document, fc.nat(), fc.nat(2), noise, ({ loose }, place, removed, inserted) => {
        const at = place % loose.length;
        const damaged = loose.slice(0, at) + inserted + loose.slice(at + removed);
        expect(accepts(minifyJson, damaged)).toBe(accepts(JSON.parse, damaged));
      }),
      { ...SEEDED, numRuns: 3000 },
    );
  });

  it('keeps every piece of a document with many gaps', () => {
    const numbers = Array.from({ length: 10_000 }, (_, index) => index);
    expect(minifyJson(JSON.stringify(numbers, null, 2))).toBe(JSON.stringify(numbers));
  });

  it('takes 128 levels and refuses the next, however many follow', () => {
    const nested = '['.repeat(128) + ']'.repeat(128);
    expect(minifyJson(nested)).toBe(nested);
    const problem = refusalOf(() => minifyJson('['.repeat(1_000_000)));
    expect(problem).toMatchObject({ status: 422, code: 'nesting_too_deep' });
    expect(problem.message).toContain('128 levels at position 128');
  });

  it.each([
    ['', 'It is empty'],
    ['{"a":1', 'It stops early'],
    ['{"a":1,}', 'Remove the comma'],
    ["{'a':1}", 'straight double quotes'],
    ['{“a”:1}', 'straight double quotes'],
    ['{a:1}', 'the shell removed them'],
    ['{\\"a\\":1}', 'escaped once too often'],
    ['{"a":True}', 'true, false and null'],
    ['{"a":NaN}', 'no such value'],
    ['{"a":007}', 'cannot start with 0'],
    ['{"a":"C:\\Users"}', 'backslash'],
    ['{"a":"b\nc"}', 'U+000A'],
    ['{"a":1 // one\n}', 'no comments'],
    ['```json\n{}\n```', 'code fence'],
    ['{"a":1 "b":2}', 'comma is probably missing'],
    ['{}\n{}', 'batch route'],
    ['@event.json', '--data-binary'],
    ['type=a&data=b', 'looks like a form'],
    ['{\r\n"a":\r\n\u00a01}', 'line 3, column 1'],
  ])('names the cause or the cure for %j', (text, cure) => {
    const problem = refusalOf(() => minifyJson(text));
    expect(problem).toMatchObject({ status: 400, code: 'invalid_json' });
    expect(problem.message).toContain(cure);
  });
});

describe('slicing', () => {
  it('gives the elements that JSON.parse finds, each in its own text', () => {
    fc.assert(
      fc.property(array, ({ minified }) => {
        const elements = [...eachElement(minified)];
        expect(`[${elements.join(',')}]`).toBe(minified);
        expect(elements.map(canonical)).toEqual(JSON.parse(minified).map((item: unknown) => JSON.stringify(item)));
      }),
      SEEDED,
    );
  });

  it('gives the members that JSON.parse finds, in written order with repeats', () => {
    fc.assert(
      fc.property(object, ({ minified }) => {
        const members = [...eachMember(minified)];
        expect(`{${members.map(({ rawKey, value }) => `${rawKey}:${value}`).join(',')}}`).toBe(minified);
        const rebuilt = Object.fromEntries(members.map(({ key, value }) => [key, JSON.parse(value)]));
        expect(JSON.stringify(rebuilt)).toBe(canonical(minified));
      }),
      SEEDED,
    );
  });
});

describe('raw values', () => {
  const rawKeys = new Set(['data']);

  it('mean the same after parsing and writing as to JSON.parse', () => {
    fc.assert(
      fc.property(document, ({ loose }) => {
        expect(canonical(stringifyJson(parseJson(loose, rawKeys)))).toBe(canonical(loose));
      }),
      SEEDED,
    );
  });

  it('keep their exact text at any depth', () => {
    fc.assert(
      fc.property(document, ({ loose, minified }) => {
        const parsed = parseJson(`{"n": 0, "list": [{"data": ${loose}}]}`, rawKeys);
        expect(stringifyJson(parsed)).toBe(`{"n":0,"list":[{"data":${minified}}]}`);
      }),
      SEEDED,
    );
  });

  it('are not read as replacement patterns', () => {
    expect(stringifyJson([new RawJson('"$& $1"'), new RawJson('1.10')])).toBe('["$& $1",1.10]');
  });

  it('reach any other serialiser as a string', () => {
    expect(JSON.stringify([new RawJson('8202522731445525542')])).toBe('["8202522731445525542"]');
  });
});
