import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Where a portal link leads back to. A new column with no default rewrites no row. */
export class ReturnUrls1797811200091 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE hooklane.api_keys ADD COLUMN return_url text');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE hooklane.api_keys DROP COLUMN return_url');
  }
}
