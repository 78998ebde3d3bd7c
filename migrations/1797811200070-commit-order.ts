import type { MigrationInterface, QueryRunner } from 'typeorm';

const TABLES = ['hooklane.events', 'hooklane.attempts'];

/**
 * Ids do not say in which order rows committed, and streams need to know. Each new row names the transaction that wrote
 * it, and the transactions that had committed by then. The defaults are set apart, so that no existing row is rewritten.
 */
export class CommitOrder1797811200070 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    // A pg_snapshot takes 21 bytes or more, and this takes a few.
    await runner.query(`
      -- The snapshot's xmax, and then the transactions that were in progress, each counted back from this transaction.
      CREATE FUNCTION hooklane.short_snapshot() RETURNS text STABLE LANGUAGE plpgsql AS $$
        DECLARE
          own CONSTANT bigint := pg_current_xact_id()::text;
          seen CONSTANT pg_snapshot := pg_current_snapshot();
        BEGIN
          RETURN concat_ws(',', own - pg_snapshot_xmax(seen)::text::bigint,
            (SELECT string_agg((own - other::text::bigint)::text, ',' ORDER BY other) FROM pg_snapshot_xip(seen) AS other));
        END $$`);
    for (const table of TABLES) {
      await runner.query(`
        ALTER TABLE ${table} ADD COLUMN written_by xid8, ADD COLUMN written_after text;
        ALTER TABLE ${table} ALTER COLUMN written_by SET DEFAULT pg_current_xact_id(),
                             ALTER COLUMN written_after SET DEFAULT hooklane.short_snapshot();
      `);
    }
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const table of TABLES) {
      await runner.query(`ALTER TABLE ${table} DROP COLUMN written_by, DROP COLUMN written_after`);
    }
    await runner.query('DROP FUNCTION hooklane.short_snapshot');
  }
}
