import { Injectable } from '@nestjs/common';
import { Database } from '../../infrastructure/database/database.service.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import { type BackgroundJob, BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';
import { deleteInSteps } from './delete-in-steps.js';

// Every process hears of a deletion within a second, and adds no rows after that.
const IS_DUE = `deleted_at < hooklane.now() - interval '1 second'`;

const SUBSCRIPTIONS_AT_ONCE = 500;
// Each tenant has jobs of its own, so that a large one does not keep another's id taken.
const TENANT_JOB = 'tenant/';
const SUBSCRIPTIONS_JOB = 'subscriptions/';

// The lane goes first: a worker records outcomes only while it exists. Tables not named here go by cascade.
const SUBSCRIPTION_TABLES = [
  'pending',
  'batches',
  'deliveries',
  'attempts',
  'attempt_minutes',
  'attempt_totals',
  'notices',
];
const TENANT_TABLES = [
  'idempotency_keys',
  'external_ids',
  'scheduled_erasures',
  'idempotent_requests',
  'events',
  'notices',
  'audit_entries',
];

// Asked in every step: a job can run twice, and the slower run must not touch a new tenant that has taken the id.
const DELETED_TENANT = `(SELECT id FROM hooklane.tenants WHERE id = $1 AND ${IS_DUE})`;
const LIVE_TENANT = '(SELECT id FROM hooklane.tenants WHERE id = $1 AND deleted_at IS NULL)';

// Such a row waits until the id is free, and then creates the tenant anew.
const FOR_THE_NEXT_TENANT = `create_tenant IS TRUE AND created_at > (SELECT deleted_at FROM hooklane.tenants WHERE id = $1)`;

/** Removes all that a deleted subscription or tenant had, and then its own row. */
@Injectable()
export class PurgeJob implements BackgroundJob {
  readonly name = 'purge';
  readonly overdue = `
    SELECT '${TENANT_JOB}' || id, id AS tenant_id FROM hooklane.tenants WHERE ${IS_DUE}
    UNION ALL
    SELECT '${SUBSCRIPTIONS_JOB}' || tenant_id, tenant_id FROM hooklane.subscriptions WHERE ${IS_DUE}`;

  constructor(
    private readonly database: Database,
    jobs: BackgroundJobsService,
  ) {
    jobs.register(this);
  }

  async run(id: string, stopping: AbortSignal, nextTurn: () => Promise<void>): Promise<void> {
    const sql: Sql = { run: (statement, values) => nextTurn().then(() => this.database.run(statement, values)) };
    if (id.startsWith(TENANT_JOB)) await this.purgeTenant(sql, id.slice(TENANT_JOB.length), stopping);
    if (id.startsWith(SUBSCRIPTIONS_JOB)) {
      const where = `tenant_id = ${LIVE_TENANT} AND ${IS_DUE}`;
      await this.purgeSubscriptions(sql, where, [id.slice(SUBSCRIPTIONS_JOB.length)], stopping);
    }
  }

  private async purgeTenant(sql: Sql, id: string, stopping: AbortSignal): Promise<void> {
    const where = `tenant_id = $1 AND tenant_id = ${DELETED_TENANT}`;
    await this.purgeSubscriptions(sql, where, [id], stopping);
    await deleteInSteps(
      sql,
      { table: 'outbox', where: `${where} AND NOT (${FOR_THE_NEXT_TENANT})`, values: [id] },
      stopping,
    );
    for (const table of TENANT_TABLES) await deleteInSteps(sql, { table, where, values: [id] }, stopping);
    if (!stopping.aborted) await sql.run(`DELETE FROM hooklane.tenants WHERE id = $1 AND ${IS_DUE}`, [id]);
  }

  private async purgeSubscriptions(sql: Sql, where: string, values: unknown[], stopping: AbortSignal): Promise<void> {
    for (;;) {
      const rows = await sql.run<{ id: string; number: string }>(
        `SELECT id, number FROM hooklane.subscriptions WHERE ${where} LIMIT ${SUBSCRIPTIONS_AT_ONCE}`,
        values,
      );
      if (rows.length === 0) return;
      const ids = rows.map(({ id }) => id);
      await sql.run('DELETE FROM hooklane.lanes WHERE id = ANY($1)', [ids]);
      for (const table of SUBSCRIPTION_TABLES) {
        await deleteInSteps(sql, { table, where: 'subscription_id = ANY($1)', values: [ids] }, stopping);
      }
      await deleteInSteps(
        sql,
        { table: 'successes', where: 'subscription_number = ANY($1)', values: [rows.map(({ number }) => number)] },
        stopping,
      );
      if (stopping.aborted) return;
      await sql.run('DELETE FROM hooklane.subscriptions WHERE id = ANY($1)', [ids]);
    }
  }
}
