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
import { asFirstSuccess, type FirstSuccess, outcomeOf } from './first-success.js';
import { type DeliveryOutcome, writeOutcomes } from './write-outcomes.sql.js';
import { writeSuccesses } from './write-successes.sql.js';

/** What a lane has to put on record. */
export interface LaneWrite extends LaneChanges {
  hold: LaneHold;
  /** Called as the set is written, so that the newest state is. */
  state?: () => LaneState;
}

/** A first success stands apart from `outcomes`, which is then empty. */
interface Entry extends LaneWrite {
  success?: FirstSuccess;
}

interface OutcomeSet {
  entries: Entry[];
  successes: FirstSuccess[];
  others: DeliveryOutcome[];
}

// The busier the worker, the longer outcomes gather, as large sets are cheaper. What gathers, a crash may send again.
const lingerMs = (outcomesBefore: number): number => Math.min(10 + outcomesBefore, 50);
// Statements of this many deliveries take some tens of milliseconds.
const DELIVERIES_PER_SET = 2000;
const NO_OUTCOMES: DeliveryOutcome[] = [];
const NONE_LOST: ReadonlySet<string> = new Set();

/** Writes many lanes' outcomes at once. They commit together with the changes of status and the notices that they cause. */
@Injectable()
export class OutcomeRecorder {
  private readonly sets = new FairCoalescer((entries: Entry[]) => this.writeSet(entries), {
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
  record(write: LaneWrite): Promise<ReadonlySet<string>> {
    const { hold, tenantId, outcomes, change, state } = write;
    const success = outcomes.length === 1 && outcomes[0] ? asFirstSuccess(outcomes[0]) : undefined;
    return this.sets.add(
      tenantId,
      success ? { hold, tenantId, outcomes: NO_OUTCOMES, change, state, success } : write,
      outcomes.reduce((sum, { eventIds }) => sum + eventIds.length, 1),
    );
  }

  private async writeSet(entries: Entry[]): Promise<ReadonlySet<string>> {
    const set: OutcomeSet = { entries, successes: [], others: [] };
    for (const { success, outcomes } of entries) {
      if (success) set.successes.push(success);
      else set.others.push(...outcomes);
    }
    const eventTimes = (): number[] =>
      [...set.successes.map(({ eventId }) => eventId), ...set.others.flatMap(({ eventIds }) => eventIds)].map(timeOfId);
    const lost = await retryWhileUnavailable(
      () => this.partitions.withPartitions(() => this.write(set), eventTimes),
      (error) => this.log.warnThrottled('Recording outcomes', error),
    ).catch((error: unknown) => {
      // An earlier try was committed, and only its answer was lost.
      if (isUniqueViolation(error)) return NONE_LOST;
      throw error;
    });
    this.countFinished(set, lost);
    return lost;
  }

  private write(set: OutcomeSet): Promise<ReadonlySet<string>> {
    const mustNotify = set.entries.some((entry) => entry.change !== undefined || exhaustionEvents(entry).length > 0);
    if (!mustNotify) return this.writeRows(this.pool, set);

    return this.pool.transaction(async (transaction) => {
      const lost = await this.writeRows(transaction, set);
      await this.notifier.notify(
        transaction,
        set.entries.filter(({ hold }) => !lost.has(hold.id)),
      );
      return lost;
    });
  }

  private async writeRows(sql: Sql, { entries, successes, others }: OutcomeSet): Promise<ReadonlySet<string>> {
    const { workerId } = this.lease;
    const holds = [...new Set(entries.map(({ hold }) => hold))];
    const outcomes = [...others, ...(await writeSuccesses(sql, workerId, holds, successes)).map(outcomeOf)];

    const states = new Map(entries.filter(({ state }) => state).map(({ hold, state }) => [hold, state]));
    if (outcomes.length === 0 && states.size === 0) return NONE_LOST;
    const lanes = holds.map((hold) => ({ ...hold, state: states.get(hold)?.() }));
    return writeOutcomes(sql, workerId, lanes, outcomes);
  }

  private countFinished({ successes, others }: OutcomeSet, lost: ReadonlySet<string>): void {
    const { deliveriesFinished } = this.metrics;
    const succeeded = successes.filter(({ subscriptionId }) => !lost.has(subscriptionId)).length;
    if (succeeded > 0) deliveriesFinished.inc({ status: 'succeeded' }, succeeded);
    for (const { laneId, finalStatus, eventIds } of others) {
      if (finalStatus && !lost.has(laneId)) deliveriesFinished.inc({ status: finalStatus.status }, eventIds.length);
    }
  }
}
