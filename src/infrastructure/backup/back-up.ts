import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { ClientBase } from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import type { DataSource } from 'typeorm';
import { NO_IDLE_LIMIT } from '../database/session-settings.js';
import { type Sql, sqlOn } from '../database/sql.js';
import { archiveOf, compressor } from './archive.js';
import type { Manifest, BackedUpTable } from './manifest.js';
import { tablesWithRows, topTables, usedSequences, withColumns } from './table-catalog.js';

const ABOUT = `
  SELECT to_json(hooklane.now()) AS "takenAt", ARRAY(SELECT name::text FROM hooklane.migrations ORDER BY id) AS migrations,
         (SELECT encode(sealed, 'hex') FROM hooklane.encryption_check) AS "keyCheck"`;

/** Writes all that is stored, as of one moment, while servers go on using it. Close `source` afterwards. */
export async function backUp(source: DataSource, output: Writable): Promise<Manifest> {
  const client = (await source.createQueryRunner().connect()) as ClientBase;
  const sql = sqlOn(client);
  await sql.run(NO_IDLE_LIMIT);
  const tables = await topTables(sql);
  await sql.run('BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY');
  // The first query takes the snapshot. Locking before it keeps retention from dropping a partition that it sees.
  await sql.run(`LOCK TABLE ${tables.join(', ')} IN ACCESS SHARE MODE`);
  const manifest = await describe(sql);
  const rowsOf = (table: BackedUpTable): AsyncIterable<Buffer> =>
    client.query(copyTo(`COPY ${withColumns(table)} TO STDOUT`));
  await pipeline(archiveOf(manifest, rowsOf), compressor(), output);
  await sql.run('COMMIT');
  return manifest;
}

async function describe(sql: Sql): Promise<Manifest> {
  const [about] = (await sql.run(ABOUT)) as [Pick<Manifest, 'takenAt' | 'migrations' | 'keyCheck'>];
  return { ...about, tables: await tablesWithRows(sql), sequences: await usedSequences(sql) };
}
