import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { type BackgroundJob, BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';
import { countEvents, scanEvents } from './erasure-scan.js';
import { Erasure } from './erasure.entity.js';
import { EventEraser } from './event-eraser.service.js';

export const ERASURE_JOB = 'erasure';

/**
 * Does one tenant's erasing: of events whose `eraseAfter` has come, and for its erasures, oldest first. Each step commits
 * its progress with what it has erased, and is safe to repeat.
 */
@Injectable()
export class ErasureJob implements BackgroundJob {
  readonly name = ERASURE_JOB;
  readonly overdue = `
    SELECT tenant_id AS id, tenant_id FROM hooklane.erasures WHERE finished_at IS NULL
    UNION
    SELECT tenant_id, tenant_id FROM hooklane.scheduled_erasures WHERE due_at <= hooklane.now()`;

  constructor(
    private readonly database: Database,
    private readonly eraser: EventEraser,
    private readonly clock: Clock,
    jobs: BackgroundJobsService,
  ) {
    jobs.register(this);
  }

  async run(tenantId: string, stopping: AbortSignal, nextTurn: () => Promise<void>): Promise<void> {
    const tenant = new TenantScope(tenantId);
    while (!stopping.aborted) {
      const most = await this.eraser.eventsPerStep(tenant);
      const hasMore = [await this.eraseDue(tenant, most), await this.advanceOldest(tenant, most)];
      if (!hasMore.includes(true)) return;
      await nextTurn();
    }
  }

  /** Whether more may be due. */
  private async eraseDue(tenant: TenantScope, most: number): Promise<boolean> {
    const due = await tenant.run<{ id: string }>(
      this.database,
      `SELECT event_id AS id FROM hooklane.scheduled_erasures
       WHERE tenant_id = $1 AND due_at <= hooklane.now() ORDER BY due_at LIMIT ${most}`,
    );
    if (due.length > 0)
      await this.eraser.erase(
        tenant,
        due.map(({ id }) => id),
      );
    return due.length === most;
  }

  /** False if no erasure is running. */
  private async advanceOldest(tenant: TenantScope, most: number): Promise<boolean> {
    const erasure = await tenant.findOne(this.database.manager, Erasure, {
      where: { finishedAt: IsNull() },
      order: { id: 'ASC' },
    });
    if (!erasure) return false;
    const total = erasure.total ?? (await countEvents(this.database, erasure));
    const { eventIds, next } = await scanEvents(this.database, erasure, most);
    await this.eraser.erase(tenant, eventIds, async ({ manager }, erased) => {
      const progress = next ?? { scanned: total, finishedAt: this.clock.date() };
      await manager.update(Erasure, erasure.id, { ...progress, total, erased: () => `erased + ${erased}` });
    });
    return true;
  }
}
