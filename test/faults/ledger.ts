/** A delivery's name in the ledger. */
export const deliveryOf = (laneId: string, eventId: string) => `${laneId}/${eventId}`;

export interface Lane {
  id: string;
  ordered: boolean;
  /** Whether it gets the events of the heavy load too. */
  takesBulk?: boolean;
}

/** One request that reached the receiver. */
export interface Arrival {
  laneId: string;
  /** Its `webhook-id`: the event's id, or the batch's. */
  messageId: string;
  eventIds: string[];
  /** False if the receiver refused it, so that it is right to send it again. */
  taken: boolean;
  /** When the worker made it. A busy receiver may read it seconds later. */
  sentAt: number;
  at: number;
}

/** Every acknowledged publish and every request received, as seen from outside. Times are by `performance.now`. */
export class Ledger {
  readonly accepted = new Map<string, { sentAt: number; acceptedAt: number; isBulk: boolean }>();
  readonly arrivals: Arrival[] = [];
  /** The `sentAt` of each request in which a delivery was taken. */
  readonly receipts = new Map<string, number[]>();

  private onAccepted: (() => void) | undefined;

  constructor(readonly lanes: Lane[]) {}

  accept(eventId: string, sentAt: number, acceptedAt: number, isBulk = false) {
    this.accepted.set(eventId, { sentAt, acceptedAt, isBulk });
    this.onAccepted?.();
  }

  /** Events accepted per second over the last `spanMs`. */
  rate(spanMs: number) {
    const since = performance.now() - spanMs;
    return ([...this.accepted.values()].filter(({ acceptedAt }) => acceptedAt > since).length * 1000) / spanMs;
  }

  nextAccepted() {
    return new Promise<void>((resolve) => (this.onAccepted = resolve));
  }

  receive(arrival: Arrival) {
    this.arrivals.push(arrival);
    for (const eventId of arrival.taken ? arrival.eventIds : []) {
      const delivery = deliveryOf(arrival.laneId, eventId);
      this.receipts.set(delivery, [...(this.receipts.get(delivery) ?? []), arrival.sentAt]);
    }
  }

  get lost() {
    const owed = this.lanes.flatMap(({ id, takesBulk }) =>
      [...this.accepted].filter(([, { isBulk }]) => takesBulk || !isBulk).map(([eventId]) => deliveryOf(id, eventId)),
    );
    return owed.filter((delivery) => !this.receipts.has(delivery));
  }

  /** A delivery is listed once for each receipt after its first. */
  get duplicates() {
    return [...this.receipts].flatMap(([delivery, times]) => times.slice(1).map(() => delivery));
  }

  /** The deliveries that were first taken in a request of this period. */
  firstSentBetween(from: number, until: number) {
    const isWithin = (time: number) => time > from && time <= until;
    return [...this.receipts].filter(([, times]) => isWithin(Math.min(...times))).map(([delivery]) => delivery);
  }

  /** When the last lane took an event that was published after `time`. Undefined until all have. */
  caughtUpAt(time: number) {
    const isNew = (eventId: string) => (this.accepted.get(eventId)?.sentAt ?? 0) > time;
    return this.lastLaneToTake(time, ({ eventIds }) => eventIds.some(isNew));
  }

  /** When the last lane took anything, backlog included, once an event published after `time` had been accepted. */
  resumedAt(time: number) {
    const acceptedAt = [...this.accepted.values()].find(({ sentAt }) => sentAt > time)?.acceptedAt ?? Infinity;
    return this.lastLaneToTake(acceptedAt, () => true);
  }

  /** The promises that were broken, once all has been sent. Each of `mayRepeat` may have been taken twice. */
  breaches(mayRepeat: ReadonlySet<string> = new Set()) {
    const unused = new Set(mayRepeat);
    const received = new Set(this.arrivals.flatMap(({ eventIds }) => eventIds));
    const found = {
      lost: this.lost,
      'sent again without cause': this.duplicates.filter((delivery) => !unused.delete(delivery)),
      'received, but never accepted': [...received].filter((eventId) => !this.accepted.has(eventId)),
      'out of order': this.lanes.filter(({ ordered }) => ordered).flatMap(({ id }) => this.overtaken(id)),
      'sent under another id, or in another batch': this.renamed(),
    };
    return Object.entries(found)
      .filter(([, cases]) => cases.length > 0)
      .map(([breach, cases]) => `${cases.length} ${breach}, such as ${cases[0]}`);
  }

  private lastLaneToTake(after: number, counts: (arrival: Arrival) => boolean) {
    const recent = this.arrivals.filter(({ at, taken }) => taken && at > after);
    const times = this.lanes.map((lane) => recent.find((arrival) => arrival.laneId === lane.id && counts(arrival))?.at);
    return times.every((at) => at !== undefined) ? Math.max(...times) : undefined;
  }

  /** Deliveries first taken after one whose event was published when theirs had already been accepted. */
  private overtaken(laneId: string) {
    const taken = this.arrivals.filter((arrival) => arrival.laneId === laneId && arrival.taken);
    const late: string[] = [];
    let latestSentAt = 0;
    for (const eventId of new Set(taken.flatMap(({ eventIds }) => eventIds))) {
      const { sentAt = 0, acceptedAt = Infinity } = this.accepted.get(eventId) ?? {};
      if (acceptedAt < latestSentAt) late.push(deliveryOf(laneId, eventId));
      latestSentAt = Math.max(latestSentAt, sentAt);
    }
    return late;
  }

  private renamed() {
    const firstMessages = new Map<string, string>();
    return this.arrivals.flatMap(({ laneId, messageId, eventIds }) => {
      const message = [messageId, ...eventIds].join();
      const deliveries = eventIds.map((eventId) => deliveryOf(laneId, eventId));
      for (const delivery of deliveries) if (!firstMessages.has(delivery)) firstMessages.set(delivery, message);
      return deliveries.filter((delivery) => firstMessages.get(delivery) !== message);
    });
  }
}
