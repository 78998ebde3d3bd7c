import type { MigrationInterface, QueryRunner } from 'typeorm';

/**
 * Nearly every delivery succeeds at its first attempt. One short row then stands for both the delivery and the attempt.
 * Nothing is moved, and no such row is written while a worker of the earlier release is running.
 */
export class Successes1797811200130 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- In an index, it takes a quarter of the room of the id.
      ALTER TABLE hooklane.subscriptions ADD COLUMN number bigint GENERATED ALWAYS AS IDENTITY;

      -- The event and the attempt are of the same day, so both leave when they would from their own tables.
      CREATE TABLE hooklane.successes (
        subscription_number bigint NOT NULL,
        started_at timestamptz NOT NULL,
        written_by xid8 NOT NULL,
        duration_ms integer NOT NULL,
        status_code smallint NOT NULL,
        -- The delivery was queued again, and has a row of its own. This one is then only the attempt.
        requeued boolean NOT NULL DEFAULT false,
        event_id text COLLATE "C" NOT NULL,
        attempt_id text COLLATE "C" NOT NULL,
        type text NOT NULL,
        written_after text NOT NULL,
        -- Packed as in packed-exchange.ts. The last two are null once erased.
        request text NOT NULL,
        request_headers text,
        response text,
        PRIMARY KEY (subscription_number, event_id)
      ) PARTITION BY RANGE (event_id);
      CREATE INDEX successes_by_attempt ON hooklane.successes (subscription_number, attempt_id);

      -- A worker of the earlier release that comes back would replay what has been delivered.
      CREATE FUNCTION hooklane.refuse_worker_without_successes() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
          IF EXISTS (SELECT FROM hooklane.successes) THEN
            RAISE 'This worker is too old to read the history of deliveries. Replace it with the current release';
          END IF;
          RETURN NEW;
        END $$;
      CREATE TRIGGER refuse_worker_without_successes BEFORE INSERT ON hooklane.workers FOR EACH ROW
        WHEN (NOT NEW.opens_sealed_urls) EXECUTE FUNCTION hooklane.refuse_worker_without_successes();
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    const stored = (await runner.query('SELECT FROM hooklane.successes LIMIT 1')) as unknown[];
    if (stored.length > 0) throw new Error('Some history is stored only in successes. Restore a backup to go back');
    await runner.query(`
      DROP FUNCTION hooklane.refuse_worker_without_successes CASCADE;
      DROP TABLE hooklane.successes;
      ALTER TABLE hooklane.subscriptions DROP COLUMN number;
    `);
  }
}
