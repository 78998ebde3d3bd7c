import type { MigrationInterface, QueryRunner } from 'typeorm';

/** A replay's row is all of its state, so any worker can take it up where another left off. */
export class Replays1797811200005 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE hooklane.replays (
        id text COLLATE "C" PRIMARY KEY,
        tenant_id text COLLATE "C" NOT NULL,
        subscription_id text COLLATE "C" NOT NULL REFERENCES hooklane.subscriptions ON DELETE CASCADE,
        "only" text NOT NULL,
        since timestamptz NOT NULL,
        until timestamptz NOT NULL,
        status text NOT NULL,
        cursor text COLLATE "C" NOT NULL,
        total integer,
        scanned integer NOT NULL,
        queued integer NOT NULL,
        created_at timestamptz NOT NULL,
        finished_at timestamptz
      );
      CREATE INDEX replays_by_subscription ON hooklane.replays (subscription_id, id);
      CREATE INDEX replays_running ON hooklane.replays (id) WHERE status = 'running';
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE hooklane.replays');
  }
}
