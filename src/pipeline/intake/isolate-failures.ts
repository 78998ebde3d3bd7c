import { isDeadlock, isUnavailable, isUniqueViolation } from '../../infrastructure/database/errors.js';

// Each lost race means that another commit has stored one of the set's keys, so a few are plenty.
const MOST_RACES = 5;

/**
 * Stores a set in one commit, and gives each item its result. If the database refuses something in the set, halving finds
 * it, so that it fails alone. Never rejects.
 */
export async function storeIsolatingFailures<Item, Result>(
  items: Item[],
  store: (items: Item[]) => Promise<Result[]>,
  races = 0,
): Promise<Map<Item, Result | Error>> {
  try {
    const results = await store(items);
    return new Map(items.map((item, index) => [item, results[index] as Result]));
  } catch (error) {
    const lostRace = isUniqueViolation(error) || isDeadlock(error);
    if (lostRace && races < MOST_RACES) return storeIsolatingFailures(items, store, races + 1);
    if (items.length === 1 || isUnavailable(error)) return new Map(items.map((item) => [item, error as Error]));
    const half = Math.ceil(items.length / 2);
    const first = await storeIsolatingFailures(items.slice(0, half), store);
    return new Map([...first, ...(await storeIsolatingFailures(items.slice(half), store))]);
  }
}
