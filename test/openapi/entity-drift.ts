import 'reflect-metadata';
import { readdirSync } from 'node:fs';
import { DataSource } from 'typeorm';
import { SnakeCaseNaming } from '../../src/infrastructure/database/snake-case.js';

const COLUMNS = `
  SELECT relname AS table, attname AS name, format_type(atttypid, NULL) AS type, NOT attnotnull AS nullable
  FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid
  WHERE relnamespace = 'hooklane'::regnamespace AND relname = ANY ($1) AND attnum > 0 AND NOT attisdropped`;

// Only SQL touches these, so that saving an entity can never write back an old value.
const WITHOUT_PROPERTY = ['tenants.routes_version bigint NOT NULL', 'subscriptions.number bigint NOT NULL'];

const describeColumn = ({ table, name, type, nullable }: any) =>
  `${table}.${name} ${type}${nullable ? '' : ' NOT NULL'}`;

/** Compares the name, type and nullability of every column of every table that has an entity. */
export async function entityDrift(url: string) {
  const files = readdirSync(new URL('../../src', import.meta.url), { recursive: true, encoding: 'utf8' });
  const entities: any[] = [];
  for (const file of files.filter((name) => name.endsWith('.entity.ts'))) {
    entities.push(...Object.values(await import(`../../src/${file}`)).filter((value) => typeof value === 'function'));
  }
  const source = new DataSource({
    type: 'postgres',
    url,
    entities,
    namingStrategy: new SnakeCaseNaming(),
    installExtensions: false,
  });
  await source.initialize();
  try {
    const declared = source.entityMetadatas.flatMap(({ tableName, columns }) =>
      columns.map((column) =>
        describeColumn({
          table: tableName,
          name: column.databaseName,
          type: source.driver.normalizeType(column) + (column.isArray ? '[]' : ''),
          nullable: column.isNullable,
        }),
      ),
    );
    declared.push(...WITHOUT_PROPERTY);
    const rows: any[] = await source.query(COLUMNS, [source.entityMetadatas.map(({ tableName }) => tableName)]);
    const migrated = rows.map(describeColumn);
    const only = (these: string[], those: string[]) => these.filter((column) => !those.includes(column)).sort();
    return [
      ...only(declared, migrated).map((column) => `Only the entities have ${column}`),
      ...only(migrated, declared).map((column) => `Only the database has ${column}`),
    ];
  } finally {
    await source.destroy();
  }
}
