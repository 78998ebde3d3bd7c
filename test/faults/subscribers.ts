import { EventEmitter, once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { setTimeout as pause } from 'node:timers/promises';
import { timeOfId } from '../../src/core/ids/id.js';
import type { TenantApi } from '../support/api.js';
import { type Received, Receiver } from '../support/receiver.js';
import { type Lane, Ledger } from './ledger.js';
import type { Random } from './random.js';

/** Deals with a request in its own way, and says what became of it. Undefined leaves it to the usual 200. */
export type Misconduct = (response: ServerResponse) => 'taken' | 'refused' | undefined;

export const SINGLE_TYPE = 'load.single';
export const BULK_TYPE = 'load.bulk';

const SINGLES = { eventTypes: SINGLE_TYPE };
const BOTH = { eventTypes: 'load.*' };
const batchOf = (maxEvents: number) => ({ batch: { maxEvents, maxWait: '200ms' } });
// An ordered lane without batches waits for each answer, and so could not keep up with the heavy load.
const KINDS = [
  SINGLES,
  BOTH,
  { ...SINGLES, ...batchOf(10) },
  { ...BOTH, ...batchOf(100) },
  { ...SINGLES, ordered: true },
  { ...BOTH, ordered: true, ...batchOf(500) },
];
// No delivery runs out of retries, and a busy machine does not turn a healthy answer into a timeout.
const COMMON = { timeout: '5s', retry: { schedule: ['250ms'], maxAttempts: 1000 } };
// Keeps requests in flight, and still lets an ordered lane outrun the publishers.
const LONGEST_ANSWER = 15;
const ARRIVAL_PATIENCE = 30_000;

/** Plain, batched and ordered subscriptions, and their receiver, which writes to the ledger. */
export class Subscribers {
  readonly lanes: Lane[] = [];
  ledger = new Ledger(this.lanes);
  misconduct: Misconduct | undefined;
  private readonly arrivals = new EventEmitter().setMaxListeners(0);
  private readonly receiver = new Receiver((request, response) => this.answer(request, response));

  constructor(private readonly random: Random) {}

  get laneIds() {
    return this.lanes.map(({ id }) => id);
  }

  async subscribe(tenant: TenantApi) {
    await this.receiver.listen();
    for (const kind of KINDS) {
      const { id } = await tenant.subscribe({ url: this.receiver.url, ...COMMON, ...kind });
      this.lanes.push({ id, ordered: 'ordered' in kind, takesBulk: kind.eventTypes === BOTH.eventTypes });
    }
    return this;
  }

  /** Resolves when a request of one of these lanes has arrived, and before it is answered. */
  async inFlight(laneIds = this.laneIds) {
    const signal = AbortSignal.timeout(ARRIVAL_PATIENCE);
    await Promise.any(laneIds.map((id) => once(this.arrivals, id, { signal })));
  }

  close() {
    return this.receiver.close();
  }

  private async answer({ headers, json }: Received, response: ServerResponse) {
    // The ledger keeps what matters, and the bodies of a heavy load would fill the memory.
    this.receiver.requests.length = 0;
    const laneId = headers['hooklane-subscription-id'];
    const fate = this.misconduct?.(response);
    const eventIds: string[] = (json.events ?? [json]).map(({ id }: any) => id);
    this.ledger.receive({
      laneId,
      messageId: headers['webhook-id'],
      eventIds,
      taken: fate !== 'refused',
      sentAt: timeOfId(eventIds[0]) + Number(headers['hooklane-queued-ms']) - performance.timeOrigin,
      at: performance.now(),
    });
    this.arrivals.emit(laneId);
    return fate ?? pause(this.random() * LONGEST_ANSWER, 200);
  }
}
