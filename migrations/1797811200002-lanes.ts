import type { MigrationInterface, QueryRunner } from 'typeorm';

// Rows here live for moments, so vacuum comes early and at full speed. Truncating would lock the table.
const QUEUE_STORAGE = `WITH (autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_threshold = 1000,
  autovacuum_vacuum_cost_delay = 0, vacuum_truncate = false)`;

/** Work that is still to be done, and who is doing it. */
export class Lanes1797811200002 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- A worker's row is the lease on all of its lanes.
      CREATE TABLE hooklane.workers (
        id text COLLATE "C" PRIMARY KEY,
        expires_at timestamptz NOT NULL,
        lanes_held integer NOT NULL DEFAULT 0,
        leaving boolean NOT NULL DEFAULT false
      ) ${QUEUE_STORAGE};

      -- One for each subscription. due_at says when a lane that nobody holds next needs a worker.
      CREATE TABLE hooklane.lanes (
        id text COLLATE "C" PRIMARY KEY REFERENCES hooklane.subscriptions ON DELETE CASCADE,
        holder text COLLATE "C" REFERENCES hooklane.workers,
        epoch integer NOT NULL DEFAULT 0,
        due_at timestamptz,
        state jsonb
      ) ${QUEUE_STORAGE};
      CREATE INDEX lanes_by_holder ON hooklane.lanes (holder) WHERE holder IS NOT NULL;
      CREATE INDEX lanes_due ON hooklane.lanes (due_at) WHERE holder IS NULL AND due_at IS NOT NULL;

      CREATE TABLE hooklane.wakeups (
        id bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
        lane_ids text[] COLLATE "C" NOT NULL
      ) ${QUEUE_STORAGE};

      -- A delivery is either here or, once finished, in deliveries; never in both.
      CREATE TABLE hooklane.pending (
        due_at timestamptz NOT NULL,
        bytes integer NOT NULL,
        attempts integer NOT NULL DEFAULT 0,
        -- The attempts made before its present ladder began.
        ladder_start integer NOT NULL DEFAULT 0,
        -- Raised by a manual retry or a replay, so that the outcome of an attempt in flight does not undo it.
        generation integer NOT NULL DEFAULT 0,
        subscription_id text COLLATE "C" NOT NULL,
        event_id text COLLATE "C" NOT NULL,
        type text NOT NULL,
        -- new; replay; started, once tried or first in a batch; or member, for the rest of a batch.
        track text COLLATE "C" NOT NULL DEFAULT 'new',
        batch_id text COLLATE "C",
        attempt_ids text[] COLLATE "C",
        PRIMARY KEY (subscription_id, event_id)
      ) ${QUEUE_STORAGE};
      CREATE INDEX pending_due ON hooklane.pending (subscription_id, track, due_at, event_id) WHERE track <> 'member';

      CREATE TABLE hooklane.batches (
        subscription_id text COLLATE "C" NOT NULL,
        id text COLLATE "C" NOT NULL,
        encoding text NOT NULL,
        bytes integer NOT NULL,
        event_ids text[] COLLATE "C" NOT NULL,
        -- What the transform made of each member's data, if there is a transform.
        transformed text[],
        PRIMARY KEY (subscription_id, id)
      ) ${QUEUE_STORAGE};

      CREATE TABLE hooklane.schedules (
        name text PRIMARY KEY,
        due_at timestamptz NOT NULL
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE hooklane.schedules, hooklane.batches, hooklane.pending, hooklane.wakeups, hooklane.lanes,
        hooklane.workers
    `);
  }
}
