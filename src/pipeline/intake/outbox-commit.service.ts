import { Injectable } from '@nestjs/common';
import { Problem } from '../../core/problems/problem.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { errorCode } from '../../infrastructure/database/errors.js';
import { FairCoalescer } from '../../infrastructure/database/fair-coalescer.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { PartitionsService } from '../../infrastructure/database/partitions.service.js';
import { Transaction } from '../../infrastructure/database/transaction.js';
import { Log } from '../../infrastructure/observability/log.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import { NewDeliveryDispatcher } from '../lanes/new-delivery-dispatcher.service.js';
import { storeIsolatingFailures } from './isolate-failures.js';
import { finishOutboxRows, lockOutboxRows, type OutboxRow } from './outbox.sql.js';
import { type PublishResult, type RoutedPublish, SET_WEIGHT, weightOf } from './routed-publish.js';
import { storeEvents } from './store-events.sql.js';

/** What is to become of a row: it is stored, refused, or with undefined dropped. */
export interface RoutedRow {
  row: OutboxRow;
  outcome: RoutedPublish | Problem | undefined;
}

/** `stale`: nothing was stored, as the tenant's routes have changed. `taken`: another worker is relaying these rows. */
export type OutboxResult = 'done' | 'stale' | 'taken';

// A row's locks and statements weigh about as much as this many bytes do. It keeps a set to some hundred tenants.
const TENANT_WEIGHT = 16 * 1024;

export const weightOfRow = ({ outcome }: RoutedRow): number => (isPublish(outcome) ? weightOf(outcome) : 0);

/** Moves routed rows from the outbox into the events, many tenants' in one transaction. */
@Injectable()
export class OutboxCommitter {
  private readonly sets = new FairCoalescer(
    (groups: RoutedRow[][]) => storeIsolatingFailures(groups, (set) => this.store(set)),
    { weight: SET_WEIGHT, lightWeight: SET_WEIGHT / 8 },
  );

  constructor(
    private readonly pool: HotPool,
    private readonly partitions: PartitionsService,
    private readonly dispatcher: NewDeliveryDispatcher,
    private readonly clock: Clock,
    private readonly metrics: Metrics,
    private readonly log: Log,
  ) {}

  /** Takes one tenant's oldest rows. One that the database will not store is refused, so that it holds up no other. */
  async commit(tenantId: string, rows: RoutedRow[]): Promise<OutboxResult> {
    const weight = rows.reduce((sum, row) => sum + weightOfRow(row), TENANT_WEIGHT);
    const result = (await this.sets.add(tenantId, rows, weight)).get(rows) ?? 'taken';
    if (typeof result === 'string') return result;
    const [first, ...rest] = rows;
    if (!first || !isAboutData(result) || (rest.length === 0 && !isPublish(first.outcome))) throw result;
    if (rest.length === 0) {
      const refusal = new Problem(422, 'validation_failed', `The database cannot store it: ${result.message}.`);
      return this.commit(tenantId, [{ row: first.row, outcome: refusal }]);
    }
    const half = Math.ceil(rows.length / 2);
    const firstHalf = await this.commit(tenantId, rows.slice(0, half));
    return firstHalf === 'done' ? this.commit(tenantId, rows.slice(half)) : firstHalf;
  }

  private store(groups: RoutedRow[][]): Promise<OutboxResult[]> {
    return this.partitions.withPartitions(() => this.pool.transaction((transaction) => this.move(transaction, groups)));
  }

  private async move(transaction: Transaction, groups: RoutedRow[][]): Promise<OutboxResult[]> {
    const waiting = await lockOutboxRows(
      transaction,
      groups.flat().map(({ row }) => row),
    );
    const own = new Set(groups.filter((group) => group.every(({ row }) => waiting.has(row.id))));
    const publishes = [...own]
      .flat()
      .map(({ outcome }) => outcome)
      .filter(isPublish);

    const startedAt = performance.now();
    const now = this.clock.now();
    const stored = await storeEvents(transaction, publishes, { now });
    const { results, queued } = stored;
    const resultOf = new Map(publishes.map((publish, index) => [publish, results[index]]));
    const finalOf = ({ outcome }: RoutedRow): PublishResult | undefined =>
      isPublish(outcome) ? resultOf.get(outcome) : outcome;
    const isStale = (group: RoutedRow[]): boolean => group.some((routed) => finalOf(routed) === 'stale');

    const doneIds: string[] = [];
    const reasons = new Map<string, string>();
    for (const routed of [...own].filter((group) => !isStale(group)).flat()) {
      const { id, tenantId } = routed.row;
      const result = finalOf(routed);
      if (result instanceof Problem) {
        reasons.set(id, result.message);
        transaction.afterCommit(() =>
          this.log.warn('An event in the outbox was refused', { id, tenantId, reason: result.message }),
        );
      } else {
        doneIds.push(id);
      }
    }
    await finishOutboxRows(transaction, doneIds, reasons);
    transaction.afterCommit(() => {
      this.metrics.eventsPublished.inc({ result: 'accepted' }, queued.length);
      this.dispatcher.dispatch(stored, now, startedAt);
    });
    return groups.map((group) => (!own.has(group) ? 'taken' : isStale(group) ? 'stale' : 'done'));
  }
}

export function isPublish(outcome: RoutedRow['outcome']): outcome is RoutedPublish {
  return outcome !== undefined && !(outcome instanceof Problem);
}

/** PostgreSQL's classes for a value that it cannot take, and one past its limits. */
function isAboutData(error: Error): boolean {
  return /^(22|54)/.test(errorCode(error));
}
