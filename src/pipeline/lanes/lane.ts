import { learntBytes } from '../../core/flow/batch-size-limit.js';
import { minutes, seconds } from '../../core/time/duration.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import type { DeliveryOutcome } from '../recording/write-outcomes.sql.js';
import type { Attempt } from '../sending/attempt.js';
import type { BuildOrder, BuildResult } from '../sending/request-builder.service.js';
import type { LaneClaim, LaneRelease } from './claim-and-release-lanes.sql.js';
import { type DeliveryResult, resultOfAttempt, resultWithoutAttempt } from './delivery-result.js';
import type { DueDelivery, LaneHold } from './due-delivery.js';
import { EndpointHealth, type StatusChange, takesDeliveries } from './endpoint-health.js';
import type { BatchRoom } from './full-batches.js';
import type { LaneContext } from './lane-context.service.js';
import { LaneSender } from './lane-sender.js';
import { LaneSlots } from './lane-slots.js';
import { type PendingRead, ReadAheadBuffer } from './read-ahead-buffer.js';

// Rows read ahead for each request that may be in flight: enough that the next read is back before they run out.
const ROWS_PER_REQUEST = 8;
const FEWEST_ROWS = 32;
const PAUSE_AFTER_ERROR = seconds(1);
// While all goes well, a crash loses no more than this of the breaker's count of successes.
const STATE_INTERVAL = minutes(1);

const isRetry = ({ finalStatus }: DeliveryOutcome): boolean => finalStatus === null;

/**
 * One subscription's queue, in the hands of the worker that holds it. Every change calls `advance`, which starts the
 * reads and requests that are allowed now, and sets `wakeAt` to when it should be called again.
 */
export class Lane {
  readonly hold: LaneHold;
  private readonly tenantId: string;
  private readonly slots: LaneSlots;
  private readonly sender: LaneSender;
  readonly readAhead = new ReadAheadBuffer();
  readonly health: EndpointHealth;
  /** By `performance.now`. */
  readonly claimedAt = performance.now();
  activeAt = this.claimedAt;
  wakeAt = 0;
  /** Once set, it starts nothing more. */
  closed = false;
  private endpoint: Endpoint | undefined;
  /** Changes to the subscription heard of, and how many of them `endpoint` reflects. */
  private changes = 1;
  private changesRead = 0;
  /** The lane starts nothing while it reads its subscription or stores a reservation. */
  private preparing = false;
  private inFlight = 0;
  /** Reads, requests and writes under way. */
  private tasks = 0;
  private pausedUntil = 0;
  private stateSavedAt = performance.now();

  constructor(
    { id, tenantId, epoch, state }: LaneClaim,
    private readonly context: LaneContext,
  ) {
    this.hold = { id, epoch };
    this.tenantId = tenantId;
    this.slots = new LaneSlots(context.capacity, tenantId, id, () => this.advance());
    this.health = new EndpointHealth(state);
    this.sender = new LaneSender(context, this.slots, this.health.rate);
  }

  /** Nothing is under way, so everything that it has sent is on record. */
  get settled(): boolean {
    return this.tasks === 0;
  }

  /** Its pending rows may have changed. */
  wake(): void {
    this.activeAt = performance.now();
    this.readAhead.markStale();
    this.advance();
  }

  /** Its subscription may have changed as well. */
  refresh(): void {
    this.changes++;
    this.readAhead.reset();
    this.advance();
  }

  /** Rows that intake has just committed in this process, which saves reading them back. `advance` sends them. */
  addCommitted(rows: DueDelivery[], commitStartedAt: number): void {
    const { endpoint } = this;
    this.activeAt = performance.now();
    const hasRoom = takesDeliveries(endpoint) && !endpoint.ordered && !this.context.readAheadIsFull;
    this.readAhead.addCommitted(rows, hasRoom ? 2 * this.readAheadLimit(endpoint) : 0, commitStartedAt);
  }

  /** Undefined unless it has nothing waiting, and would send a full batch of new events at once and as they are. */
  roomForBatches(now: number): BatchRoom | undefined {
    const { endpoint, health } = this;
    const isCurrent = this.changesRead === this.changes && this.context.maySend;
    if (!isCurrent || !takesDeliveries(endpoint) || !this.readAhead.hasNoneWaiting) return undefined;
    const { batch, ordered, transform, rateLimit } = this.withLearntBatchLimit(endpoint, now);
    if (!batch || ordered || transform !== null || rateLimit || now < health.holdUntil) return undefined;
    return { batch, count: health.concurrency(endpoint) - this.inFlight };
  }

