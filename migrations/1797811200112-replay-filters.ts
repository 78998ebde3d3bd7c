import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Null for a replay of all that the subscription wants. */
export class ReplayFilters1797811200112 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE hooklane.replays ADD event_types text[], ADD labels json');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE hooklane.replays DROP event_types, DROP labels');
  }
}
