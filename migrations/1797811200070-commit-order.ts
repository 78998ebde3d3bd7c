import type { MigrationInterface, QueryRunner } from 'typeorm';

const TABLES = ['hooklane.events', 'hooklane.attempts'];

/**
 * Ids do not say in which order rows committed, and streams need to know. Each new row names the transaction that wrote
 * it, and the transactions that had committed by then. The defaults are set apart, so that no existing row is rewritten.
 */
export class CommitOrder1797811200070 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    for (const table of TABLES) {
      await runner.query(`
        ALTER TABLE ${table} ADD COLUMN written_by xid8, ADD COLUMN written_after pg_snapshot;
        ALTER TABLE ${table} ALTER COLUMN written_by SET DEFAULT pg_current_xact_id(),
                             ALTER COLUMN written_after SET DEFAULT pg_current_snapshot();
      `);
    }
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const table of TABLES) {
      await runner.query(`ALTER TABLE ${table} DROP COLUMN written_by, DROP COLUMN written_after`);
    }
  }
}
