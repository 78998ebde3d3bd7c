import type { MigrationInterface, QueryRunner } from 'typeorm';

/** attempt_minutes, added up by the hour and by the day in the background, so that a long period is few rows. */
export class AttemptTotals1797811200007 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE hooklane.attempt_totals (
        start timestamptz NOT NULL,
        total_ms bigint NOT NULL,
        span_ms integer NOT NULL,
        slowest_ms integer NOT NULL,
        succeeded integer NOT NULL,
        failed integer NOT NULL,
        subscription_id text COLLATE "C" NOT NULL,
        PRIMARY KEY (subscription_id, span_ms, start)
      );
      CREATE INDEX attempt_totals_by_time ON hooklane.attempt_totals (span_ms, start);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE hooklane.attempt_totals');
  }
}
