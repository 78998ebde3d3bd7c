import type { MigrationInterface, QueryRunner } from 'typeorm';

/** The advisory lock that a worker's session holds. Workers of an earlier release leave it null, and have only a lease. */
export class WorkerSessions1797811200060 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE hooklane.workers ADD COLUMN session_lock bigint');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE hooklane.workers DROP COLUMN session_lock');
  }
}
