import fc from 'fast-check';
import { eventTypesSchema, matchesAnyPattern, matchesPattern } from '../../../src/core/filters/type-pattern.js';
import { SEEDED } from '../json/documents.js';

const textOf = (...characters: string[]) => fc.string({ unit: fc.constantFrom(...characters), maxLength: 6 });

describe('type patterns', () => {
  it('agree with the regular expression that they stand for', () => {
    fc.assert(
      fc.property(textOf('a', 'b', '.', '*', '*'), textOf('a', 'b', '.'), (pattern, type) => {
        const expression = new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*')}$`);
        expect(matchesPattern(pattern, type)).toBe(expression.test(type));
      }),
      { ...SEEDED, numRuns: 3000 },
    );
  });

  it.each([
    [['email.*'], 'email.bounce.soft', true],
    [['email.*'], 'email', false],
    [['email.*'], 'Email.sent', false],
    [['a', '*.created'], 'contact.created', true],
    [['a+(b)'], 'a+(b)', true],
    [['*a'.repeat(100) + '*b*'], 'a'.repeat(255), false],
    [null, 'anything', true],
    [null, 'hooklane.audit.key', false],
    [['*'], 'hooklane.audit.key', false],
    [['hooklane.*'], 'hooklane.audit.key', true],
  ])('match as documented (%#)', (patterns, type, matches) => {
    expect(matchesAnyPattern(patterns, type)).toBe(matches);
  });

  it('are read from a pasted list', () => {
    expect(eventTypesSchema.parse(' email.* ,soft bounce,\r\nemail.*,')).toEqual(['email.*', 'soft bounce']);
    expect(eventTypesSchema.parse(['a, b', ' c'])).toEqual(['a', 'b', 'c']);
  });

  it.each([
    [[], 'at least one'],
    [' , ', 'at least one'],
    [['a\0'], 'NUL'],
    [['a'.repeat(257)], '256'],
    [Array.from({ length: 501 }, (_, index) => `t${index}`), '500'],
    [5, 'must be a list'],
  ])('are refused with the reason (%#)', (input, message) => {
    expect(eventTypesSchema.safeParse(input).error?.issues[0].message).toContain(message);
  });
});
