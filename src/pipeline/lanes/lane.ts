import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import { minutes, seconds } from '../../core/time/duration.js';
import { Conduct, type StatusChange, takesDeliveries } from './endpoint-health.js';
import type { Due, Hold, Load } from './due-delivery.js';
import type { LaneServices } from './lane-dependencies.service.js';
import type { Packed } from '../sending/request-builder.service.js';
import { ReadAhead, type Reading } from './read-ahead-buffer.js';
import type { Claim, Release } from './claim-and-release-lanes.sql.js';
import type { Outcome } from '../recording/write-outcomes.sql.js';

// Rows read ahead for each request that may be in flight: enough that the next read is back before they run out.
const ROWS_PER_REQUEST = 8;
const FEWEST_ROWS = 32;
const REST_AFTER_TROUBLE = seconds(1);
// While all goes well, a crash loses no more than this of the breaker's count of successes.
const STATE_INTERVAL = minutes(1);

/**
 * One subscription's queue, in the hands of the worker that holds it. Whatever happens to it ends in `advance`, which
 * starts all that may start now and notes in `wakeAt` when time alone will allow more.
 */
export class Lane {
  readonly hold: Hold;
  readonly readAhead = new ReadAhead();
  readonly conduct: Conduct;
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
  private restUntil = 0;
  private stateSavedAt = performance.now();

  constructor(
    { id, epoch, state }: Claim,
    private readonly services: LaneServices,
  ) {
    this.hold = { id, epoch };
    this.conduct = new Conduct(state);
  }

  /** Nothing is under way, so everything that it has sent is on record. */
  get settled(): boolean {
    return this.tasks === 0;
  }

  /** Its pending rows may have changed. */
  wake(): void {
    this.activeAt = performance.now();
    this.readAhead.stir();
    this.advance();
  }

  /** Its subscription may have changed as well. */
  refresh(): void {
    this.changes++;
    this.readAhead.reset();
    this.advance();
  }

  /** Rows that intake has just committed in this process, which saves reading them back. */
  hand(rows: Due[], commitStartedAt: number): void {
    const { endpoint } = this;
    this.activeAt = performance.now();
    const hasRoom = takesDeliveries(endpoint) && !endpoint.ordered && !this.services.crowded;
    this.readAhead.hand(rows, hasRoom ? 2 * this.depth(endpoint) : 0, commitStartedAt);
    this.advance();
  }

  advance(): void {
    const now = this.services.clock.now();
    this.wakeAt = Infinity;
    if (this.closed || this.preparing) return;
    if (now < this.restUntil || !this.services.maySend) this.wakeBy(this.restUntil);
    else if (this.changesRead !== this.changes) this.prepare('Reading a subscription', this.readEndpoint());
    else this.work(now);
  }

  /** What its row must say when this worker lets go of it. */
  release(): Release {
    this.conduct.rate.cancelReservation();
    const isDormant = this.changesRead === this.changes && !takesDeliveries(this.endpoint);
    const reviewAt = Math.max(this.conduct.reviewAt, this.services.clock.now());
    return {
      ...this.hold,
      state: this.conduct.snapshot(),
      dueAt: isDormant || reviewAt === Infinity ? null : reviewAt,
    };
  }

  private work(now: number): void {
    if (takesDeliveries(this.endpoint) && now >= this.conduct.reviewAt) {
      const change = this.conduct.review(this.endpoint, now);
      if (change) this.run('Recording a status', this.record(change.endpoint, [], this.adopt(change, now)));
    }
    const { endpoint } = this;
    if (!takesDeliveries(endpoint)) return;
    while (this.startRequest(endpoint, now));
    const reading = this.readAhead.beginRead(this.depth(endpoint), endpoint, now);
    if (reading) this.run('Reading deliveries', this.readRows(endpoint, reading));
    this.wakeBy(Math.min(this.readAhead.nextDueAt, this.conduct.reviewAt));
  }

  private startRequest(endpoint: Endpoint, now: number): boolean {
    const { conduct, readAhead, services } = this;
    if (this.inFlight >= conduct.concurrency(endpoint)) return false;
    const offer = readAhead.offer(endpoint, now);
    if ('waitUntil' in offer) {
      if (services.crowded && offer.waitUntil < Infinity) readAhead.shelve(offer.waitUntil);
      this.wakeBy(offer.waitUntil);
      return false;
    }

    const { rateLimit } = endpoint;
    const opensAt = Math.max(conduct.holdUntil, rateLimit ? conduct.rate.opensAt(rateLimit, now) : 0);
    if (opensAt > now) {
      this.wakeBy(opensAt);
    } else if (rateLimit && !conduct.rate.hasReservation(now)) {
      conduct.rate.reserve(rateLimit, readAhead.size, now);
      this.prepare('Reserving requests', this.record(endpoint, []));
    } else if (!services.capacity.tryTake(offer.bytes, conduct.repute, this.inFlight)) {
      this.wakeBy(now);
    } else {
      if (rateLimit) conduct.rate.take();
      this.run('Delivering', this.deliver(endpoint, readAhead.take(offer.track, offer.count), offer.bytes));
      return true;
    }
    return false;
  }

