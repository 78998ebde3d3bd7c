import { Injectable } from '@nestjs/common';
import { Database } from '../../infrastructure/database/database.service.js';
import { type BackgroundJob, BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';
import { deleteInSteps } from './delete-in-steps.js';

// Every process hears of a deletion within a second, and adds no rows after that.
const IS_DUE = `deleted_at < hooklane.now() - interval '1 second'`;

// Each tenant has a job of its own, so that a large one does not keep another's id taken. The limit leaves workers
// room for other jobs.
const TENANTS_AT_ONCE = 4;
const SUBSCRIPTIONS_AT_ONCE = 500;
const TENANT_JOB = 'tenant/';
const SUBSCRIPTIONS_JOB = 'subscriptions';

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
const TENANT_TABLES = ['outbox', 'idempotency_keys', 'events', 'notices', 'audit_entries'];

// Asked in every step: a job can run twice, and the slower run must not touch a new tenant that has taken the id.
const DELETED_TENANT = `(SELECT id FROM hooklane.tenants WHERE id = $1 AND ${IS_DUE})`;

/** Removes all that a deleted subscription or tenant had, and then its own row. */
@Injectable()
export class PurgeJob implements BackgroundJob {
  readonly name = 'purge';
  readonly overdue = `
    (SELECT '${TENANT_JOB}' || id FROM hooklane.tenants WHERE ${IS_DUE} ORDER BY deleted_at LIMIT ${TENANTS_AT_ONCE})
    UNION ALL
    (SELECT '${SUBSCRIPTIONS_JOB}' FROM hooklane.subscriptions WHERE ${IS_DUE} LIMIT 1)`;

  constructor(
    private readonly database: Database,
    jobs: BackgroundJobsService,
  ) {
    jobs.register(this);
  }

  run(id: string, stopping: AbortSignal): Promise<void> {
    if (id.startsWith(TENANT_JOB)) return this.purgeTenant(id.slice(TENANT_JOB.length), stopping);
    const inLiveTenant = 'tenant_id IN (SELECT id FROM hooklane.tenants WHERE deleted_at IS NULL)';
    return this.purgeSubscriptions(`${IS_DUE} AND ${inLiveTenant}`, [], stopping);
  }

  private async purgeTenant(id: string, stopping: AbortSignal): Promise<void> {
    const where = `tenant_id = $1 AND tenant_id = ${DELETED_TENANT}`;
    await this.purgeSubscriptions(where, [id], stopping);
    for (const table of TENANT_TABLES) await deleteInSteps(this.database, { table, where, values: [id] }, stopping);
    if (!stopping.aborted) await this.database.run(`DELETE FROM hooklane.tenants WHERE id = $1 AND ${IS_DUE}`, [id]);
  }

  private async purgeSubscriptions(where: string, values: unknown[], stopping: AbortSignal): Promise<void> {
    for (;;) {
      const rows = await this.database.run<{ id: string }>(
        `SELECT id FROM hooklane.subscriptions WHERE ${where} LIMIT ${SUBSCRIPTIONS_AT_ONCE}`,
        values,
      );
      if (rows.length === 0) return;
      const ids = rows.map(({ id }) => id);
      await this.database.run('DELETE FROM hooklane.lanes WHERE id = ANY($1)', [ids]);
      for (const table of SUBSCRIPTION_TABLES) {
        await deleteInSteps(this.database, { table, where: 'subscription_id = ANY($1)', values: [ids] }, stopping);
      }
      if (stopping.aborted) return;
      await this.database.run('DELETE FROM hooklane.subscriptions WHERE id = ANY($1)', [ids]);
    }
  }
}
