import { type Sql, toMs } from '../../infrastructure/database/sql.js';
import type { WhereClause } from '../history/where-clause.js';

/** Which transactions had committed at a time. */
export interface Snapshot {
  /** A `pg_snapshot`. */
  text: string;
  time: number;
}

/** A row's `written_by` and `written_after`. */
export interface Written {
  writer: string | null;
  snapshot: string | null;
}

const NOTHING_COMMITTED = '1:1:';

/** The `pg_snapshot` that `hooklane.short_snapshot` has shortened. */
export function snapshotOf({ writer, snapshot }: Written): string {
  if (writer === null || snapshot === null) return NOTHING_COMMITTED;
  const [xmax = '', ...inProgress] = snapshot.split(',').map((back) => String(BigInt(writer) - BigInt(back)));
  return `${inProgress[0] ?? xmax}:${xmax}:${inProgress.join()}`;
}

export async function takeSnapshot(sql: Sql): Promise<Snapshot> {
  const rows = await sql.run(`SELECT pg_current_snapshot()::text AS text, ${toMs('hooklane.now()')} AS time`);
  return rows[0] as Snapshot;
}

/**
 * SQL for whether a row had committed in a snapshot. That counts rows from before `written_by` existed, and rows restored
 * from another server, which can be seen although their transaction seems to lie in the future.
 */
export function committedIn(where: WhereClause, snapshot: string): string {
  return `(written_by IS NULL OR pg_visible_in_snapshot(written_by, ${where.parameter(snapshot)})
           OR NOT pg_visible_in_snapshot(written_by, pg_current_snapshot()))`;
}
