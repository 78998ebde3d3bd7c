import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { lanesToHandOver, MOST_LANES } from '../../core/flow/lane-balancing.js';
import { minutes, seconds } from '../../core/time/duration.js';
import { type Settings, SETTINGS } from '../../infrastructure/config/settings.js';
import { Coalescer } from '../../infrastructure/database/coalescer.js';
import { retryWhileUnavailable } from '../../infrastructure/database/errors.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { PubSub } from '../../infrastructure/database/pub-sub.service.js';
import { Log } from '../../infrastructure/observability/log.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import { PeriodicTask } from '../../infrastructure/observability/periodic-task.js';
import { ReadinessService } from '../../infrastructure/observability/readiness.service.js';
import { Shutdown } from '../../infrastructure/observability/shutdown.js';
import { LaneWakeupsService } from '../../infrastructure/queue/lane-wakeups.service.js';
import { claimLanes, type LaneRelease, lanesHeldBy, releaseLanes } from './claim-and-release-lanes.sql.js';
import { LaneContext } from './lane-context.service.js';
import { Lane } from './lane.js';
import { WorkerLease } from './worker-lease.service.js';
import { RENEWAL_INTERVAL } from './worker-lease.sql.js';

// Lanes are looked at on a tick and not on timers of their own, so they follow the database's clock when it jumps.
const TICK = 25;
// An idle lane is kept this long, so that a subscription with steady traffic is claimed only once.
const IDLE_HOLD_TIME = seconds(30);
// A busy lane is kept at least this long, so that hand-overs cost little beside the work.
const TIME_SLICE = seconds(2);
// A lane that is handed over is left alone this long, or the next publish here would win it back from its next holder.
const HEAD_START = seconds(2);
// Rows are narrow: this many take about 30 MB.
const MOST_ROWS_READ_AHEAD = 150_000;
// The lanes of one claim all start in the same turn of the event loop.
const LANES_PER_STATEMENT = 200;
const RENEWAL_RETRY_DELAY = 200;
const RECOUNT_INTERVAL = minutes(1);

