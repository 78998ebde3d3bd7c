import type { Scan } from '../../infrastructure/http/page.js';
import type { WhereClause } from './where-clause.js';

// A filter that no index serves is tried on this many rows in one request, which takes tens of milliseconds.
export const MOST_ROWS_READ = 50_000;
// Fewer, where each row's event must be looked up.
export const MOST_EVENTS_LOOKED_UP = 10_000;

export interface ScanBound {
  /** Tables or named subqueries, each of which an index orders by `key`. */
  sources: string[];
  key: string;
  most: number;
  /** SQL for how much of `most` a row uses, if not 1. */
  weight?: string;
}

/**
 * Keeps `where` from reading past `most` rows of any source, so call it before adding the conditions that no index
 * serves. Returns the last key that will be read, which is where the next page starts, or undefined if all will be.
 */
export async function boundScan(
  run: (text: string, values: unknown[]) => Promise<{ key: string }[]>,
  where: WhereClause,
  { direction }: Scan,
  { sources, key, most, weight = '1' }: ScanBound,
): Promise<string | undefined> {
  const ends = sources.map(
    (source) => `(
      SELECT key FROM (
        SELECT ${key} AS key, sum(${weight}) OVER (ORDER BY ${key} ${direction} ROWS UNBOUNDED PRECEDING) AS used
        FROM ${source} WHERE ${where.sql} ORDER BY ${key} ${direction} LIMIT ${most}
      ) counted WHERE used >= ${most} LIMIT 1
    )`,
  );
  const [end] = await run(
    `SELECT key FROM (${ends.join(' UNION ALL ')}) ends ORDER BY key ${direction} LIMIT 1`,
    where.values,
  );
  where.compare(key, direction === 'ASC' ? '<=' : '>=', end?.key);
  return end?.key;
}
