export type Pair = [name: string, value: string];

/** Without the rows that were added and left empty. */
export const filledPairs = (pairs: Pair[]): Pair[] =>
  pairs.filter(([name, value]) => name.trim() || value.trim()).map(([name, value]) => [name.trim(), value]);

export function repeatedName(pairs: Pair[]): string | null {
  const repeated = filledPairs(pairs).find(([name], index, all) => all.findIndex(([other]) => other === name) < index);
  return repeated ? `“${repeated[0]}” is given twice.` : null;
}
