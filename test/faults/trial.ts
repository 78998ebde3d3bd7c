import { setTimeout as pause } from 'node:timers/promises';
import { messageOf } from '../../src/core/problems/message-of.js';
import { FINISHED_DELIVERIES } from '../support/history-sql.js';
import { waitFor } from '../support/wait.js';
import type { Backend, Cluster } from './cluster.js';
import { deliveryOf, Ledger } from './ledger.js';
import { logBreaches } from './logs.js';
import { Publishers } from './publishers.js';
import { type Random, seeded } from './random.js';
import { type Resumed, Resumption } from './resumption.js';

export interface Fault {
  name: string;
  /** How a publish may be refused meanwhile: by a status, or by 0 for no answer. */
  refusals?: number[];
  /** Whether it strikes at 500 events a second or more, and not at about 15. */
  load?: 'heavy';
  /** Starting one keeps a core busy for seconds. */
  restartsProcesses?: boolean;
  /** Whether publishing, delivery, management and background jobs must all be back within 15 s of its end. */
  isFailover?: boolean;
  /** Runs before the load starts. */
  prepare?(trial: Trial): Promise<unknown>;
  /** Causes the fault and ends it. Returns the moment from which recovery is timed. */
  strike(trial: Trial): Promise<number>;
}

export interface Result {
  fault: string;
  backend: Backend;
  eventsPerSecond: number;
  accepted: number;
  delivered: number;
  lost: number;
  duplicates: number;
  bound: number;
  takeoverMs: number | undefined;
  recoveryMs: number | undefined;
  resumed: Resumed | undefined;
  breaches: string[];
}

// Load goes on this long after recovery.
const CALM = 1000;
// A heavy trial strikes only once this many events a second have been accepted, over this span.
const HEAVY_RATE = 500;
const RATE_SPAN = 2000;
const FAILOVER_LIMIT = 15_000;
// Outcomes are recorded within tens of milliseconds. A worker that takes this long would make any bound a loose one.
const LONGEST_UNRECORDED = 5000;

/** One fault under load, and the account of it. */
export class Trial {
  readonly ledger: Ledger;
  readonly random: Random;
  /** Deliveries that the fault caught in flight or not yet recorded, which may each be sent once more. */
  readonly mayRepeat = new Set<string>();
  takeoverMs: number | undefined;
  private recoveryMs: number | undefined;
  private resumed: Resumed | undefined;
  private eventsPerSecond = 0;
  private caught: (() => string[]) | undefined;
  private readonly beganAt = new Date().toISOString();
  private readonly breaches: string[] = [];

  constructor(
    readonly cluster: Cluster,
    private readonly fault: Fault,
    private readonly seed: string,
  ) {
    this.ledger = cluster.subscribers.ledger = new Ledger(cluster.subscribers.lanes);
    this.random = seeded(seed);
  }

  async run(): Promise<Result> {
    const { cluster, ledger, fault } = this;
    await fault.prepare?.(this);
    const startedAt = performance.now();
    const printed = cluster.processes.map(({ output }) => output.length);
    const publishers = new Publishers(cluster.tenants, ledger, this.seed);
    const resumption = fault.isFailover ? new Resumption(cluster) : undefined;
    const giveUp = (error: unknown) => this.breaches.push(messageOf(error));
    await this.strikeAndRecover(publishers, resumption).catch(giveUp);
    resumption?.stop();
    await publishers.stop();
    await this.settle().catch(giveUp);
    for (const delivery of this.caught?.() ?? []) this.mayRepeat.add(delivery);

    const wrong = publishers.refusals.filter((status) => !fault.refusals?.includes(status));
    this.check(wrong.length === 0, `${wrong.length} publishes were refused, with ${[...new Set(wrong)].join(', ')}`);
    for (const [index, server] of cluster.processes.entries()) {
      this.check(server.running, `A process ended by itself: ${server.output.slice(-2000)}`);
      this.breaches.push(...logBreaches(server.output.slice(printed[index]), performance.now() - startedAt));
    }
    return {
      fault: fault.name,
      backend: cluster.backend,
      eventsPerSecond: this.eventsPerSecond,
      accepted: ledger.accepted.size,
      delivered: ledger.receipts.size,
      lost: ledger.lost.length,
      duplicates: ledger.duplicates.length,
      bound: this.mayRepeat.size,
      takeoverMs: this.takeoverMs,
      recoveryMs: this.recoveryMs,
      resumed: this.resumed,
      breaches: [...ledger.breaches(this.mayRepeat), ...this.breaches],
    };
  }

  check(holds: boolean, breach: string) {
    if (!holds) this.breaches.push(breach);
  }

  /** This trial's deliveries that have ended by now and are on record. However late the query runs, it adds no later ones. */
  async recorded() {
    const rows = await this.cluster.sql(
      `SELECT subscription_id, event_id FROM ${FINISHED_DELIVERIES}
       WHERE finished_at > '${this.beganAt}' AND finished_at <= '${new Date().toISOString()}'`,
    );
    return new Set(rows.map((row) => deliveryOf(row.subscription_id, row.event_id)));
  }

  /** Allows a repeat of what these lanes have sent so far, unless it was on record when the fault struck. */
  excuseUnrecorded(laneIds: string[], recorded: Set<string>, struckAt: number) {
    const now = performance.now();
    // Worked out at the end, since some of these requests may not have been read yet.
    this.caught = () =>
      this.ledger
        .firstSentBetween(struckAt - LONGEST_UNRECORDED, now)
        .filter((delivery) => !recorded.has(delivery) && laneIds.some((id) => delivery.startsWith(id)));
  }

  private async strikeAndRecover(publishers: Publishers, resumption: Resumption | undefined) {
    await this.cluster.balanced();
    if (this.fault.load === 'heavy') publishers.addHeavyLoad();
    await pause(RATE_SPAN + CALM * this.random());
    const leastRate = this.fault.load === 'heavy' ? HEAVY_RATE : 0;
    await waitFor(() => (this.eventsPerSecond = this.ledger.rate(RATE_SPAN)) >= leastRate).catch(() => {
      throw new Error(`The load stayed below ${leastRate} events a second`);
    });
    const from = await this.fault.strike(this);
    this.resumed = await resumption?.since(from);
    const caughtUpAt = await waitFor(() => this.ledger.caughtUpAt(from), 60_000).catch(() => {
      throw new Error('Waited a minute for every lane to deliver again');
    });
    this.recoveryMs = caughtUpAt - from;
    for (const [work, ms] of Object.entries({ ...this.resumed })) {
      this.check(ms <= FAILOVER_LIMIT, `It took ${Math.round(ms)} ms for ${work} to resume`);
    }
    await pause(CALM);
  }

  private async settle() {
    const { cluster } = this;
    await cluster.until('the backlog to empty', () => 'SELECT NOT EXISTS (SELECT FROM hooklane.pending) AS met');
    const failed = await cluster.sql(`SELECT FROM hooklane.deliveries WHERE status <> 'succeeded'`);
    this.check(failed.length === 0, `${failed.length} deliveries are not on record as succeeded`);
    // The sweep would hide a dead queue from deliveries.
    await cluster.runScheduledJobs();
  }
}
