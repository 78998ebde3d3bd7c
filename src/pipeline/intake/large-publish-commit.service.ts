import { Injectable } from '@nestjs/common';
import { SharedCapacity } from '../../core/flow/shared-capacity.js';
import { notFound, Problem } from '../../core/problems/problem.js';
import { formatDuration, seconds } from '../../core/time/duration.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { PartitionsService } from '../../infrastructure/database/partitions.service.js';
import { Transaction } from '../../infrastructure/database/transaction.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import { LONGEST_COMMIT } from '../lanes/due-delivery.js';
import { HeldLanesService } from '../lanes/held-lanes.service.js';
import { storeIsolatingFailures } from './isolate-failures.js';
import { type NewEvent, prepareEvents } from './prepare-events.js';
import { deliveriesIn, type PublishResult, type RoutedPublish } from './routed-publish.js';
import { insertDeliveries, readTenantState } from './large-publish.sql.js';
import { insertEventsAlone, lanesOf } from './store-events.sql.js';

/** A publish with more deliveries than this would hold up a shared commit. One statement inserts about as many. */
export const LARGE_PUBLISH_DELIVERIES = 5000;

// Each holds a connection and keeps a core of the database busy.
const AT_ONCE = 3;
// Leaves time for the last statement.
const TIME_LIMIT = LONGEST_COMMIT - seconds(30);

/** Stores a publish with very many deliveries in a transaction of its own, as many short statements. */
@Injectable()
export class LargePublishCommitter {
  private readonly capacity = new SharedCapacity({ count: AT_ONCE, bytes: Infinity });
  /** A tenant has one under way at a time, so a repeat of a publish finds the keys of the first. */
  private readonly lastByTenant = new Map<string, Promise<unknown>>();

  constructor(
    private readonly pool: HotPool,
    private readonly partitions: PartitionsService,
    private readonly lanes: HeldLanesService,
    private readonly clock: Clock,
    private readonly metrics: Metrics,
  ) {}

  /** Resolves once the events are durable, or with why they were not stored. */
  async commit(publish: RoutedPublish): Promise<PublishResult | Error> {
    const { tenantId } = publish.routes;
    const result = (this.lastByTenant.get(tenantId) ?? Promise.resolve()).then(() => this.commitInTurn(publish));
    this.lastByTenant.set(tenantId, result);
    await result;
    if (this.lastByTenant.get(tenantId) === result) this.lastByTenant.delete(tenantId);
    return result;
  }

  private async commitInTurn(publish: RoutedPublish): Promise<PublishResult | Error> {
    const permit = await this.capacity.acquire({ tenantId: publish.routes.tenantId, bytes: 0 });
    const store = (): Promise<PublishResult[]> =>
      this.pool.transaction((transaction) => this.store(transaction, publish));
    const results = await storeIsolatingFailures([publish], () => this.partitions.withPartitions(store));
    this.capacity.release(permit);
    return results.get(publish) ?? 'stale';
  }

  /** The events and their keys go last: another publish with one of the keys would wait for this commit. */
  private async store(transaction: Transaction, publish: RoutedPublish): Promise<PublishResult[]> {
    const { tenantId, version } = publish.routes;
    const before = await readTenantState(transaction, tenantId);
    if (before?.version !== version) return ['stale'];
    const startedAt = performance.now();
    const { results, accepted } = await prepareEvents(transaction, [publish], this.clock.now());

    const laneIds = new Set<string>();
    for (const events of groupsOf(accepted)) {
      if (this.clock.now() - before.now > TIME_LIMIT) throw tooManyDeliveries(publish);
      await insertDeliveries(transaction, events, before.now);
      for (const laneId of lanesOf(events)) laneIds.add(laneId);
    }
    // A change of routes since the start came after this publish. The tenant's deletion must not leave events behind.
    const after = await readTenantState(transaction, tenantId);
    if (after?.createdAt !== before.createdAt) throw notFound('tenant', tenantId);
    await insertEventsAlone(transaction, accepted, laneIds, before.now);

    transaction.afterCommit(() => {
      this.metrics.commitDuration.observe((performance.now() - startedAt) / 1000);
      this.metrics.eventsPublished.inc({ result: 'accepted' }, accepted.length);
      void this.lanes.wake([...laneIds]);
    });
    return results;
  }
}

function* groupsOf(events: NewEvent[]): Generator<NewEvent[], void> {
  let start = 0;
  let deliveries = 0;
  for (const [index, { laneIds }] of events.entries()) {
    deliveries += laneIds.length;
    if (deliveries < LARGE_PUBLISH_DELIVERIES && index < events.length - 1) continue;
    yield events.slice(start, index + 1);
    start = index + 1;
    deliveries = 0;
  }
}

function tooManyDeliveries(publish: RoutedPublish): Problem {
  const count = deliveriesIn(publish).toLocaleString('en');
  const detail = `The batch's ${count} deliveries could not be stored within ${formatDuration(TIME_LIMIT)}, so none was. Split it into smaller ones.`;
  return new Problem(413, 'too_many_deliveries', detail);
}
