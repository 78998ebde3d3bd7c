import { Injectable } from '@nestjs/common';
import { timeOfId } from '../../core/ids/id.js';
import { isUniqueViolation, retryWhileUnavailable } from '../../infrastructure/database/errors.js';
import { FairCoalescer } from '../../infrastructure/database/fair-coalescer.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { PartitionsService } from '../../infrastructure/database/partitions.service.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import { Log } from '../../infrastructure/observability/log.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import type { LaneHold } from '../lanes/due-delivery.js';
import type { LaneState } from '../lanes/lane-state.js';
import { WorkerLease } from '../lanes/worker-lease.service.js';
import { EndpointStatusNotifier, exhaustionEvents, type LaneChanges } from './endpoint-status-notifier.service.js';
import { type DeliveryOutcome, writeOutcomes } from './write-outcomes.sql.js';
import { type FirstSuccess, isFirstSuccess, writeSuccesses } from './write-successes.sql.js';

/** What a lane has to put on record. */
export interface LaneWrite extends LaneChanges {
  hold: LaneHold;
  /** Called as the set is written, so that the newest state is. */
  state?: () => LaneState;
}

// The busier the worker, the longer outcomes gather, as large sets are cheaper. What gathers, a crash may send again.
const lingerMs = (outcomesBefore: number): number => Math.min(10 + outcomesBefore, 50);
// Statements of this many deliveries take some tens of milliseconds.
const DELIVERIES_PER_SET = 2000;
const NONE_LOST: ReadonlySet<string> = new Set();

/** Writes many lanes' outcomes at once. They commit together with the changes of status and the notices that they cause. */
@Injectable()
export class OutcomeRecorder {
  private readonly sets = new FairCoalescer((entries: LaneWrite[]) => this.writeSet(entries), {
    weight: DELIVERIES_PER_SET,
    lingerMs,
  });

  constructor(
    private readonly pool: HotPool,
    private readonly partitions: PartitionsService,
    private readonly lease: WorkerLease,
    private readonly notifier: EndpointStatusNotifier,
    private readonly metrics: Metrics,
    private readonly log: Log,
  ) {}

  /** Waits out an outage of the database. Resolves with those lanes of its set that this worker has lost. */
  record(entry: LaneWrite): Promise<ReadonlySet<string>> {
    return this.sets.add(
      entry.tenantId,
      entry,
      entry.outcomes.reduce((sum, { eventIds }) => sum + eventIds.length, 1),
    );
  }

  private async writeSet(entries: LaneWrite[]): Promise<ReadonlySet<string>> {
    const outcomes: DeliveryOutcome[] = [];
    for (const entry of entries) outcomes.push(...entry.outcomes);
    const eventTimes = (): number[] => outcomes.flatMap(({ eventIds }) => eventIds.map(timeOfId));
    const lost = await retryWhileUnavailable(
      () => this.partitions.withPartitions(() => this.write(entries, outcomes), eventTimes),
      (error) => this.log.warnThrottled('Recording outcomes', error),
    ).catch((error: unknown) => {
      // An earlier try was committed, and only its answer was lost.
      if (isUniqueViolation(error)) return NONE_LOST;
      throw error;
    });
    const finished = new Map<string, number>();
    for (const { laneId, finalStatus, eventIds } of outcomes) {
      if (!finalStatus || lost.has(laneId)) continue;
      finished.set(finalStatus.status, (finished.get(finalStatus.status) ?? 0) + eventIds.length);
    }
    for (const [status, count] of finished) this.metrics.deliveriesFinished.inc({ status }, count);
    return lost;
  }

  private write(entries: LaneWrite[], outcomes: DeliveryOutcome[]): Promise<ReadonlySet<string>> {
    const mustNotify = entries.some((entry) => entry.change !== undefined || exhaustionEvents(entry).length > 0);
    if (!mustNotify) return this.writeRows(this.pool, entries, outcomes);

    return this.pool.transaction(async (transaction) => {
      const lost = await this.writeRows(transaction, entries, outcomes);
      await this.notifier.notify(
        transaction,
        entries.filter(({ hold }) => !lost.has(hold.id)),
      );
      return lost;
    });
  }

  private async writeRows(sql: Sql, entries: LaneWrite[], outcomes: DeliveryOutcome[]): Promise<ReadonlySet<string>> {
    const { workerId } = this.lease;
    const holds = [...new Set(entries.map(({ hold }) => hold))];
    const [successes, others]: [FirstSuccess[], DeliveryOutcome[]] = [[], []];
    for (const outcome of outcomes) {
      if (isFirstSuccess(outcome)) successes.push(outcome);
      else others.push(outcome);
    }
    others.push(...(await writeSuccesses(sql, workerId, holds, successes)));

    const states = new Map(entries.filter(({ state }) => state).map(({ hold, state }) => [hold, state]));
    if (others.length === 0 && states.size === 0) return NONE_LOST;
    const lanes = holds.map((hold) => ({ ...hold, state: states.get(hold)?.() }));
    return writeOutcomes(sql, workerId, lanes, others);
  }
}
