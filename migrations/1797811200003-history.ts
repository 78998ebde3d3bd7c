import type { MigrationInterface, QueryRunner } from 'typeorm';

/** What happened. An id starts with its time, so a range of ids is a day's partition. */
export class History1797811200003 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE hooklane.events (
        received_at timestamptz NOT NULL,
        timestamp timestamptz NOT NULL,
        deliver_at timestamptz,
        tenant_id text COLLATE "C" NOT NULL,
        id text COLLATE "C" NOT NULL,
        type text COLLATE "C" NOT NULL,
        -- Null when there are none, which keeps the row out of the index.
        labels jsonb,
        idempotency_key text COLLATE "C",
        traceparent text,
        data text NOT NULL,
        PRIMARY KEY (tenant_id, id)
      ) PARTITION BY RANGE (id);
      -- The type comes first, so that the planner never takes this for the primary key on a new, empty partition.
      CREATE INDEX events_by_type ON hooklane.events (type, tenant_id, id);
      CREATE INDEX events_by_key ON hooklane.events (tenant_id, idempotency_key) WHERE idempotency_key IS NOT NULL;
      CREATE INDEX events_by_label ON hooklane.events USING gin (labels jsonb_path_ops) WHERE labels IS NOT NULL;

      -- Apart from events, because a unique index cannot span partitions.
      CREATE TABLE hooklane.idempotency_keys (
        timestamp timestamptz NOT NULL,
        tenant_id text COLLATE "C" NOT NULL,
        key text COLLATE "C" NOT NULL,
        fingerprint text NOT NULL,
        event_id text COLLATE "C" NOT NULL,
        PRIMARY KEY (tenant_id, key)
      );
      CREATE INDEX idempotency_keys_by_age ON hooklane.idempotency_keys (event_id);

      CREATE TABLE hooklane.deliveries (
        finished_at timestamptz NOT NULL,
        attempts integer NOT NULL,
        subscription_id text COLLATE "C" NOT NULL,
        event_id text COLLATE "C" NOT NULL,
        type text NOT NULL,
        status text NOT NULL,
        reason text,
        attempt_ids text[] COLLATE "C",
        PRIMARY KEY (subscription_id, event_id)
      ) PARTITION BY RANGE (event_id);
      CREATE INDEX deliveries_unsuccessful ON hooklane.deliveries (subscription_id, status, event_id)
        WHERE status <> 'succeeded';

      -- An attempt's id holds the time at which it ended.
      CREATE TABLE hooklane.attempts (
        started_at timestamptz NOT NULL,
        next_attempt_at timestamptz,
        duration_ms integer NOT NULL,
        number integer NOT NULL,
        status_code integer,
        succeeded boolean NOT NULL,
        test boolean NOT NULL,
        subscription_id text COLLATE "C" NOT NULL,
        id text COLLATE "C" NOT NULL,
        batch_id text COLLATE "C",
        event_ids text[] COLLATE "C" NOT NULL,
        -- JSON as text, which PostgreSQL need not parse and which may hold an escaped NUL.
        error text,
        request text,
        response text,
        PRIMARY KEY (subscription_id, id)
      ) PARTITION BY RANGE (id);
      CREATE INDEX attempts_failed ON hooklane.attempts (subscription_id, id) WHERE NOT succeeded;

      -- Totals kept as attempts are recorded, so that stats never read the attempts themselves.
      CREATE TABLE hooklane.attempt_minutes (
        minute timestamptz NOT NULL,
        total_ms bigint NOT NULL,
        slowest_ms integer NOT NULL,
        succeeded integer NOT NULL,
        failed integer NOT NULL,
        subscription_id text COLLATE "C" NOT NULL,
        PRIMARY KEY (subscription_id, minute)
      ) WITH (fillfactor = 70);
      CREATE INDEX attempt_minutes_by_time ON hooklane.attempt_minutes (minute);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE hooklane.attempt_minutes, hooklane.attempts, hooklane.deliveries, hooklane.idempotency_keys,
        hooklane.events
    `);
  }
}
