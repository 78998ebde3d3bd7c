import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Deliveries expire in many commits and are told of in few notices. This carries the count from one to the other. */
export class Expiries1797811200006 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE hooklane.expiries (
        subscription_id text COLLATE "C" PRIMARY KEY REFERENCES hooklane.subscriptions ON DELETE CASCADE,
        untold integer NOT NULL,
        told_at timestamptz
      )
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE hooklane.expiries');
  }
}
