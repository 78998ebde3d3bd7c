const escape = (character: string): string => character.replace(/[$()*+.?[\\\]^{|}]/, '\\$&');

/**
 * A pattern for PostgreSQL's `~` that finds `text` anywhere, in either case. Every character stands for itself. Both
 * cases are spelled out, because ILIKE and lower() know only ASCII in a database with the C locale.
 */
export function containsPattern(text: string): string {
  return Array.from(text, (character) => {
    const cases = [...new Set([character, character.toLowerCase(), character.toUpperCase()])];
    const letters = cases.filter((form) => Array.from(form).length === 1);
    return letters.length > 1 ? `[${letters.join('')}]` : escape(character);
  }).join('');
}