/** The lanes that this worker holds: claims them, keeps their lease, and lets them go. */
@Injectable()
export class HeldLanesService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly lanes = new Map<string, Lane>();
  /** Closed lanes, with the worker that each is meant for. Once `releasing`, it only waits for the database. */
  private readonly closingLanes = new Map<Lane, { nextHolder?: string; releasing?: boolean; woken?: boolean }>();
  private readonly handedOver = new Set<string>();
  private readonly claims = new Coalescer((ids: string[][]) => this.claimSet(ids.flat()), {
    weight: LANES_PER_STATEMENT,
  });
  private readonly releases = new Coalescer((releases: LaneRelease[]) => this.releaseSet(releases), {
    weight: LANES_PER_STATEMENT,
  });
  private readonly renewal: PeriodicTask;
  private ticker: NodeJS.Timeout | undefined;
  private stopListening: (() => void) | undefined;
  private recountAt = 0;
  private onEmpty: (() => void) | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly services: LaneContext,
    private readonly lease: WorkerLease,
    private readonly pool: HotPool,
    private readonly pubSub: PubSub,
    private readonly wakeups: LaneWakeupsService,
    private readonly shutdown: Shutdown,
    private readonly readiness: ReadinessService,
    private readonly log: Log,
    metrics: Metrics,
  ) {
    this.renewal = new PeriodicTask('Renewing the lease', RENEWAL_INTERVAL, log, () => this.renew());
    metrics.gauge('hooklane_lanes_held', 'Lanes that this process holds.', () => this.lanes.size);
    metrics.gauge(
      'hooklane_attempts_in_flight',
      'Attempts in flight or not yet recorded.',
      () => services.capacity.used.count,
    );
  }

  async onApplicationBootstrap(): Promise<void> {
    if (this.settings.role === 'api') return;
    const refreshAll = (): void => this.lanes.forEach((lane) => lane.refresh());
    this.pubSub.on('subscription', (id) => this.lanes.get(id)?.refresh());
    this.pubSub.on('formats', refreshAll);
    this.pubSub.onConnectionChange(refreshAll);
    this.pubSub.onConnectionChange(() => this.renewal.runSoon());
    this.readiness.add(() => (this.lease.valid ? undefined : 'This worker cannot renew its lease, and sends nothing.'));
    this.shutdown.signal.addEventListener('abort', () => {
      for (const lane of this.lanes.values()) this.close(lane);
      this.renewal.runSoon();
    });
    this.listen();
    await this.renew();
    this.renewal.start();
  }

  /** Lets requests in flight finish and be recorded, so that a clean stop sends nothing twice. */
  async onModuleDestroy(): Promise<void> {
    if (this.settings.role === 'api') return;
    await this.claims.settled();
    if (this.lanes.size > 0) {
      await new Promise<void>((resolve) => {
        this.onEmpty = resolve;
        setTimeout(resolve, this.settings.shutdownGraceMs).unref();
      });
    }
    await this.renewal.stop();
    await this.lease.leave().catch((error: unknown) => this.log.warnThrottled('Giving up the lease', error));
    this.dropAll();
  }

  /** The lane, if this worker holds it and is not letting go. */
  get(id: string): Lane | undefined {
    const lane = this.lanes.get(id);
    return lane?.closed ? undefined : lane;
  }

  /** Sees to it that somebody reads these lanes: this worker if it can, or else whoever holds them. */
  async wake(ids: string[]): Promise<void> {
    for (const id of ids) this.wakeIfHeld(id);
    const others = ids.filter((id) => !this.lanes.has(id));
    for (const part of inParts(others)) {
      await this.claim(part);
      for (const id of part) {
        if (this.lanes.has(id)) this.wakeIfHeld(id);
        else this.wakeups.hint(id);
      }
    }
  }

  /** Returns how many lanes its statements claimed. Never rejects: the sweep finds what a failure leaves. */
  async claim(ids: string[]): Promise<number> {
    let claimed = 0;
    for (const part of inParts(ids)) if (this.lease.valid) claimed += await this.claims.add(part, part.length);
    return claimed;
  }

  /** Reads those of the lanes that it holds, and claims those that nobody does. */
  async wakeOrClaim(ids: string[]): Promise<void> {
    for (const id of ids) this.wakeIfHeld(id);
    await this.claim(ids.filter((id) => !this.lanes.has(id)));
  }

  private wakeIfHeld(id: string): void {
    const lane = this.lanes.get(id);
    const closing = lane && this.closingLanes.get(lane);
    if (closing) closing.woken = true;
    else lane?.wake();
  }

  private listen(): void {
    this.log.debug('Joining the workers', { workerId: this.lease.workerId });
    this.stopListening?.();
    this.stopListening = this.pubSub.on(
      `worker:${this.lease.workerId}`,
      (ids) => void this.wakeOrClaim(ids.split(',')),
    );
  }

  private async claimSet(wanted: string[]): Promise<number> {
    const { workerId } = this.lease;
    const free = [...new Set(wanted)].filter((id) => !this.lanes.has(id) && !this.handedOver.has(id));
    const ids = free.slice(0, MOST_LANES - this.lanes.size);
    if (ids.length === 0 || this.shutdown.begun) return 0;
    try {
      const claims = await claimLanes(this.pool, workerId, ids);
      if (workerId !== this.lease.workerId) return 0;
      for (const claim of claims) this.addLane(new Lane(claim, this.services));
      return claims.length;
    } catch (error) {
      this.log.warnThrottled('Claiming lanes', error);
      this.recountAt = 0;
      return 0;
    }
  }

  private addLane(lane: Lane): void {
    this.lanes.set(lane.hold.id, lane);
    this.ticker ??= setInterval(() => this.tick(), TICK);
    if (this.shutdown.begun) this.close(lane);
    else lane.advance();
  }

  private tick(): void {
    const now = this.services.clock.now();
    const idleSince = performance.now() - IDLE_HOLD_TIME;
    let rows = 0;
    for (const lane of this.lanes.values()) {
      rows += lane.readAhead.size;
      if (lane.closed) this.releaseIfSettled(lane);
      else if (lane.wakeAt <= now) lane.advance();
      else if (lane.activeAt < idleSince && lane.settled && lane.readAhead.isEmpty) this.close(lane);
    }
    this.services.readAheadIsFull = rows > MOST_ROWS_READ_AHEAD;
    if (this.lanes.size === 0) this.dropAll();
  }

  private async renew(): Promise<void> {
    const { sessionLock } = this.pubSub;
    // A worker that is not listening sends nothing, so it lets the others take its lanes.
    if (sessionLock === undefined) return;
    // Until the row names the present session nothing is sent, so a failure cannot wait for the next interval.
    const renewed = await this.lease
      .renew(sessionLock, this.lanes.size, this.shutdown.begun)
      .catch((error: unknown) => {
        setTimeout(() => this.renewal.runSoon(), RENEWAL_RETRY_DELAY).unref();
        throw error;
      });
    if (!renewed) {
      this.log.warn('The lease ran out, and other workers may have taken its lanes', { lanes: this.lanes.size });
      this.dropAll();
      this.listen();
      this.renewal.runSoon();
      return;
    }
    this.rebalance();
    // A claim can be committed and its answer lost, which would leave a lane held and never read.
    if (performance.now() < this.recountAt) return;
    const held = await lanesHeldBy(this.pool, this.lease.workerId);
    this.recountAt = performance.now() + RECOUNT_INTERVAL;
    void this.claim(held.filter((id) => !this.lanes.has(id)));
  }

  private rebalance(): void {
    const nextHolders = lanesToHandOver(this.lanes.size - this.closingLanes.size, this.lease.peers);
    const claimedBefore = performance.now() - TIME_SLICE;
    for (const lane of this.lanes.values()) {
      if (nextHolders.length === 0) return;
      // A lane that waits for a hanging request would be closed to its other deliveries all that while.
      const movesQuickly =
        lane.settled || lane.health.responsiveness === 'answering' || nextHolders.at(-1) === undefined;
      if (!lane.closed && lane.claimedAt < claimedBefore && movesQuickly) this.close(lane, nextHolders.pop());
    }
  }

  private close(lane: Lane, nextHolder?: string): void {
    lane.closed = true;
    if (!this.closingLanes.has(lane)) this.closingLanes.set(lane, { nextHolder });
  }

  private releaseIfSettled(lane: Lane): void {
    const closing = this.closingLanes.get(lane) ?? {};
    this.closingLanes.set(lane, closing);
    if (!lane.settled || closing.releasing) return;
    closing.releasing = true;
    const { id } = lane.hold;
    void this.releases.add(lane.release()).then(() => {
      if (!this.closingLanes.delete(lane)) return;
      this.lanes.delete(id);
      if (closing.nextHolder !== undefined) this.handOver(id, closing.nextHolder);
      else if (closing.woken) void this.wake([id]);
    });
  }

  private handOver(id: string, nextHolder: string): void {
    this.handedOver.add(id);
    setTimeout(() => this.handedOver.delete(id), HEAD_START).unref();
    this.wakeups.hint(id, nextHolder);
  }

  private async releaseSet(releases: LaneRelease[]): Promise<void> {
    const report = (error: unknown): void => this.log.warnThrottled('Releasing lanes', error);
    await retryWhileUnavailable(() => releaseLanes(this.pool, releases), report).catch(report);
  }

  private dropAll(): void {
    for (const lane of this.lanes.values()) lane.closed = true;
    this.lanes.clear();
    this.closingLanes.clear();
    clearInterval(this.ticker);
    this.ticker = undefined;
    this.onEmpty?.();
  }
}

function* inParts(ids: string[]): Generator<string[], void> {
  for (let start = 0; start < ids.length; start += LANES_PER_STATEMENT) {
    yield ids.slice(start, start + LANES_PER_STATEMENT);
  }
}
