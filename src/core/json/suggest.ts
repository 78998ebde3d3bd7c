import { distance } from 'fastest-levenshtein';

// Nothing that has a name is longer, and the distance costs the product of the two lengths.
const LONGEST_WORD = 255;

/** The candidate that `word` is probably a slip for. Case and separators are free, so `event_types` finds `eventTypes`. */
export function closestMatch(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  const typed = fold(word);
  // One slip in three letters: beyond that, a suggestion misleads more often than it helps.
  let least = Math.max(1, Math.floor(typed.length / 3)) + 1;
  let best: string | undefined;
  for (const candidate of candidates) {
    const slips = slipsBetween(typed, fold(candidate));
    if (slips < least && slips < Math.max(typed.length, 1)) [least, best] = [slips, candidate];
  }
  return best;
}

function fold(word: string): string {
  return word.toLowerCase().replace(/[\s_-]/g, '');
}

/** Two swapped letters are two edits but one slip of the fingers. */
function slipsBetween(typed: string, meant: string): number {
  const edits = distance(typed, meant);
  return edits === 2 && sortedLetters(typed) === sortedLetters(meant) ? 1 : edits;
}

function sortedLetters(word: string): string {
  return word.split('').sort().join('');
}
