// Asks PostgreSQL what the schema holds, so that a new migration needs no change to backup or restore.
import pg from 'pg';
import { SCHEMA } from '../database/connection.js';
import type { Sql } from '../database/sql.js';
import type { Manifest, BackedUpTable } from './manifest.js';

// A restore runs the migrations, which fills their table anew.
const OURS = `relnamespace = to_regnamespace('${SCHEMA}') AND relname NOT IN ('migrations', 'migrations_id_seq')`;

export const qualified = (name: string): string => `${SCHEMA}.${pg.escapeIdentifier(name)}`;

export const withColumns = ({ name, columns }: BackedUpTable): string =>
  `${qualified(name)} (${columns.map(pg.escapeIdentifier).join(', ')})`;

/** Every table that is not a partition, as SQL. Unlogged ones are left out: they hold only what may be lost. */
export async function topTables(sql: Sql): Promise<string[]> {
  const rows = await sql.run<{ name: string }>(
    `SELECT relname AS name FROM pg_class
     WHERE ${OURS} AND relkind IN ('r', 'p') AND relpersistence = 'p' AND NOT relispartition ORDER BY 1`,
  );
  return rows.map(({ name }) => qualified(name));
}

/** Every table that holds rows itself, which a partitioned one does not. */
export function tablesWithRows(sql: Sql): Promise<BackedUpTable[]> {
  return sql.run<BackedUpTable>(`
    SELECT relname AS name,
      ARRAY(SELECT attname::text FROM pg_attribute
            WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum) AS columns,
      (SELECT json_build_object('of', parent.relname, 'bound', pg_get_expr(c.relpartbound, c.oid))
       FROM pg_inherits JOIN pg_class parent ON parent.oid = inhparent WHERE inhrelid = c.oid) AS partition
    FROM pg_class c WHERE ${OURS} AND relkind = 'r' AND relpersistence = 'p' ORDER BY 1`);
}

/** Sequences stand outside a snapshot. Read after it began, they are past every value that it holds. */
export async function usedSequences(sql: Sql): Promise<Manifest['sequences']> {
  const used: Manifest['sequences'] = [];
  const all = await sql.run<{ name: string }>(`SELECT relname AS name FROM pg_class WHERE ${OURS} AND relkind = 'S'`);
  for (const { name } of all) {
    const [state] = await sql.run<{ value: string }>(
      `SELECT last_value::text AS value FROM ${qualified(name)} WHERE is_called`,
    );
    if (state) used.push({ name, ...state });
  }
  return used;
}

/** For each foreign key, the statements that remove it and put it back. */
export function foreignKeys(sql: Sql): Promise<{ drop: string; add: string }[]> {
  return sql.run(`
    SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS drop,
           format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS add
    FROM pg_constraint WHERE connamespace = to_regnamespace('${SCHEMA}') AND contype = 'f' AND conparentid = 0`);
}
