import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { Log } from '../../infrastructure/observability/log.js';
import { Repeater } from '../../infrastructure/observability/periodic-task.js';
import { Wakeups } from '../../infrastructure/queue/lane-wakeups.service.js';
import { HeldLanes } from './held-lanes.service.js';
import { Lease } from './worker-lease.service.js';
import { foldWakeups, survey, WAKEUPS_PER_SWEEP } from './lane-sweeper.sql.js';

// Half of the second within which a retry must start.
const SWEEP_INTERVAL = 500;
// Few enough that several workers share a takeover.
const LANES_PER_SWEEP = 500;

/** Finds the work that no hint has announced. It runs on a timer and not in the queue, which may be away or emptied. */
@Injectable()
export class Sweeper implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly repeater: Repeater;

  constructor(
    private readonly pool: HotPool,
    private readonly lease: Lease,
    private readonly lanes: HeldLanes,
    private readonly wakeups: Wakeups,
    log: Log,
  ) {
    this.repeater = new Repeater('Sweeping for lanes', SWEEP_INTERVAL, log, () => this.sweep());
  }

  onApplicationBootstrap(): void {
    this.repeater.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.repeater.stop();
  }

  private async sweep(): Promise<void> {
    let found = await survey(this.pool, LANES_PER_SWEEP);
    if (found.hasWakeups || found.expiredWorkers.length > 0) {
      await this.lease.evictExpired(found.expiredWorkers);
      if ((await this.fold()) === WAKEUPS_PER_SWEEP) this.repeater.runSoon();
      found = await survey(this.pool, LANES_PER_SWEEP);
    }
    if ((await this.lanes.claim(found.dueLanes)) === LANES_PER_SWEEP) this.repeater.runSoon();
  }

  private fold(): Promise<number> {
    return this.pool.transaction(async (transaction) => {
      const { folded, held } = await foldWakeups(transaction);
      for (const { holder, laneIds } of held) await this.wakeups.tellWorker(holder, laneIds, transaction);
      return folded;
    });
  }
}
