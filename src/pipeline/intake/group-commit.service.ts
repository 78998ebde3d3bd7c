import { Injectable } from '@nestjs/common';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { FairCoalescer } from '../../infrastructure/database/fair-coalescer.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { PartitionsService } from '../../infrastructure/database/partitions.service.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import { NewDeliveryDispatcher } from '../lanes/new-delivery-dispatcher.service.js';
import { hasExternalIds } from './external-ids.js';
import { storeIsolatingFailures } from './isolate-failures.js';
import { type PublishResult, type RoutedPublish, SET_WEIGHT } from './routed-publish.js';
import { storeEvents } from './store-events.sql.js';

// Nearly every key is new. Only a publish of one plain event is certain to get the same answer without reading it first.
const mayAssumeNewKeys = (publish: RoutedPublish): boolean =>
  !publish.mayRepeatKey &&
  !hasExternalIds(publish) &&
  (publish.events.length === 1 || publish.events.every(({ input }) => input.idempotencyKey === undefined));

/**
 * Lets concurrent publishes share a commit: one goes at once, and what arrives meanwhile forms the next. Tenants with
 * much waiting have commits of their own, beside those of the rest.
 */
@Injectable()
export class GroupCommitter {
  private readonly sets = new FairCoalescer(
    (publishes: RoutedPublish[]) => storeIsolatingFailures(publishes, (set) => this.store(set)),
    // With two, the database stores one tenant's events while another's are on their way to it, or to its disk.
    { weight: SET_WEIGHT, lightWeight: SET_WEIGHT / 8, heavySets: 2 },
  );

  constructor(
    private readonly pool: HotPool,
    private readonly partitions: PartitionsService,
    private readonly dispatcher: NewDeliveryDispatcher,
    private readonly clock: Clock,
    private readonly metrics: Metrics,
  ) {}

  /** Resolves once the events are durable, or with why they were not stored. */
  commit(publish: RoutedPublish, weight: number): Promise<PublishResult | Error> {
    return this.sets.add(publish.routes.tenantId, publish, weight).then((results) => {
      const result = results.get(publish) ?? 'stale';
      return result === 'used key' ? this.commit({ ...publish, mayRepeatKey: true }, weight) : result;
    });
  }

  private async store(publishes: RoutedPublish[]): Promise<(PublishResult | 'used key')[]> {
    const startedAt = performance.now();
    const now = this.clock.now();
    const stored = await this.partitions.withPartitions(() =>
      storeEvents(this.pool, publishes, {
        now,
        assumesNewKeys: publishes.every(mayAssumeNewKeys),
        takeFullBatches: (events) => this.dispatcher.takeFullBatches(events, now),
      }),
    );
    const { results, queued, tenantsWithUsedKeys } = stored;
    this.metrics.commitDuration.observe((performance.now() - startedAt) / 1000);
    this.metrics.eventsPublished.inc({ result: 'accepted' }, queued.length);
    this.dispatcher.dispatch(stored, now, startedAt);
    return results.map((result, index) =>
      tenantsWithUsedKeys.has(publishes[index]?.routes.tenantId ?? '') ? 'used key' : result,
    );
  }
}
