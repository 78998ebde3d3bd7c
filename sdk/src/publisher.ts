import { ApiError, HooklaneError } from './errors.js';
import type { AnyEvents, PublishableEvent } from './new-event.js';
import { checkTenant, checkWholeNumber } from './options.js';
import { randomId } from './random-id.js';
import { RawJson, stringifyJson } from './raw-json.js';

export interface PublisherOptions {
  /** Creates each tenant that is missing. For the roles `admin` and `app`. */
  createTenant?: boolean | undefined;
  /** `publish` waits while this much is unsent. 16 MiB unless given. */
  maxBufferBytes?: number | undefined;
  /** Events in one request. 500 unless given, and at most 1,000. */
  maxBatchEvents?: number | undefined;
  /** Takes each event that could not be published. Without it, the next `publish`, `flush` or `close` throws them. */
  onFailure?: ((failure: PublishFailure) => void) | undefined;
}

export interface PublishFailure {
  tenant: string;
  /** With its idempotency key, so that passing it to `publishBatch` cannot make a duplicate. */
  event: RawJson;
  error: Error;
}

/** Events that a publisher had taken could not be published. */
export class PublisherError extends HooklaneError {
  override name = 'PublisherError';

  constructor(readonly failures: PublishFailure[]) {
    const cause = failures[0]?.error;
    super(`${failures.length} of the buffered events could not be published. ${cause?.message ?? ''}`, { cause });
  }
}

/** A client's publishers that hold events, or failures that nobody has been told of. Idle ones can be collected. */
export type UnflushedPublishers = Set<Pick<Publisher, 'flush'>>;

interface Entry {
  event: RawJson;
  bytes: number;
  /** Resolves when the event has been published or has failed. */
  settled: Promise<void>;
  settle: () => void;
}

const MIB = 1024 * 1024;
// A quarter of the server's limit, which leaves room for one more event of the largest size.
const BATCH_BYTES = 4 * MIB;
// Each tenant has one request under way, which keeps its events in order. This many tenants are served at once.
const TENANTS_AT_ONCE = 8;
// Refusals that one event can cause for its whole batch.
const EVENT_FAULTS = [400, 409, 413, 422];

/** Collects events and publishes them in batches: at once when idle, and what arrives meanwhile in the next. */
export class Publisher<Events extends object = AnyEvents> {
  private readonly maxBufferBytes: number;
  private readonly maxBatchEvents: number;
  private readonly queues = new Map<string, Entry[]>();
  private readonly sending = new Set<string>();
  private readonly unsettled = new Set<Entry>();
  private readonly waiting: { tenant: string; entry: Entry; admit: () => void }[] = [];
  private readonly failures: PublishFailure[] = [];
  private bufferedBytes = 0;
  private closed = false;

  /** @internal */
  constructor(
    private readonly send: (events: RawJson[], tenant: string) => Promise<unknown>,
    private readonly tenant: string | undefined,
    private readonly options: PublisherOptions,
    private readonly unflushed: UnflushedPublishers,
  ) {
    this.maxBufferBytes = checkWholeNumber('maxBufferBytes', options.maxBufferBytes ?? 16 * MIB, 1);
    this.maxBatchEvents = checkWholeNumber('maxBatchEvents', options.maxBatchEvents ?? 500, 1, 1000);
  }

  /** Resolves when the event is in the buffer, which is not yet safe: `flush` says that. If it rejects, it took nothing. */
  async publish(event: PublishableEvent<Events>, options: { tenant?: string | undefined } = {}): Promise<void> {
    if (this.closed) throw new HooklaneError('The publisher is closed.');
    this.throwFailures();
    const tenant = this.tenant === undefined ? checkTenant(options.tenant) : (options.tenant ?? this.tenant);
    const entry = entryOf({ ...event, idempotencyKey: event.idempotencyKey ?? randomId() });
    this.unsettled.add(entry);
    this.unflushed.add(this);
    await new Promise<void>((admit) => {
      this.waiting.push({ tenant, entry, admit });
      this.admit();
    });
  }

  /** Resolves when every event given so far has been committed, or handed to `onFailure`. */
  async flush(): Promise<void> {
    await Promise.all(Array.from(this.unsettled, ({ settled }) => settled));
    this.throwFailures();
  }

  /** Takes no more events, and flushes. */
  close(): Promise<void> {
    this.closed = true;
    return this.flush();
  }

  private throwFailures(): void {
    const failures = this.failures.splice(0);
    this.leaveIfFlushed();
    if (failures.length > 0) throw new PublisherError(failures);
  }

  private leaveIfFlushed(): void {
    if (this.unsettled.size === 0 && this.failures.length === 0) this.unflushed.delete(this);
  }

  private admit(): void {
    let admitted = 0;
    for (const { tenant, entry, admit } of this.waiting) {
      // An event larger than the whole buffer goes in alone.
      if (this.bufferedBytes > 0 && this.bufferedBytes + entry.bytes > this.maxBufferBytes) break;
      this.bufferedBytes += entry.bytes;
      const queue = this.queues.get(tenant) ?? [];
      queue.push(entry);
      this.queues.set(tenant, queue);
      admit();
      admitted++;
    }
    this.waiting.splice(0, admitted);
    for (const [tenant, queue] of this.queues) {
      if (this.sending.size === TENANTS_AT_ONCE) break;
      if (!this.sending.has(tenant)) void this.sendNext(tenant, queue);
    }
  }

  private async sendNext(tenant: string, queue: Entry[]): Promise<void> {
    this.sending.add(tenant);
    // Lets the events of one loop share a request.
    await new Promise((resolve) => setTimeout(resolve));
    const batch = takeBatch(queue, this.maxBatchEvents);
    // The tenant goes to the back of the line.
    this.queues.delete(tenant);
    if (queue.length > 0) this.queues.set(tenant, queue);

    await this.sendBatch(tenant, batch);
    for (const entry of batch) {
      this.bufferedBytes -= entry.bytes;
      this.unsettled.delete(entry);
      entry.settle();
    }
    this.sending.delete(tenant);
    this.leaveIfFlushed();
    this.admit();
  }

  /** A batch is stored whole or not at all, so a refused one is halved until the events at fault stand alone. */
  private async sendBatch(tenant: string, batch: Entry[]): Promise<void> {
    const events = batch.map(({ event }) => event);
    try {
      await this.send(events, tenant);
    } catch (error) {
      if (batch.length > 1 && error instanceof ApiError && EVENT_FAULTS.includes(error.status)) {
        const half = Math.ceil(batch.length / 2);
        await this.sendBatch(tenant, batch.slice(0, half));
        await this.sendBatch(tenant, batch.slice(half));
      } else for (const event of events) this.report({ tenant, event, error: error as Error });
    }
  }

  private report(failure: PublishFailure): void {
    try {
      if (this.options.onFailure) this.options.onFailure(failure);
      else this.failures.push(failure);
    } catch {
      // A handler that throws has not taken the event.
      this.failures.push(failure);
    }
  }
}

function entryOf(event: object): Entry {
  const text = stringifyJson(event);
  let settle!: () => void;
  const settled = new Promise<void>((resolve) => (settle = resolve));
  return { event: new RawJson(text), bytes: new TextEncoder().encode(text).length, settled, settle };
}

function takeBatch(queue: Entry[], maxEvents: number): Entry[] {
  let bytes = 0;
  const last = queue.findIndex((entry, index) => (bytes += entry.bytes) >= BATCH_BYTES || index + 1 === maxEvents);
  return queue.splice(0, last === -1 ? queue.length : last + 1);
}
