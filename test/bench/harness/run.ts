import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import type { Load, Order, Sent } from '../programs/generator.js';
import type { Expectation, Tally } from '../programs/receiver.js';
import type { Contender } from './contender.js';
import { type Launch, startHooklane } from './hooklane.js';
import type { Lab } from './lab.js';
import { isRunning, startProgram } from './processes.js';
import { profileStatements } from './profile.js';
import { startCeiling, startUsual } from './references.js';
import type { Scope } from './scope.js';
import { type Layout, templateFor } from './templates.js';
import { metered, type Usage } from './usage.js';

/** `against` is Hooklane at another commit. */
export type ContenderName = 'hooklane' | 'against' | 'usual' | 'ceiling';

export interface Measurement {
  /** By name, with the unit. */
  figures: Record<string, number>;
  deliveries: number;
  seconds: number;
  usage: Usage;
  stolenPercent: number;
}

export interface Traffic extends Load {
  /** Subscriptions that get each event. */
  copies: number;
  /** Publishing waits while this many deliveries are still to arrive. */
  window?: number;
}

// Long enough for the compiler, the pools and the caches to settle.
const WARM_UP_SECONDS = 3;
// Longer than a lease and the first retry together.
const LOST_AFTER_MS = 45_000;
const POLL_MS = 100;
// Far above a backlog's numbers, so that the receiver never takes one for the other.
let nextNumber = 100_000_000;

/** One contender's turn at one scenario. */
export class Run {
  private readonly profile: string | undefined;

  constructor(
    readonly lab: Lab,
    private readonly scope: Scope,
    private readonly contender: ContenderName,
    /** The entry point of the contender's build. The references have none. */
    private readonly main: string | undefined,
    name: string,
  ) {
    this.profile = lab.profileDir && contender === 'hooklane' ? path.join(lab.profileDir, name) : undefined;
  }

  start(layout: Layout): Promise<Contender> {
    if (this.main) return this.startHooklane(layout);
    return (this.contender === 'usual' ? startUsual : startCeiling)(this.lab, this.scope, layout.tenants);
  }

  async startHooklane(layout: Layout, launch: Pick<Launch, 'withMeter' | 'processes'> = {}) {
    const main = this.main!;
    const database = await this.lab.createDatabase(await templateFor(this.lab, main, layout), this.scope);
    return startHooklane(this.lab, this.scope, database, { main, profile: this.profile, ...launch });
  }

  /** One of `programs/`, for this run alone. */
  startProgram(name: string) {
    return startProgram(this.scope, this.lab.dir, name);
  }

  /** The same traffic, briefly, and at least once to every tenant. A trial run spares them its bulk publishes. */
  async warmUp(contender: Contender, traffic: Traffic) {
    const seconds = Math.min(WARM_UP_SECONDS, traffic.seconds);
    const leastRequests = traffic.eventsPerRequest === 1 || seconds === WARM_UP_SECONDS ? traffic.tenants : 0;
    await this.publish(contender, { ...traffic, seconds, leastRequests });
  }

  /** Publishes, and waits for every accepted event. The rate runs until the last one has arrived. */
  async publish(contender: Contender, { copies, window, ...load }: Traffic) {
    const { generator, receiver } = this.lab;
    const firstNumber = nextNumber;
    // Whatever becomes of this run, no later one shares a number with it.
    nextNumber = (nextNumber % 9e9) + 100_000_000;
    await this.expect({ firstNumber, copies, timed: load.rate !== undefined });
    const { url, key } = contender;
    const order: Order = { ...load, url, key, firstNumber, allowed: window && window / copies };
    const sending: Promise<Sent> = generator.call('publish', order);
    const ended = sending.then(() => true);
    while (window && !(await Promise.race([ended, pause(POLL_MS, false)]))) {
      await generator.call('allow', ((await this.tally()).distinct + window) / copies);
    }
    await ended;
    const { startedAt, events, refusals } = await sending;
    const { deliveries, figures } = await this.arrival(contender, events * copies, startedAt);
    if (refusals > 0) figures['refused publishes'] = refusals;
    if (load.rate) {
      const { p50, p99 } = await receiver.call('latency');
      Object.assign(figures, { 'p50 ms': p50, 'p99 ms': p99 });
    }
    return { deliveries, figures };
  }

  async expect(expectation: Expectation) {
    await this.lab.receiver.call('expect', expectation);
  }

  tally(): Promise<Tally> {
    return this.lab.receiver.call('tally');
  }

  /** Waits for the expected deliveries, and fails on a loss or a bad signature. */
  async arrival(contender: Contender, deliveries: number, startedAt: number) {
    let tally = await this.tally();
    let progressAt = Date.now();
    while (tally.distinct < deliveries && Date.now() - progressAt < LOST_AFTER_MS && isRunning(contender.process)) {
      await pause(POLL_MS);
      const before = tally.distinct;
      tally = await this.tally();
      if (tally.distinct > before) progressAt = Date.now();
    }
    const missing: number = await this.lab.receiver.call('missing', deliveries);
    if (missing > 0) throw new Error(`${missing} of ${deliveries} accepted deliveries did not arrive.`);
    if (tally.forged > 0 || tally.verified === 0) {
      throw new Error(`Of the sampled signatures, ${tally.verified} were good and ${tally.forged} bad.`);
    }
    const figures: Measurement['figures'] = { 'deliveries/s': deliveries / ((tally.lastAt - startedAt) / 1e6) };
    if (tally.duplicates > 0) figures.duplicates = tally.duplicates;
    if (tally.requests < deliveries) figures['events/request'] = deliveries / tally.requests;
    return { deliveries, figures };
  }

  /** The part of a run that counts. */
  async measure(
    contender: Contender,
    work: () => Promise<Pick<Measurement, 'deliveries' | 'figures'>>,
  ): Promise<Measurement> {
    const { lab, profile } = this;
    const pids = {
      server: contender.process.pid,
      ...contender.pids,
      generator: lab.generator.process.pid,
      receiver: lab.receiver.process.pid,
    };
    const meter = () => metered(pids, work);
    const { result, ...costs } = await (profile ? profileStatements(lab, profile, meter) : meter());
    if (!isRunning(contender.process)) throw new Error('The server ended.');
    return { ...result, ...costs };
  }

  async warmUpAndMeasure(contender: Contender, traffic: Traffic) {
    await this.warmUp(contender, traffic);
    return this.measure(contender, () => this.publish(contender, traffic));
  }
}
