import { Injectable } from '@nestjs/common';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { JournalService } from '../../resources/journal/journal.service.js';
import { CatchUpRequests } from '../../resources/subscriptions/catch-up-requests.service.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { CatchUpJob } from './catch-up.job.js';
import { countWaitingRetries } from './catch-up.js';
import { retryOnDeadlock } from './deadlocks.js';
import type { QueuedRetries } from './recovery.schemas.js';
import { wrongStatus } from './wrong-status.js';

/** Catching up by hand. The first step is made at once, so a small backlog is due when the call returns. */
@Injectable()
export class RetryNowService {
  constructor(
    private readonly database: Database,
    private readonly subscriptions: SubscriptionsService,
    private readonly requests: CatchUpRequests,
    private readonly job: CatchUpJob,
    private readonly journal: JournalService,
  ) {}

  async retryNow(tenant: TenantScope, id: string, caller: Principal): Promise<QueuedRetries> {
    const subscription = await this.subscriptions.find(tenant, id);
    if (subscription.status === 'archived') throw wrongStatus(subscription, 'retry its deliveries', 'unarchive');
    // Before the lock is taken, as there may be a million.
    const queued = await countWaitingRetries(this.database, subscription);
    if (queued === 0) return { queued };

    await retryOnDeadlock(() =>
      this.database.transaction(async (transaction) => {
        await this.subscriptions.lock(transaction, tenant, id);
        await this.requests.add(transaction, id, { automatic: false });
        await this.job.step(transaction, id);
        await this.journal.audit(transaction, {
          tenantId: tenant.id,
          actor: caller.actor,
          action: 'subscription.retried',
          resourceId: id,
          after: { deliveries: queued },
        });
      }),
    );
    return { queued };
  }
}
