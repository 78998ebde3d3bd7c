import type { MigrationInterface, QueryRunner } from 'typeorm';

/** What a server has one of, such as its branding. */
export class ServerRecords1797811200090 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE hooklane.server_records (
        name text COLLATE "C" PRIMARY KEY,
        -- JSON. It is text, so that members keep their order.
        value text NOT NULL
      )
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE hooklane.server_records');
  }
}
