import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { Log } from '../../infrastructure/observability/log.js';
import { PeriodicTask } from '../../infrastructure/observability/periodic-task.js';
import { LaneWakeupsService } from '../../infrastructure/queue/lane-wakeups.service.js';
import { FullScanSchedule } from './full-scan-schedule.js';
import { HeldLanesService } from './held-lanes.service.js';
import { consumeWakeups, findSweepWork, WAKEUPS_PER_SWEEP } from './lane-sweeper.sql.js';
import { WorkerLease } from './worker-lease.service.js';

// Half of the second within which a retry must start.
const SWEEP_INTERVAL = 500;
// Few enough that several workers share a takeover.
const LANES_PER_SWEEP = 500;
// Wake-ups commit out of the order of their ids, seldom by this many. A full scan finds any that are later.
const WAKEUPS_OUT_OF_ORDER = 1000;

/** Finds the work that no hint has announced. It runs on a timer and not in the queue, which may be away or emptied. */
@Injectable()
export class LaneSweeper implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly task: PeriodicTask;
  private readonly fullScan = new FullScanSchedule();
  private lastWakeup = 0;

  constructor(
    private readonly pool: HotPool,
    private readonly lease: WorkerLease,
    private readonly lanes: HeldLanesService,
    private readonly wakeups: LaneWakeupsService,
    log: Log,
  ) {
    this.task = new PeriodicTask('Sweeping for lanes', SWEEP_INTERVAL, log, () => this.sweep());
  }

  onApplicationBootstrap(): void {
    this.task.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.task.stop();
  }

  private async sweep(): Promise<void> {
    const startedAt = performance.now();
    const isFullScan = startedAt >= this.fullScan.dueAt;
    const afterId = isFullScan ? 0 : this.lastWakeup - WAKEUPS_OUT_OF_ORDER;
    let found = await findSweepWork(this.pool, LANES_PER_SWEEP, afterId);
    if (found.hasWakeups || found.expiredWorkers.length > 0) {
      await this.lease.evictExpired(found.expiredWorkers);
      if ((await this.consumeWakeups(afterId)) === WAKEUPS_PER_SWEEP) this.task.runSoon();
      found = await findSweepWork(this.pool, LANES_PER_SWEEP, this.lastWakeup);
    }
    if (isFullScan) this.fullScan.scanned(startedAt, performance.now() - startedAt);
    if ((await this.lanes.claim(found.dueLanes)) >= LANES_PER_SWEEP) this.task.runSoon();
  }

  private consumeWakeups(afterId: number): Promise<number> {
    return this.pool.transaction(async (transaction) => {
      const { count, lastId, held } = await consumeWakeups(transaction, afterId);
      transaction.afterCommit(() => (this.lastWakeup = lastId ?? this.lastWakeup));
      for (const { holder, laneIds } of held) await this.wakeups.wakeOnWorker(holder, laneIds, transaction);
      return count;
    });
  }
}
