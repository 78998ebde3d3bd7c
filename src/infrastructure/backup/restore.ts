import { readdir } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type { ClientBase } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { type DataSource, Migration, MigrationExecutor, type MigrationInterface } from 'typeorm';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { SCHEMA } from '../database/connection.js';
import { NO_IDLE_LIMIT } from '../database/session-settings.js';
import { type Sql, sqlOn } from '../database/sql.js';
import type { ArchiveReader } from './archive.js';
import type { Manifest } from './manifest.js';
import { foreignKeys, qualified, topTables, withColumns } from './table-catalog.js';

const MIGRATIONS_FOLDER = new URL('../../../migrations/', import.meta.url);
// The digits that end a migration's name, by which TypeORM orders them.
const TIMESTAMP_LENGTH = 13;

// The workers that held these lanes belong to another database.
const END_LEASES = [
  'UPDATE hooklane.lanes SET holder = NULL, epoch = epoch + 1, due_at = hooklane.now() WHERE holder IS NOT NULL',
  'DELETE FROM hooklane.workers',
];

/**
 * Migrates an empty database to the backup's version, loads the backup, and migrates the rest, in one transaction.
 * Close `source` afterwards, which is what rolls a failure back: a connection in the midst of a COPY takes no ROLLBACK.
 */
export async function restore(source: DataSource, manifest: Manifest, archive: ArchiveReader): Promise<void> {
  const migrations = await knownMigrations();
  const unknown = manifest.migrations.find((name) => !migrations.some((known) => known.name === name));
  if (unknown) {
    throw new StartUpError(
      `The backup is of a newer Hooklane (${unknown}). Restore it with that release or a later one.`,
    );
  }
  const runner = source.createQueryRunner();
  const client = (await runner.connect()) as ClientBase;
  const sql = sqlOn(client);
  const executor = new MigrationExecutor(source, runner);
  const inBackup = ({ name }: Migration): boolean => manifest.migrations.includes(name);

  await sql.run(NO_IDLE_LIMIT);
  await runner.startTransaction();
  await claimEmptySchema(sql);
  for (const migration of migrations.filter(inBackup)) await executor.executeMigration(migration);
  await load(client, manifest, archive);
  for (const migration of migrations.filter((later) => !inBackup(later))) await executor.executeMigration(migration);
  for (const statement of END_LEASES) await sql.run(statement);
  await sql.run(`ANALYZE ${(await topTables(sql)).join(', ')}`);
  await runner.commitTransaction();
}

async function knownMigrations(): Promise<Migration[]> {
  const migrations: Migration[] = [];
  for (const file of (await readdir(MIGRATIONS_FOLDER)).filter((name) => name.endsWith('.js'))) {
    const module = (await import(new URL(file, MIGRATIONS_FOLDER).href)) as Record<
      string,
      new () => MigrationInterface
    >;
    for (const [name, Class] of Object.entries(module)) {
      migrations.push(new Migration(undefined, Number(name.slice(-TIMESTAMP_LENGTH)), name, new Class()));
    }
  }
  return migrations.sort((one, other) => one.timestamp - other.timestamp);
}

async function claimEmptySchema(sql: Sql): Promise<void> {
  // A server that starts meanwhile waits here, and then finds the data.
  await sql.run(`SELECT pg_advisory_xact_lock(hashtext('hooklane.migrate'))`);
  const [found] = (await sql.run(
    `SELECT current_setting('server_version_num')::int >= 150000 AND current_setting('server_encoding') = 'UTF8' AS suits,
            to_regnamespace('${SCHEMA}') IS NOT NULL AS "hasSchema"`,
  )) as [{ suits: boolean; hasSchema: boolean }];
  if (!found.suits)
    throw new StartUpError("Hooklane needs PostgreSQL 15 or later, and a database with ENCODING 'UTF8'.");
  if ((await topTables(sql)).length > 0) {
    throw new StartUpError(
      "The database already has Hooklane's tables, and a restore replaces nothing. Restore into a new database or data directory, before a server starts on it.",
    );
  }
  if (!found.hasSchema) await sql.run(`CREATE SCHEMA ${SCHEMA}`);
}

async function load(client: ClientBase, manifest: Manifest, archive: ArchiveReader): Promise<void> {
  const sql = sqlOn(client);
  const [keys, tables] = [await foreignKeys(sql), await topTables(sql)];
  // Without foreign keys, tables load in any order. Putting them back checks them.
  for (const { drop } of keys) await sql.run(drop);
  // What a trigger would write is in the backup already, and so are the rows that migrations insert.
  for (const table of tables) await sql.run(`ALTER TABLE ${table} DISABLE TRIGGER USER`);
  await sql.run(`TRUNCATE ${tables.join(', ')}`);

  for (const table of manifest.tables) {
    const { name, partition } = table;
    if (partition) {
      await sql.run(
        `CREATE TABLE IF NOT EXISTS ${qualified(name)} PARTITION OF ${qualified(partition.of)} ${partition.bound}`,
      );
    }
    await pipeline(archive.rows(), client.query(copyFrom(`COPY ${withColumns(table)} FROM STDIN`)));
  }
  await archive.end();

  for (const { name, value } of manifest.sequences) await sql.run('SELECT setval($1, $2)', [qualified(name), value]);
  for (const table of tables) await sql.run(`ALTER TABLE ${table} ENABLE TRIGGER USER`);
  for (const { add } of keys) await sql.run(add);
}
