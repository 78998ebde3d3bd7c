import { Injectable } from '@nestjs/common';
import type { Transaction } from '../../infrastructure/database/transaction.js';
import { BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';

export const CATCH_UP_JOB = 'catch-up';

/**
 * Asks for a subscription's waiting retries to be made due. The request is a row in the commit of its cause, so a crash
 * cannot lose it, and a background job does the work. Callers hold the subscription's lock.
 */
@Injectable()
export class CatchUpRequests {
  constructor(private readonly jobs: BackgroundJobsService) {}

  /** One that is under way starts over, as the deliveries that it has passed may be waiting again. */
  async add(transaction: Transaction, subscriptionId: string, { automatic }: { automatic: boolean }): Promise<void> {
    const [row] = await transaction.run<{ tenantId: string }>(
      `INSERT INTO hooklane.catch_ups AS asked (subscription_id, cursor, automatic) VALUES ($1, '', $2)
       ON CONFLICT (subscription_id) DO UPDATE SET cursor = '', automatic = asked.automatic AND $2
       RETURNING (SELECT tenant_id FROM hooklane.subscriptions WHERE id = $1) AS "tenantId"`,
      [subscriptionId, automatic],
    );
    transaction.afterCommit(() => void this.jobs.enqueue(CATCH_UP_JOB, subscriptionId, row?.tenantId));
  }

  /** A recovery that did not last is no reason to send the rest. What a person asked for goes on. */
  async cancelAutomatic(transaction: Transaction, subscriptionId: string): Promise<void> {
    await transaction.run('DELETE FROM hooklane.catch_ups WHERE subscription_id = $1 AND automatic', [subscriptionId]);
  }
}
