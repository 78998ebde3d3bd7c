import type { MigrationInterface, QueryRunner } from 'typeorm';

/** True for an attempt that a person asked for. Null for the others, so that their rows store nothing for it. */
export class AttemptTrigger1797811200100 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE hooklane.attempts ADD COLUMN manual boolean');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE hooklane.attempts DROP COLUMN manual');
  }
}
