import { Injectable, type OnModuleInit } from '@nestjs/common';
import { seconds } from '../../core/time/duration.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import { type BackgroundJob, BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';
import { LaneWakeupsService } from '../../infrastructure/queue/lane-wakeups.service.js';
import { EventRouter } from '../../pipeline/intake/event-router.service.js';
import { Subscription } from '../../resources/subscriptions/subscription.entity.js';
import { DeliveryRows } from './delivery-rows.js';
import { countEvents, REPLAYED_STATUSES, type ReplayScan, scanEvents } from './replay-scan.js';
import { Replay } from './replay.entity.js';

export const REPLAY_JOB = 'replay';

// A long replay then gives up its slot, so that it cannot keep another tenant's waiting. The sweep brings it back.
const TIME_SLICE = seconds(5);

// A tenant's further replays wait for these to complete.
export const REPLAYS_PER_TENANT = 4;

/** Walks a tenant's events by id. Each step commits its deliveries with its cursor, so none is queued twice. */
@Injectable()
export class ReplayJob implements BackgroundJob, OnModuleInit {
  readonly name = REPLAY_JOB;
  /** Each tenant's oldest, so that one tenant's many replays do not stand in front of another's. */
  readonly overdue = `
    SELECT id, tenant_id FROM (
      SELECT id, tenant_id, row_number() OVER (PARTITION BY tenant_id ORDER BY id) AS place
      FROM hooklane.replays WHERE status = 'running'
    ) AS running WHERE place <= ${REPLAYS_PER_TENANT}`;

  constructor(
    private readonly database: Database,
    private readonly jobs: BackgroundJobsService,
    private readonly wakeups: LaneWakeupsService,
    private readonly router: EventRouter,
    private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    this.jobs.register(this);
  }

  async run(id: string, stopping: AbortSignal): Promise<void> {
    const end = performance.now() + TIME_SLICE;
    let goOn = true;
    while (goOn && !stopping.aborted && performance.now() < end) goOn = await this.step(id);
  }

  /** Whether there is more for this worker to do. */
  private async step(id: string): Promise<boolean> {
    const { manager } = this.database;
    const replay = await manager.findOneBy(Replay, { id, status: 'running' });
    if (!replay) return false;
    const subscription = await manager.findOneBy(Subscription, { id: replay.subscriptionId });
    if (!subscription || subscription.status === 'archived') return this.finish(id, 'cancelled');

    if (replay.total === null) {
      await manager.update(Replay, { id, scanned: 0 }, { total: await countEvents(this.database, replay) });
    }
    const { lastId, ...scan } = await scanEvents(this.database, this.router, replay, subscription.settings);
    if (lastId === null) return this.finish(id, 'completed');
    return this.database.transaction((transaction) => this.save(transaction, replay, lastId, scan));
  }

  private async save(
    transaction: EntityTransaction,
    replay: Replay,
    cursor: string,
    { scanned, wantedIds }: Omit<ReplayScan, 'lastId'>,
  ): Promise<boolean> {
    const { manager } = transaction;
    const subscription = await manager.findOne(Subscription, {
      where: { id: replay.subscriptionId },
      lock: { mode: 'for_no_key_update' },
    });
    // Under that lock, a cursor that has moved means that another worker has made this step.
    const unmoved = await manager.existsBy(Replay, { id: replay.id, cursor: replay.cursor, status: 'running' });
    if (!subscription || subscription.status === 'archived' || !unmoved) return false;

    const rows = new DeliveryRows(transaction, subscription);
    const [time] = await transaction.run<{ now: Date }>('SELECT hooklane.now()');
    const queued = await rows.queue(wantedIds, REPLAYED_STATUSES[replay.only], 'at-the-tail', 'retry');
    await manager.update(Replay, replay.id, {
      cursor,
      scanned: replay.scanned + scanned,
      queued: replay.queued + queued,
    });
    if (queued > 0) await this.wakeups.deliveriesAdded(transaction, subscription.id, time?.now ?? new Date(0));
    return true;
  }

  private async finish(id: string, status: Replay['status']): Promise<false> {
    await this.database.manager.update(Replay, { id, status: 'running' }, { status, finishedAt: this.clock.date() });
    return false;
  }
}
