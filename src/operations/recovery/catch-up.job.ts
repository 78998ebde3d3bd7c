import { Injectable, type OnModuleInit } from '@nestjs/common';
import { seconds } from '../../core/time/duration.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import { type BackgroundJob, BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';
import { LaneWakeupsService } from '../../infrastructure/queue/lane-wakeups.service.js';
import { CATCH_UP_JOB } from '../../resources/subscriptions/catch-up-requests.service.js';
import { Subscription } from '../../resources/subscriptions/subscription.entity.js';
import { stepThroughCatchUp } from './catch-up.js';
import { retryOnDeadlock } from './deadlocks.js';

// A large backlog then gives up its slot, so that it cannot keep another tenant's waiting. The sweep brings it back.
const TIME_SLICE = seconds(5);

/** Makes a subscription's waiting retries due, a step at a time. The lane sends them at its own pace. */
@Injectable()
export class CatchUpJob implements BackgroundJob, OnModuleInit {
  readonly name = CATCH_UP_JOB;
  readonly overdue = `
    SELECT subscription_id, tenant_id FROM hooklane.catch_ups, LATERAL (
      SELECT tenant_id FROM hooklane.subscriptions WHERE id = subscription_id AND deleted_at IS NULL LIMIT 1
    ) AS subscription`;

  constructor(
    private readonly database: Database,
    private readonly jobs: BackgroundJobsService,
    private readonly wakeups: LaneWakeupsService,
    private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    this.jobs.register(this);
  }

  async run(id: string, stopping: AbortSignal): Promise<void> {
    const end = performance.now() + TIME_SLICE;
    let done = false;
    while (!done && !stopping.aborted && performance.now() < end) {
      done = await retryOnDeadlock(() => this.database.transaction((transaction) => this.step(transaction, id)));
    }
  }

  /** Returns whether it was the last. */
  async step(transaction: EntityTransaction, id: string): Promise<boolean> {
    const subscription = await transaction.manager.findOne(Subscription, {
      where: { id },
      lock: { mode: 'for_no_key_update' },
    });
    if (!subscription) return true;
    const startedAt = this.clock.date();
    const { moved, done } = await stepThroughCatchUp(transaction, subscription);
    if (moved > 0) await this.wakeups.deliveriesAdded(transaction, id, startedAt);
    return done;
  }
}
