import { readdirSync } from 'node:fs';
import pg from 'pg';

const MIGRATIONS = new URL('../../migrations/', import.meta.url);

// One line for each thing that a migration can make. PostgreSQL 18 lists NOT NULL among the constraints too.
const DESCRIBE = `
  WITH ours AS (SELECT * FROM pg_class WHERE relnamespace = 'hooklane'::regnamespace)
  SELECT regexp_replace(line, '\\s+', ' ', 'g') AS line FROM (
    SELECT concat_ws(' ', 'table', relname, relkind, relpersistence, reloptions, pg_get_partkeydef(oid), pg_get_viewdef(oid), relacl)
    FROM ours WHERE relkind IN ('r', 'p', 'v', 'm')
    UNION ALL
    SELECT concat_ws(' ', 'column', relname || '.' || attname, format_type(atttypid, atttypmod),
      nullif(attcollation, 0)::regcollation, CASE WHEN attnotnull THEN 'NOT NULL' END, 'IDENTITY ' || nullif(attidentity::text, ''),
      'DEFAULT ' || (SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = attrelid AND adnum = attnum))
    FROM ours JOIN pg_attribute ON attrelid = ours.oid WHERE relkind IN ('r', 'p') AND attnum > 0 AND NOT attisdropped
    UNION ALL SELECT pg_get_indexdef(oid) FROM ours WHERE relkind IN ('i', 'I')
    UNION ALL SELECT concat_ws(' ', 'sequence', relname, seqtypid::regtype, seqstart, seqincrement, seqcache)
    FROM ours JOIN pg_sequence ON seqrelid = ours.oid
    UNION ALL SELECT concat_ws(' ', 'constraint', conname, pg_get_constraintdef(oid))
    FROM pg_constraint WHERE connamespace = 'hooklane'::regnamespace AND contype <> 'n'
    UNION ALL SELECT pg_get_triggerdef(t.oid) FROM pg_trigger t JOIN ours ON ours.oid = tgrelid WHERE NOT tgisinternal
    UNION ALL SELECT concat_ws(' ', pg_get_functiondef(oid), proacl) FROM pg_proc WHERE pronamespace = 'hooklane'::regnamespace
    UNION ALL SELECT concat_ws(' ', 'enum', typname, enumsortorder, enumlabel)
    FROM pg_enum JOIN pg_type t ON t.oid = enumtypid WHERE typnamespace = 'hooklane'::regnamespace
  ) AS lines (line)`;

export const migrationFiles = () =>
  readdirSync(MIGRATIONS)
    .filter((file) => file.endsWith('.ts'))
    .sort();

/** The schema that these migrations make in an empty database, as sorted lines. The database is left empty. */
export async function schemaMadeBy(files: string[], url: string): Promise<string[]> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    await client.query('BEGIN; SET LOCAL search_path = public; CREATE SCHEMA hooklane');
    const runner = { query: async (text: string, values?: unknown[]) => (await client.query(text, values)).rows };
    for (const file of files) {
      const [Migration] = Object.values<any>(await import(`../../migrations/${file}`));
      await new Migration().up(runner);
    }
    return (await client.query(DESCRIBE)).rows.map(({ line }) => line.trim()).sort();
  } finally {
    await client.end();
  }
}
