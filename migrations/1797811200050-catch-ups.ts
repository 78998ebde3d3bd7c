import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Retries that are brought forward, or put off by a Retry-After. A new column with no default rewrites no row. */
export class CatchUps1797811200050 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- A subscription whose waiting retries are being made due, and how far that has come.
      CREATE TABLE hooklane.catch_ups (
        subscription_id text COLLATE "C" PRIMARY KEY REFERENCES hooklane.subscriptions ON DELETE CASCADE,
        cursor text COLLATE "C" NOT NULL,
        -- Whether only a recovery asked for it, and no person.
        automatic boolean NOT NULL
      );

      ALTER TABLE hooklane.pending ADD COLUMN retry_state jsonb;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE hooklane.pending DROP COLUMN retry_state; DROP TABLE hooklane.catch_ups');
  }
}
