import { labelFilterSchema, matchesLabels } from '../../../src/core/filters/labels.js';

describe('label filters', () => {
  it.each<[any, any, boolean]>([
    [null, {}, true],
    [{}, { a: '1' }, true],
    [{ a: '1' }, { a: '1', b: '2' }, true],
    [{ a: ['1', '2'] }, { a: '2' }, true],
    [{ a: '1', b: '2' }, { a: '1' }, false],
    [{ a: '12' }, { a: '1' }, false],
    [{ a: '' }, {}, false],
  ])('%j on %j is %j', (filter, labels, matches) => {
    expect(matchesLabels(filter, labels)).toBe(matches);
  });

  it('take whole numbers and booleans as their text', () => {
    expect(labelFilterSchema.parse({ account: 42, any: [7, 'x', true] })).toEqual({
      account: '42',
      any: ['7', 'x', 'true'],
    });
  });

  it('do not widen when a label is named __proto__', () => {
    const filter = labelFilterSchema.parse(JSON.parse('{"__proto__":"x"}'));
    expect(matchesLabels(filter, {})).toBe(false);
    expect(matchesLabels(filter, JSON.parse('{"__proto__":"x"}'))).toBe(true);
  });

  it.each([
    [['a'], [], 'must be an object'],
    [{ a: 2 ** 53 }, ['a'], 'a string or a list'],
    [{ a: [] }, ['a'], 'at least one'],
    [{ a: ['x', 2.5] }, ['a', 1], 'must be a string'],
    [{ a: '\0' }, ['a'], 'NUL'],
    [{ '': 'x' }, [], 'empty'],
  ])('refuse %j', (filter, path, message) => {
    expect(labelFilterSchema.safeParse(filter).error?.issues).toMatchObject([
      { path, message: expect.stringContaining(message) },
    ]);
  });
});
