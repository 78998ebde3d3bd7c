import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Processes of the release before neither use these nor mind them. */
export class CatalogFields1797811200121 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE hooklane.event_types
        ADD archived boolean NOT NULL DEFAULT false,
        ADD deprecated boolean NOT NULL DEFAULT false,
        ADD group_name text,
        ADD schemas text,
        ADD feature_flags text[] NOT NULL DEFAULT '{}';
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE hooklane.event_types DROP archived, DROP deprecated, DROP group_name, DROP schemas, DROP feature_flags
    `);
  }
}
