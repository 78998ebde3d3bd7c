import { Injectable } from '@nestjs/common';
import { Coalescer } from '../../infrastructure/database/coalescer.js';
import { isUniqueViolation, persistently } from '../../infrastructure/database/errors.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { Partitions } from '../../infrastructure/database/partitions.service.js';
import { timeOfId } from '../../core/ids/id.js';
import { Log } from '../../infrastructure/observability/log.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import type { LaneState } from '../lanes/endpoint-health.js';
import type { Hold } from '../lanes/due-delivery.js';
import { Lease } from '../lanes/worker-lease.service.js';
import { type Outcome, writeOutcomes } from './write-outcomes.sql.js';
import { exhaustionEvents, type News, Tidings } from './status-notifier.service.js';

/** What a lane has to put on record. */
export interface Entry extends News {
  hold: Hold;
  /** Called as the set is written, so that the newest state is. */
  state?: () => LaneState;
}

// The busier the worker, the longer outcomes gather, as large sets are cheaper. What gathers, a crash may send again.
const lingerMs = (outcomesBefore: number): number => Math.min(10 + outcomesBefore, 50);
// Statements of this many deliveries take some tens of milliseconds.
const DELIVERIES_PER_SET = 2000;

/** Writes many lanes' outcomes in one commit, together with the changes of status and the notices that they cause. */
@Injectable()
export class Recorder {
  private readonly sets = new Coalescer((entries: Entry[]) => this.writeSet(entries), {
    weight: DELIVERIES_PER_SET,
    lingerMs,
  });

  constructor(
    private readonly pool: HotPool,
    private readonly partitions: Partitions,
    private readonly lease: Lease,
    private readonly tidings: Tidings,
    private readonly metrics: Metrics,
    private readonly log: Log,
  ) {}

  /** Waits out an outage of the database. Resolves with those lanes of its set that this worker has lost. */
  record(entry: Entry): Promise<ReadonlySet<string>> {
    return this.sets.add(
      entry,
      entry.outcomes.reduce((sum, { eventIds }) => sum + eventIds.length, 1),
    );
  }

  private async writeSet(entries: Entry[]): Promise<ReadonlySet<string>> {
    const outcomes = entries.flatMap((entry) => entry.outcomes);
    const eventTimes = (): number[] => outcomes.flatMap(({ eventIds }) => eventIds.map(timeOfId));
    const lost = await persistently(
      () => this.partitions.around(() => this.write(entries, outcomes), eventTimes),
      (error) => this.log.trouble('Recording outcomes', error),
    ).catch((error: unknown) => {
      // An earlier try was committed, and only its answer was lost.
      if (isUniqueViolation(error)) return new Set<string>();
      throw error;
    });
    for (const { laneId, ending, eventIds } of outcomes) {
      if (ending && !lost.has(laneId)) this.metrics.deliveriesFinished.inc({ status: ending.status }, eventIds.length);
    }
    return lost;
  }

  private write(entries: Entry[], outcomes: Outcome[]): Promise<ReadonlySet<string>> {
    const { workerId } = this.lease;
    const lanes = new Map<Hold, Hold & { state?: LaneState }>();
    for (const { hold, state } of entries)
      if (state ?? !lanes.has(hold)) lanes.set(hold, { ...hold, state: state?.() });
    const holds = [...lanes.values()];
    const hasTidings = entries.some((entry) => entry.change !== undefined || exhaustionEvents(entry).length > 0);
    if (!hasTidings) return writeOutcomes(this.pool, workerId, holds, outcomes);

    return this.pool.transaction(async (transaction) => {
      const lost = await writeOutcomes(transaction, workerId, holds, outcomes);
      await this.tidings.tell(
        transaction,
        entries.filter(({ hold }) => !lost.has(hold.id)),
      );
      return lost;
    });
  }
}
