import { Injectable } from '@nestjs/common';
import { Problem } from '../../core/problems/problem.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Coalescer } from '../../infrastructure/database/coalescer.js';
import { isDeadlock, isUnavailable, isUniqueViolation } from '../../infrastructure/database/errors.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { PartitionsService } from '../../infrastructure/database/partitions.service.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import { NewDeliveryDispatcher } from '../lanes/new-delivery-dispatcher.service.js';
import type { RoutedPublish, PublishReceipt, PublishResult } from './routed-publish.js';
import { storeEvents } from './store-events.sql.js';

// A row costs the database about as much as this many bytes of data do.
const ROW_WEIGHT = 1024;
// A set of this weight commits in about a tenth of a second.
const SET_WEIGHT = 4 * 1024 * 1024;
// Past this, a publish would wait for seconds, and its caller is better told to slow down.
const BUFFER_WEIGHT = 128 * 1024 * 1024;
// Each lost race means that another process has stored one of the set's keys, so a few are plenty.
const MOST_RACES = 5;

/** Lets concurrent publishes share a commit: one goes at once, and what arrives meanwhile forms the next. */
@Injectable()
export class GroupCommitter {
  private readonly sets = new Coalescer((publishes: RoutedPublish[]) => this.commitSet(publishes), {
    weight: SET_WEIGHT,
  });
  private buffered = 0;

  constructor(
    private readonly pool: HotPool,
    private readonly partitions: PartitionsService,
    private readonly dispatcher: NewDeliveryDispatcher,
    private readonly clock: Clock,
    private readonly metrics: Metrics,
  ) {}

  /** Resolves once the events are durable. */
  async commit(publish: RoutedPublish): Promise<PublishReceipt[] | 'stale'> {
    if (this.buffered > BUFFER_WEIGHT) {
      throw new Problem(429, 'intake_full', 'Events are arriving faster than they can be stored. Try again shortly.', {
        retryAfterSeconds: 1,
      });
    }
    let weight = 0;
    for (const { input, laneIds } of publish.events) weight += input.bytes + ROW_WEIGHT * (1 + laneIds.length);
    this.buffered += weight;
    try {
      const result = (await this.sets.add(publish, weight)).get(publish) ?? 'stale';
      if (result instanceof Error) throw result;
      return result;
    } finally {
      this.buffered -= weight;
    }
  }

  private async commitSet(publishes: RoutedPublish[], races = 0): Promise<Map<RoutedPublish, PublishResult | Error>> {
    try {
      const results = await this.store(publishes);
      return new Map(publishes.map((publish, index) => [publish, results[index] ?? 'stale']));
    } catch (error) {
      const lostRace = isUniqueViolation(error) || isDeadlock(error);
      if (lostRace && races < MOST_RACES) return this.commitSet(publishes, races + 1);
      if (publishes.length === 1 || isUnavailable(error)) {
        return new Map(publishes.map((publish) => [publish, error as Error]));
      }
      // The database refuses something in the set. Halving finds it, and lets its neighbours through.
      const half = Math.ceil(publishes.length / 2);
      const first = await this.commitSet(publishes.slice(0, half));
      return new Map([...first, ...(await this.commitSet(publishes.slice(half)))]);
    }
  }

  private async store(publishes: RoutedPublish[]): Promise<PublishResult[]> {
    const startedAt = performance.now();
    const now = this.clock.now();
    const { results, queued } = await this.partitions.withPartitions(() => storeEvents(this.pool, publishes, now));
    this.metrics.commitDuration.observe((performance.now() - startedAt) / 1000);
    this.metrics.eventsPublished.inc({ result: 'accepted' }, queued.length);
    this.dispatcher.dispatch(queued, now, startedAt);
    return results;
  }
}
