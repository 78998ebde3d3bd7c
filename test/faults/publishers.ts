import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import type { Api } from '../support/api.js';
import type { Ledger } from './ledger.js';
import { type Random, seeded } from './random.js';

const PUBLISHERS = 3;
// Together they publish about 15 events a second, which leaves two cores room for several clusters.
const LONGEST_GAP = 400;
const LARGEST_PADDING = 2000;
const RETRY_DELAY = 100;
// How long a publisher that has been told to stop still tries to get its last event accepted.
const PATIENCE = 30_000;

/** Steady load. Like a careful application, each publisher repeats an event under its key until it is accepted. */
export class Publishers {
  /** The status of each publish that was not accepted, or 0 if it got no answer. */
  readonly refusals: number[] = [];
  private giveUpAt = Infinity;
  private readonly running: Promise<unknown>;

  /** `tenants` are one tenant, through each API process. */
  constructor(
    private readonly tenants: Api[],
    private readonly ledger: Ledger,
    seed: string,
  ) {
    const publishers = Array.from({ length: PUBLISHERS }, (_, index) => this.run(seeded(`${seed}/${index}`)));
    this.running = Promise.all(publishers);
  }

  async stop() {
    this.giveUpAt = Math.min(this.giveUpAt, performance.now() + PATIENCE);
    await this.running;
  }

  private async run(random: Random) {
    while (this.giveUpAt === Infinity) {
      const data = { padding: 'x'.repeat(random() * LARGEST_PADDING) };
      await this.publish({ type: 'load.event', data, idempotencyKey: randomUUID() }, random());
      await pause(random() * LONGEST_GAP);
    }
  }

  private async publish(event: object, choice: number) {
    const sentAt = performance.now();
    for (let turn = Math.floor(choice * this.tenants.length); performance.now() < this.giveUpAt; turn++) {
      const answer = await this.tenants[turn % this.tenants.length].post('/events', event).catch(() => undefined);
      // 200 says that an earlier try was committed, and only its answer was lost.
      if (answer?.status === 202 || answer?.status === 200) {
        this.ledger.accept(answer.body.id, sentAt, performance.now());
        return;
      }
      this.refusals.push(answer?.status ?? 0);
      await pause(RETRY_DELAY);
    }
  }
}
