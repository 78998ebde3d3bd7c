import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import type { Api } from '../support/api.js';
import type { Ledger } from './ledger.js';
import { type Random, seeded } from './random.js';
import { BULK_TYPE, SINGLE_TYPE } from './subscribers.js';

// Together they publish about 15 events a second, which leaves two cores room for several clusters.
const PUBLISHERS = 3;
const LONGEST_GAP = 400;
const LARGEST_PADDING = 2000;
// So many that the rate holds even while an answer takes 400 ms.
const BULK_PUBLISHERS = 24;
const BULK_EVENTS = 10;
const BULK_INTERVAL = 400;
const RETRY_DELAY = 100;
// How long a publisher that has been told to stop still tries to get its last event accepted.
const PATIENCE = 30_000;

const eventOf = (type: string, random: Random) => ({
  type,
  data: { padding: 'x'.repeat(random() * LARGEST_PADDING) },
  idempotencyKey: randomUUID(),
});

/** Steady load. Like a careful application, each publisher repeats its events under their keys until they are accepted. */
export class Publishers {
  /** The status of each publish that was not accepted, or 0 if it got no answer. */
  readonly refusals: number[] = [];
  private giveUpAt = Infinity;
  private readonly running: Promise<void>[] = [];

  /** `tenants` are one tenant, through each API process. */
  constructor(
    private readonly tenants: Api[],
    private readonly ledger: Ledger,
    private readonly seed: string,
  ) {
    for (let index = 0; index < PUBLISHERS; index++) this.running.push(this.publishSingly(seeded(`${seed}/${index}`)));
  }

  /** About 600 more events a second. */
  addHeavyLoad() {
    for (let index = 0; index < BULK_PUBLISHERS; index++) {
      this.running.push(this.publishInBulk(seeded(`${this.seed}/bulk/${index}`)));
    }
  }

  async stop() {
    this.giveUpAt = Math.min(this.giveUpAt, performance.now() + PATIENCE);
    await Promise.all(this.running);
  }

  private async publishSingly(random: Random) {
    while (this.giveUpAt === Infinity) {
      await this.publish('/events', eventOf(SINGLE_TYPE, random), random());
      await pause(random() * LONGEST_GAP);
    }
  }

  private async publishInBulk(random: Random) {
    await pause(random() * BULK_INTERVAL);
    while (this.giveUpAt === Infinity) {
      const events = Array.from({ length: BULK_EVENTS }, () => eventOf(BULK_TYPE, random));
      await Promise.all([this.publish('/events/batch', events, random()), pause(BULK_INTERVAL)]);
    }
  }

  private async publish(path: string, body: object, choice: number) {
    const sentAt = performance.now();
    for (let turn = Math.floor(choice * this.tenants.length); performance.now() < this.giveUpAt; turn++) {
      const answer = await this.tenants[turn % this.tenants.length].post(path, body).catch(() => undefined);
      // 200 says that an earlier try was committed, and only its answer was lost.
      if (answer?.status === 202 || answer?.status === 200) {
        const isBulk = Array.isArray(body);
        const acceptedAt = performance.now();
        for (const { id } of isBulk ? answer.body.data : [answer.body])
          this.ledger.accept(id, sentAt, acceptedAt, isBulk);
        return;
      }
      this.refusals.push(answer?.status ?? 0);
      await pause(RETRY_DELAY);
    }
  }
}
