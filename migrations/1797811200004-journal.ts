import type { MigrationInterface, QueryRunner } from 'typeorm';

/** What is written in the commit of the change that it tells of. */
export class Journal1797811200004 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE hooklane.audit_entries (
        id text COLLATE "C" PRIMARY KEY,
        tenant_id text COLLATE "C",
        actor jsonb NOT NULL,
        action text NOT NULL,
        resource_type text NOT NULL,
        resource_id text NOT NULL,
        changes text NOT NULL,
        created_at timestamptz NOT NULL
      );
      CREATE INDEX audit_entries_by_tenant ON hooklane.audit_entries (tenant_id, id);

      CREATE TABLE hooklane.notices (
        id text COLLATE "C" PRIMARY KEY,
        tenant_id text COLLATE "C" NOT NULL,
        subscription_id text COLLATE "C" NOT NULL,
        kind text NOT NULL,
        details jsonb NOT NULL,
        created_at timestamptz NOT NULL,
        email_status text NOT NULL DEFAULT 'pending',
        email_due_at timestamptz,
        email_attempts integer NOT NULL DEFAULT 0,
        email_error text,
        recipients text[] NOT NULL DEFAULT '{}',
        admin_recipients text[] NOT NULL DEFAULT '{}',
        sent_at timestamptz
      );
      CREATE INDEX notices_by_tenant ON hooklane.notices (tenant_id, id);
      CREATE INDEX notices_by_subscription ON hooklane.notices (subscription_id, id);
      CREATE INDEX notices_unsent ON hooklane.notices (email_due_at) WHERE email_status = 'pending';

      -- Events on their way to intake: Hooklane's own, and those that an application publishes by SQL.
      CREATE TABLE hooklane.outbox (
        id bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
        created_at timestamptz NOT NULL DEFAULT hooklane.now(),
        operational boolean NOT NULL,
        tenant_id text COLLATE "C" NOT NULL,
        -- The body of a publish request.
        event text NOT NULL,
        refused_because text
      ) WITH (autovacuum_vacuum_scale_factor = 0.01, vacuum_truncate = false);
      CREATE INDEX outbox_waiting ON hooklane.outbox (id) WHERE refused_because IS NULL;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE hooklane.outbox, hooklane.notices, hooklane.audit_entries');
  }
}
