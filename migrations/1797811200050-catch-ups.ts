import type { MigrationInterface, QueryRunner } from 'typeorm';

// A lock that is waited for, behind a backup perhaps, holds up every publish. So this waits briefly, and tries again.
const TAKE_LOCKS = `
  DO $$
  DECLARE usual text := current_setting('lock_timeout');
  BEGIN
    SET LOCAL lock_timeout = '200ms';
    LOOP
      BEGIN
        LOCK TABLE hooklane.subscriptions IN SHARE ROW EXCLUSIVE MODE;
        LOCK TABLE hooklane.pending IN ACCESS EXCLUSIVE MODE;
        EXIT;
      EXCEPTION WHEN lock_not_available OR deadlock_detected THEN
        PERFORM pg_sleep(1);
      END;
    END LOOP;
    PERFORM set_config('lock_timeout', usual, true);
  END $$`;

/** Retries that are brought forward, or put off by a Retry-After. A new column with no default rewrites no row. */
export class CatchUps1797811200050 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(TAKE_LOCKS);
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
