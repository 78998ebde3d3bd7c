import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Management requests that came with an Idempotency-Key. Processes of the release before ignore that header. */
export class IdempotentRequests1797811200122 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE hooklane.idempotent_requests (
        -- A digest of the caller, the key and the URL.
        id text COLLATE "C" PRIMARY KEY,
        tenant_id text COLLATE "C",
        -- The id of the request that does the work. It keeps renewing its lease until it has stored the answer.
        holder text NOT NULL,
        leased_until timestamptz NOT NULL,
        -- Set in the same commit as the request's first change.
        has_committed boolean NOT NULL DEFAULT false,
        sealed_answer bytea,
        expires_at timestamptz NOT NULL
      );
      CREATE INDEX idempotent_requests_by_tenant ON hooklane.idempotent_requests (tenant_id);
      CREATE INDEX idempotent_requests_by_expiry ON hooklane.idempotent_requests (expires_at);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE hooklane.idempotent_requests');
  }
}
