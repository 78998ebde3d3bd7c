import { closestMatch } from '../../../src/core/json/suggest.js';
import { textSchema } from '../../../src/core/json/text.js';

const faultOf = (text: string, multiline = false) =>
  textSchema(4, { multiline }).safeParse(text).error?.issues[0].message;

describe('names', () => {
  it.each([
    ['a\0', 'NUL'],
    ['a\ud83d', 'lone surrogate (U+D83D)'],
    ['a\r\n', 'line break'],
    ['\u001b[0m', 'control character (U+001B)'],
    ['abcde', 'at most 4 characters'],
  ])('refuses %j', (text, fault) => {
    expect(faultOf(text)).toContain(fault);
  });

  it('counts an emoji as one character', () => {
    expect(faultOf('😊😊😊😊')).toBeUndefined();
  });

  it('allows line breaks and tabs in a paragraph, but no other control character', () => {
    expect(faultOf('a\r\n\t', true)).toBeUndefined();
    expect(faultOf('a\0', true)).toContain('NUL');
  });
});

describe('suggestions', () => {
  it.each([
    ['event_types', 'eventTypes'],
    ['eventType', 'eventTypes'],
    ['ulr', 'url'],
    ['URL', 'url'],
    ['colour', undefined],
    ['', undefined],
  ])('for %j is %j', (word, meant) => {
    expect(closestMatch(word, ['url', 'eventTypes', 'filter'])).toBe(meant);
  });
});
