import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Processes of the release before neither use these nor mind them. */
export class Fairness1797811200030 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- The outbox is read a tenant at a time. It holds only what is on its way, so this is built in a moment.
      CREATE INDEX outbox_by_tenant ON hooklane.outbox (tenant_id, id) WHERE refused_because IS NULL;

      -- No row that the wake-up is about is due before this. Null if that is not known.
      ALTER TABLE hooklane.wakeups ADD due_from timestamptz;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE hooklane.wakeups DROP due_from; DROP INDEX hooklane.outbox_by_tenant');
  }
}