  advance(): void {
    const now = this.context.clock.now();
    this.wakeAt = Infinity;
    if (this.preparing) return;
    if (this.closed) {
      this.slots.cancel();
    } else if (now < this.pausedUntil || !this.context.maySend) {
      this.slots.cancel();
      this.wakeBy(this.pausedUntil);
    } else if (this.changesRead !== this.changes) {
      this.prepare('Reading a subscription', this.readEndpoint());
    } else {
      this.work(now);
    }
  }

  /** What its row must say when this worker lets go of it. */
  release(): LaneRelease {
    this.health.rate.cancelReservation();
    const isDormant = this.changesRead === this.changes && !takesDeliveries(this.endpoint);
    const reviewAt = Math.max(this.health.reviewAt, this.context.clock.now());
    return {
      ...this.hold,
      state: this.health.snapshot(),
      dueAt: isDormant || reviewAt === Infinity ? null : reviewAt,
    };
  }

  private work(now: number): void {
    if (takesDeliveries(this.endpoint) && now >= this.health.reviewAt) {
      const change = this.health.evaluateBreaker(this.endpoint, now);
      if (change) this.run('Recording a status', this.recordState(this.applyStatus(change, now)));
    }
    if (!takesDeliveries(this.endpoint)) {
      this.slots.cancel();
      return;
    }
    const endpoint = this.withLearntBatchLimit(this.endpoint, now);
    let step = this.startRequest(endpoint, now);
    while (step === 'started') step = this.startRequest(endpoint, now);
    if (step === 'nothing to start') this.slots.cancel();
    const reading = this.readAhead.beginRead(this.readAheadLimit(endpoint, this.inFlight + 1), endpoint, now);
    if (reading) this.run('Reading deliveries', this.readRows(endpoint, reading));
    this.wakeBy(Math.min(this.readAhead.nextReadAt, this.health.reviewAt));
  }

  private withLearntBatchLimit(endpoint: Endpoint, now: number): Endpoint {
    const { batch } = endpoint;
    const maxBytes = learntBytes(this.health.batchLimit, now);
    return batch && maxBytes < batch.maxBytes ? { ...endpoint, batch: { ...batch, maxBytes } } : endpoint;
  }

  private startRequest(endpoint: Endpoint, now: number): 'started' | 'waiting to start' | 'nothing to start' {
    const { health, readAhead, context, slots } = this;
    const concurrency = endpoint.transform === null || slots.hasBuilt ? health.concurrency(endpoint) : 1;
    if (this.inFlight >= concurrency) return 'nothing to start';
    const next = readAhead.peek(endpoint, now);
    if ('waitUntil' in next) {
      if (context.readAheadIsFull && next.waitUntil < Infinity) readAhead.dropUntil(next.waitUntil);
      this.wakeBy(next.waitUntil);
      return 'nothing to start';
    }

    const { rateLimit } = endpoint;
    const opensAt = Math.max(health.holdUntil, rateLimit ? health.rate.opensAt(rateLimit, now) : 0);
    if (opensAt > now) {
      this.wakeBy(opensAt);
      return 'nothing to start';
    }
    // The slot comes first, as a reservation would run out during a long wait for one.
    const slot = slots.request(endpoint, next.bytes, this.inFlight > 0, health.responsiveness);
    if (!slot) return 'waiting to start';
    if (rateLimit && !health.rate.hasReservation(now)) {
      health.rate.reserve(rateLimit, readAhead.size, now);
      this.prepare('Reserving requests', this.recordState());
      return 'waiting to start';
    }
    if (rateLimit) health.rate.take();
    slots.use();
    const deliveries = readAhead.take(next.track, next.count);
    void this.deliver({ hold: this.hold, endpoint, deliveries, bytes: next.bytes, slot });
    return 'started';
  }

  private async deliver(order: BuildOrder): Promise<void> {
    const { context, sender, changes } = this;
    this.inFlight++;
    this.tasks++;
    try {
      const built = await sender.build(order);
      const attempt = await context.slices.call(this.tenantId, () =>
        sender.send(order, this.mayStillSend(changes) ? built.request : undefined),
      );
      this.recordDelivery(order, this.judge(order.endpoint, built, attempt), changes);
    } catch (error) {
      this.inFlight--;
      this.letGo(order);
      this.taskFailed('Delivering', error);
      return;
    }
    this.advance();
  }

  /** Building a request takes time, in which the subscription may have been paused, or the lease lost. */
  private mayStillSend(changes: number): boolean {
    return changes === this.changes && takesDeliveries(this.endpoint) && this.context.maySend && !this.closed;
  }

  private judge(sentTo: Endpoint, built: BuildResult, attempt: Attempt | undefined): DeliveryResult {
    if (!built.request || !attempt) return resultWithoutAttempt(built);
    const { endpoint, health, context } = this;
    const now = context.clock.now();
    const judged = context.attemptRunner.judge(sentTo, built.request, attempt, now);
    const result = resultOfAttempt(sentTo, built, judged, {
      endpoint,
      health,
      othersWait: this.readAhead.size > 0,
      now,
    });
    if (result.change) this.applyStatus(result.change, now);
    return result;
  }

