import { Injectable } from '@nestjs/common';
import { timeOfId } from '../../core/ids/id.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import { PartitionsService } from '../../infrastructure/database/partitions.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { LaneWakeupsService } from '../../infrastructure/queue/lane-wakeups.service.js';
import { retryOnDeadlock } from '../recovery/deadlocks.js';
import {
  DELETE_REFUSED_REPEATS,
  DISSOLVE_BATCHES,
  END_DELIVERIES,
  type EndedDelivery,
  ERASE_ATTEMPTS,
  ERASE_DATA,
  type ErasedEvent,
  USE_INDEXES,
} from './erase-events.sql.js';
import { lockForErasure } from './erasure-lock.js';

// Their ids fit in one notification.
const MOST_EVENTS = 200;
// Each event is looked for under each subscription. This many look-ups take a fraction of a second, for which the
// outcome of a request in flight may have to wait.
const MOST_LOOK_UPS = 5000;

/** Erases events' data from every place that holds a copy, in one commit. */
@Injectable()
export class EventEraser {
  constructor(
    private readonly database: Database,
    private readonly partitions: PartitionsService,
    private readonly wakeups: LaneWakeupsService,
  ) {}

  /** How many of the tenant's events one call of `erase` should take. */
  async eventsPerStep(tenant: TenantScope): Promise<number> {
    const [row] = await tenant.run<{ count: number }>(
      this.database,
      'SELECT count(*)::int FROM hooklane.subscriptions WHERE tenant_id = $1',
    );
    return Math.min(MOST_EVENTS, Math.ceil(MOST_LOOK_UPS / (row?.count ?? 0)));
  }

  /** `record` runs in the same commit, and is told how many had not been erased before. */
  erase(
    tenant: TenantScope,
    eventIds: string[],
    record?: (transaction: EntityTransaction, erased: number) => Promise<void>,
  ): Promise<void> {
    const commit = (): Promise<void> =>
      this.database.transaction(async (transaction) => {
        const erased = eventIds.length === 0 ? 0 : await this.eraseIn(transaction, tenant, eventIds);
        await record?.(transaction, erased);
      });
    return this.partitions.withPartitions(
      () => retryOnDeadlock(commit),
      () => eventIds.map(timeOfId),
    );
  }

  private async eraseIn(transaction: EntityTransaction, tenant: TenantScope, eventIds: string[]): Promise<number> {
    await lockForErasure(transaction, tenant.id);
    await transaction.run(USE_INDEXES);
    const events = await tenant.run<ErasedEvent>(transaction, ERASE_DATA, [eventIds]);
    if (events.length === 0) return 0;
    const ids = events.map(({ id }) => id);

    const asJson = (field: 'key' | 'externalId'): string[] =>
      events.flatMap((event) => (event[field] === null ? [] : JSON.stringify(event[field])));
    const names = [asJson('key'), asJson('externalId')];
    if (names.flat().length > 0) await tenant.run(transaction, DELETE_REFUSED_REPEATS, names);

    const ended = await tenant.run<EndedDelivery>(transaction, END_DELIVERIES, [ids]);
    const batches = ended.filter(({ batchId }) => batchId !== null);
    if (batches.length > 0) {
      const values = [batches.map(({ subscriptionId }) => subscriptionId), batches.map(({ batchId }) => batchId)];
      await tenant.run(transaction, DISSOLVE_BATCHES, values);
    }
    await tenant.run(transaction, ERASE_ATTEMPTS, [ids]);

    // Every process drops the payloads, and each lane what it has read ahead or has built and not yet sent.
    await transaction.broadcast('erasure', ids.join());
    await this.wakeups.subscriptionsChanged(transaction, [
      ...new Set(ended.map(({ subscriptionId }) => subscriptionId)),
    ]);
    return events.length;
  }
}
