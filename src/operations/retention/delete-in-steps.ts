import type { Sql } from '../../infrastructure/database/sql.js';

// A step holds its locks for some tens of milliseconds.
const ROWS_PER_STEP = 5000;

export interface RowsToDelete {
  table: string;
  where: string;
  values: unknown[];
}

/** Deletes in many short commits. Stops early when `stopping` is aborted. */
export async function deleteInSteps(
  sql: Sql,
  { table, where, values }: RowsToDelete,
  stopping: AbortSignal,
): Promise<void> {
  // A ctid names a row only within one partition.
  const partitions = await sql.run<{ name: string }>(
    'SELECT relid::text AS name FROM pg_partition_tree($1) WHERE isleaf',
    [`hooklane.${table}`],
  );
  for (const { name } of partitions.length > 0 ? partitions : [{ name: `hooklane.${table}` }]) {
    while (!stopping.aborted) {
      // The condition is repeated for a row that is updated between being picked and being deleted.
      const deletedSome = await sql.run(
        `WITH deleted AS (
           DELETE FROM ${name}
           WHERE ctid = ANY(ARRAY(SELECT ctid FROM ${name} WHERE ${where} LIMIT ${ROWS_PER_STEP})) AND ${where}
           RETURNING 1
         )
         SELECT FROM deleted LIMIT 1`,
        values,
      );
      if (deletedSome.length === 0) break;
    }
  }
}
