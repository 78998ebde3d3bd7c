import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Processes of the release before neither use this nor mind it. */
export class LinkFeatureFlags1797811200123 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE hooklane.api_keys ADD feature_flags text[]');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE hooklane.api_keys DROP feature_flags');
  }
}
