import type { MigrationInterface, QueryRunner } from 'typeorm';

/**
 * What an event may have beside its data. The columns are null unless used, so no row is rewritten or grows. What must be
 * indexed has a table of its own, since an index on `events` would lock it while it is built.
 */
export class EventOptions1797811200110 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE hooklane.events
        ADD external_id text COLLATE "C",
        -- Set if data is a JSON string that holds raw text. Empty for the content type of the subscription's format.
        ADD raw_content_type text,
        -- The only subscription that the event is for.
        ADD only_subscription_id text COLLATE "C",
        ADD erase_after timestamptz,
        ADD erased_at timestamptz;

      CREATE TABLE hooklane.external_ids (
        tenant_id text COLLATE "C" NOT NULL,
        external_id text COLLATE "C" NOT NULL,
        event_id text COLLATE "C" NOT NULL,
        PRIMARY KEY (tenant_id, external_id)
      );
      CREATE INDEX external_ids_by_age ON hooklane.external_ids (event_id);

      CREATE TABLE hooklane.scheduled_erasures (
        due_at timestamptz NOT NULL,
        tenant_id text COLLATE "C" NOT NULL,
        event_id text COLLATE "C" PRIMARY KEY
      );
      CREATE INDEX scheduled_erasures_due ON hooklane.scheduled_erasures (due_at);

      -- A row is all of an erasure's state, so any worker can take it up where another left off.
      CREATE TABLE hooklane.erasures (
        id text COLLATE "C" PRIMARY KEY,
        tenant_id text COLLATE "C" NOT NULL REFERENCES hooklane.tenants ON DELETE CASCADE,
        labels json,
        since timestamptz,
        until timestamptz NOT NULL,
        cursor text COLLATE "C" NOT NULL,
        total integer,
        scanned integer NOT NULL,
        erased integer NOT NULL,
        created_at timestamptz NOT NULL,
        finished_at timestamptz
      );
      CREATE INDEX erasures_by_tenant ON hooklane.erasures (tenant_id, id);
      CREATE INDEX erasures_running ON hooklane.erasures (id) WHERE finished_at IS NULL;

      ALTER TABLE hooklane.outbox
        -- True if the tenant is to be created for this event.
        ADD create_tenant boolean,
        -- When the row goes, if it is refused.
        ADD erase_after timestamptz;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE hooklane.outbox DROP create_tenant, DROP erase_after;
      DROP TABLE hooklane.erasures, hooklane.scheduled_erasures, hooklane.external_ids;
      ALTER TABLE hooklane.events
        DROP external_id, DROP raw_content_type, DROP only_subscription_id, DROP erase_after, DROP erased_at;
    `);
  }
}
