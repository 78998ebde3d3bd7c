import { setTimeout as pause } from 'node:timers/promises';
import { messageOf } from '../../src/core/problems/message-of.js';
import { waitFor } from '../support/wait.js';
import type { Backend, Cluster } from './cluster.js';
import { deliveryOf, Ledger } from './ledger.js';
import { logBreaches } from './logs.js';
import { Publishers } from './publishers.js';
import { type Random, seeded } from './random.js';

export interface Fault {
  name: string;
  /** How a publish may be refused meanwhile: by a status, or by 0 for no answer. */
  refusals?: number[];
  /** Causes the fault and ends it. Returns the moment from which recovery is timed. */
  strike(trial: Trial): Promise<number>;
}

export interface Result {
  fault: string;
  backend: Backend;
  accepted: number;
  delivered: number;
  lost: number;
  duplicates: number;
  bound: number;
  takeoverMs: number | undefined;
  recoveryMs: number | undefined;
  breaches: string[];
}

// Load runs this long before the fault, and again after recovery.
const CALM = 1000;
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
    const startedAt = performance.now();
    const printed = cluster.processes.map(({ output }) => output.length);
    const publishers = new Publishers(cluster.tenants, ledger, this.seed);
    const giveUp = (error: unknown) => this.breaches.push(messageOf(error));
    await this.strikeAndRecover().catch(giveUp);
    await publishers.stop();
    await this.settle().catch(giveUp);

    const wrong = publishers.refusals.filter((status) => !fault.refusals?.includes(status));
    this.check(wrong.length === 0, `${wrong.length} publishes were refused, with ${[...new Set(wrong)].join(', ')}`);
    for (const [index, server] of cluster.processes.entries()) {
      this.check(server.running, `A process ended by itself: ${server.output.slice(-2000)}`);
      this.breaches.push(...logBreaches(server.output.slice(printed[index]), performance.now() - startedAt));
    }
    return {
      fault: fault.name,
      backend: cluster.backend,
      accepted: ledger.accepted.size,
      delivered: ledger.receipts.size,
      lost: ledger.lost.length,
      duplicates: ledger.duplicates.length,
      bound: this.mayRepeat.size,
      takeoverMs: this.takeoverMs,
      recoveryMs: this.recoveryMs,
      breaches: [...ledger.breaches(this.mayRepeat), ...this.breaches],
    };
  }

  check(holds: boolean, breach: string) {
    if (!holds) this.breaches.push(breach);
  }

  /** The deliveries whose end is on record. */
  async recorded() {
    const rows = await this.cluster.sql('SELECT subscription_id, event_id FROM hooklane.deliveries');
    return new Set(rows.map((row) => deliveryOf(row.subscription_id, row.event_id)));
  }

  /** Allows a repeat of what these lanes have sent so far, unless it was on record when the fault struck. */
  excuseUnrecorded(laneIds: string[], recorded: Set<string>, struckAt: number) {
    for (const [delivery, [receivedAt]] of this.ledger.receipts) {
      const isCaught = !recorded.has(delivery) && laneIds.some((id) => delivery.startsWith(id));
      if (isCaught && receivedAt > struckAt - LONGEST_UNRECORDED) this.mayRepeat.add(delivery);
    }
  }

  private async strikeAndRecover() {
    await this.cluster.balanced();
    await pause(CALM * (1 + this.random()));
    const from = await this.fault.strike(this);
    const caughtUpAt = await waitFor(() => this.ledger.caughtUpAt(from), 60_000).catch(() => {
      throw new Error('Waited a minute for every lane to deliver again');
    });
    this.recoveryMs = caughtUpAt - from;
    await pause(CALM);
  }

  private async settle() {
    const { cluster } = this;
    await cluster.until('the backlog to empty', () => 'SELECT NOT EXISTS (SELECT FROM hooklane.pending) AS met');
    const failed = await cluster.sql(`SELECT FROM hooklane.deliveries WHERE status <> 'succeeded'`);
    this.check(failed.length === 0, `${failed.length} deliveries are not on record as succeeded`);
    // The sweep would hide a dead queue from deliveries. Scheduled jobs have no other way to run.
    await cluster.sql('DELETE FROM hooklane.schedules');
    await cluster.until('the queue to run a job', () => 'SELECT EXISTS (SELECT FROM hooklane.schedules) AS met');
  }
}