  /** Hundreds wait for their record at any time. An async function would keep several times as much of each in memory. */
  private recordDelivery(order: BuildOrder, { outcomes, change, leftOver }: DeliveryResult, changes: number): void {
    // Only the request's own outcome can be a retry.
    const retryAt = outcomes.find(isRetry)?.at;
    // On an ordered lane, what is unfinished must be back in line before anything else may go.
    const holdsBack = order.endpoint.ordered && (leftOver || retryAt !== undefined);
    this.write(outcomes, change).then(
      (lost) => {
        this.closeIfLost(lost);
        if (retryAt !== undefined) this.readAhead.expectRetryAt(retryAt);
        // A change, or dissolving a batch, may have made these rows due before those that have been read ahead.
        const wasDissolved = leftOver && order.deliveries[0].batchId !== null;
        if (holdsBack || wasDissolved || changes !== this.changes) this.readAhead.reset();
        else if (leftOver) this.readAhead.markStale();
        if (holdsBack) this.inFlight--;
        this.letGo(order);
        this.taskDone();
      },
      (error: unknown) => {
        if (holdsBack) this.inFlight--;
        this.letGo(order);
        this.taskFailed('Delivering', error);
      },
    );
    if (!holdsBack) this.inFlight--;
  }

  private letGo({ deliveries, slot }: BuildOrder): void {
    this.activeAt = performance.now();
    this.readAhead.forget(deliveries);
    slot.release();
  }

  /** Acts on a change of status at once, without waiting for it to be recorded. */
  private applyStatus(change: StatusChange, now: number): StatusChange {
    const { to: status, outageStartedAt } = change.transition;
    this.endpoint = { ...change.endpoint, status, outageStartedAt, statusChangedAt: now };
    return change;
  }

  private async recordState(change?: StatusChange): Promise<void> {
    this.closeIfLost(await this.write([], change));
  }

  /** Resolves with lanes that this worker turns out to have lost. */
  private write(outcomes: DeliveryOutcome[], change: StatusChange | undefined): Promise<ReadonlySet<string>> {
    const now = performance.now();
    const isRoutine = !change && outcomes[0]?.attempt?.succeeded && now - this.stateSavedAt < STATE_INTERVAL;
    if (!isRoutine) this.stateSavedAt = outcomes[0]?.attempt?.succeeded ? now : -Infinity;
    const state = isRoutine ? undefined : () => this.health.snapshot();
    return this.context.recorder.record({ hold: this.hold, tenantId: this.tenantId, outcomes, change, state });
  }

  private closeIfLost(lost: ReadonlySet<string>): void {
    if (lost.has(this.hold.id)) this.closed = true;
  }

  private async readEndpoint(): Promise<void> {
    const { changes } = this;
    this.endpoint = await this.context.readEndpoint(this.tenantId, this.hold.id);
    this.changesRead = changes;
    if (this.endpoint) this.health.onEndpointLoaded(this.endpoint);
  }

  private async readRows(endpoint: Endpoint, reading: PendingRead): Promise<void> {
    const results = await this.context.readRows(this.tenantId, { laneId: this.hold.id, ...reading });
    this.readAhead.endRead(reading, results, endpoint, this.context.clock.now());
  }

  /** A busy worker lets a lane have fewer `requests` in flight than its endpoint would take. */
  private readAheadLimit(endpoint: Endpoint, requests = Infinity): number {
    if (endpoint.batch) return Math.max(FEWEST_ROWS, 2 * endpoint.batch.maxEvents);
    const rows = this.context.readAheadIsFull
      ? 0
      : ROWS_PER_REQUEST * Math.min(requests, this.health.concurrency(endpoint));
    return Math.max(FEWEST_ROWS, rows);
  }

  private wakeBy(time: number): void {
    this.wakeAt = Math.min(this.wakeAt, time);
  }

  private prepare(activity: string, task: Promise<void>): void {
    this.preparing = true;
    this.run(
      activity,
      task.finally(() => (this.preparing = false)),
    );
  }

  private run(activity: string, task: Promise<void>): void {
    this.tasks++;
    task.then(
      () => this.taskDone(),
      (error: unknown) => this.taskFailed(activity, error),
    );
  }

  private taskDone(): void {
    this.tasks--;
    this.advance();
  }

  /** The lane rests, and then starts again from what the database says. */
  private taskFailed(activity: string, error: unknown): void {
    this.tasks--;
    this.context.log.warnThrottled(activity, error);
    this.pausedUntil = this.context.clock.now() + PAUSE_AFTER_ERROR;
    this.refresh();
  }
}