  private async deliver(endpoint: Endpoint, load: Load, bytes: number): Promise<void> {
    const { changes } = this;
    let holdsSlot = true;
    this.inFlight++;
    try {
      const { outcomes, change, leftOver } = await this.attempt(endpoint, load, bytes);
      const recorded = this.record(endpoint, outcomes, change);
      // On an ordered lane, what is unfinished must be back in line before anything else may go.
      const holdsBack = endpoint.ordered && (leftOver || outcomes.some(({ ending }) => ending === null));
      if (!holdsBack) {
        holdsSlot = false;
        this.inFlight--;
        this.advance();
      }
      await recorded;
      for (const { ending, at } of outcomes) if (ending === null) this.readAhead.expect(at);
      if (holdsBack) this.readAhead.reset();
      // A read that followed a change passed over these rows, which the change may have made due again.
      else if (leftOver || changes !== this.changes) this.readAhead.stir();
    } finally {
      if (holdsSlot) this.inFlight--;
      this.activeAt = performance.now();
      this.readAhead.forget(load);
      this.services.capacity.release(bytes);
    }
  }

  private async attempt(
    endpoint: Endpoint,
    load: Load,
    bytes: number,
  ): Promise<{ outcomes: Outcome[]; leftOver: boolean; change?: StatusChange }> {
    const { conduct, services, changes } = this;
    const { rateLimit } = endpoint;
    let packed: Packed;
    try {
      packed = await services.packer.pack(this.hold, endpoint, load, bytes);
    } finally {
      if (rateLimit) conduct.rate.giveBack();
    }
    const { parcel, ended, leftOver } = packed;
    if (!parcel) return { outcomes: ended, leftOver };
    // Packing takes time, in which the subscription may have been paused, or the lease lost.
    const mayGo = changes === this.changes && takesDeliveries(this.endpoint) && services.maySend && !this.closed;
    if (!mayGo) return { outcomes: ended, leftOver: true };

    if (rateLimit) conduct.rate.spend(rateLimit, services.clock.now());
    const carried = await services.courier.carry(endpoint, parcel);
    const now = services.clock.now();
    // An answer from before a restart says nothing of the endpoint as it is now.
    const current = this.endpoint?.restartedAt === endpoint.restartedAt ? this.endpoint : undefined;
    const change = current && conduct.learn(current, carried, this.readAhead.size > 0, now);
    return { outcomes: [...ended, carried], leftOver, change: change && this.adopt(change, now) };
  }

  /** Acts on a change of status at once, without waiting for it to be recorded. */
  private adopt(change: StatusChange, now: number): StatusChange {
    const { to: status, outageStartedAt } = change.transition;
    this.endpoint = { ...change.endpoint, status, outageStartedAt, statusChangedAt: now };
    return change;
  }

  private async record({ tenantId }: Endpoint, outcomes: Outcome[], change?: StatusChange): Promise<void> {
    const now = performance.now();
    const isRoutine = !change && outcomes[0]?.attempt?.succeeded && now - this.stateSavedAt < STATE_INTERVAL;
    if (!isRoutine) this.stateSavedAt = outcomes[0]?.attempt?.succeeded ? now : -Infinity;
    const state = isRoutine ? undefined : () => this.conduct.snapshot();
    const lost = await this.services.recorder.record({ hold: this.hold, tenantId, outcomes, change, state });
    if (lost.has(this.hold.id)) this.closed = true;
  }

  private async readEndpoint(): Promise<void> {
    const { changes } = this;
    this.endpoint = await this.services.readEndpoint(this.hold.id);
    this.changesRead = changes;
    if (this.endpoint) this.conduct.follow(this.endpoint);
  }

  private async readRows(endpoint: Endpoint, reading: Reading): Promise<void> {
    const results = await this.services.readRows({ laneId: this.hold.id, ...reading });
    this.readAhead.endRead(reading, results, endpoint);
  }

  private depth(endpoint: Endpoint): number {
    if (endpoint.batch) return Math.max(FEWEST_ROWS, 2 * endpoint.batch.maxEvents);
    const rows = this.services.crowded ? 0 : ROWS_PER_REQUEST * this.conduct.concurrency(endpoint);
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

  /** After a failure the lane rests, and then starts again from what the database says. */
  private run(activity: string, task: Promise<void>): void {
    this.tasks++;
    task.then(
      () => {
        this.tasks--;
        this.advance();
      },
      (error: unknown) => {
        this.tasks--;
        this.services.log.trouble(activity, error);
        this.restUntil = this.services.clock.now() + REST_AFTER_TROUBLE;
        this.refresh();
      },
    );
  }
}
