import { setTimeout as pause } from 'node:timers/promises';
import { ApiError, type Hooklane, type PublishableEvent, RawJson } from '../../../sdk/src/index.js';
import { stringOf } from '../../core/json/members.js';
import { invalidFields } from '../../core/problems/problem.js';
import { formatDuration, seconds } from '../../core/time/duration.js';
import { type EventInput, fieldPath } from '../../pipeline/intake/event-fields.js';

// With the SDK's backoff, about half a minute: a restart of the server does not end a long run.
const RETRIES = 8;
// The wait after a 429 that names none.
const DEFAULT_WAIT = seconds(5);

interface RunOptions {
  id: string;
  /** The events of the input that come before this run's first. */
  skipped: number;
  createTenant: boolean | undefined;
  signal: AbortSignal;
  onProgress: () => void;
  onWait: (milliseconds: number) => void;
}

/**
 * Publishes the events of one input, a batch at a time and in order, so that what is stored is always its beginning.
 * An event's idempotency key is the run's id and its place in the input: the same run again stores nothing twice, and a
 * new run stores everything anew.
 */
export class PublishRun {
  published = 0;
  duplicates = 0;
  /** The last event that is known to be stored. */
  last: { id: string; path: string } | undefined;
  /** The events that were sent and not answered. */
  inDoubt = 0;
  private largestBatch = Infinity;

  constructor(
    private readonly client: Hooklane,
    private readonly options: RunOptions,
  ) {}

  /** How many of the input's events are behind it. */
  get position(): number {
    return this.options.skipped + this.published + this.duplicates;
  }

  async publish(events: EventInput[]): Promise<void> {
    for (let sent = 0; sent < events.length;) {
      const batch = events.slice(sent, sent + this.largestBatch);
      try {
        await this.send(batch);
        sent += batch.length;
      } catch (error) {
        await this.recover(error, batch);
      }
    }
  }

  private async send(batch: EventInput[]): Promise<void> {
    const { id, createTenant, signal, onProgress } = this.options;
    signal.throwIfAborted();
    const events = batch.map((event, index) => newEvent(event, `${id}:${this.position + index + 1}`));
    this.inDoubt = batch.length;
    const receipts = await this.client.publishBatch(events, { signal, createTenant, maxRetries: RETRIES });
    this.inDoubt = 0;
    const duplicates = receipts.filter(({ duplicate }) => duplicate).length;
    this.duplicates += duplicates;
    this.published += receipts.length - duplicates;
    this.last = { id: receipts.at(-1)?.id ?? '', path: batch.at(-1)?.path ?? '' };
    onProgress();
  }

  /** Returns if the batch is worth sending again. */
  private async recover(error: unknown, batch: EventInput[]): Promise<void> {
    if (!(error instanceof ApiError) || error.status >= 500) throw error;
    this.inDoubt = 0;
    if (error.status === 413 && batch.length > 1) {
      // A tenant's rate limit, or a proxy, allows less than the server does.
      this.largestBatch = Math.ceil(batch.length / 2);
    } else if (error.status === 429) {
      const wait = error.retryAfterMs ?? DEFAULT_WAIT;
      this.options.onWait(wait);
      await pause(wait, undefined, { signal: this.options.signal });
    } else {
      throw inTermsOfTheFile(error, batch);
    }
  }
}

function newEvent(event: EventInput, key: string): PublishableEvent {
  const { type, data, raw, labels, timestamp, deliverAt, idempotencyKey, externalId, eraseAfter, subscriptionId } =
    event;
  const date = (time: number | undefined): Date | undefined => (time === undefined ? undefined : new Date(time));
  return {
    type,
    ...(raw ? { raw: { ...raw, text: stringOf(data) ?? '' } } : { data: new RawJson(data) }),
    labels,
    timestamp: date(timestamp),
    deliverAt: date(deliverAt),
    idempotencyKey: idempotencyKey ?? key,
    externalId,
    eraseAfter: eraseAfter && ('at' in eraseAfter ? date(eraseAfter.at) : formatDuration(eraseAfter.ms)),
    subscriptionId,
  };
}

/** The server counts within a batch, which the user never sees. */
function inTermsOfTheFile(error: ApiError, batch: EventInput[]): Error {
  if (error.errors.length === 0) return error;
  return invalidFields(
    error.errors.map(({ path, message }) => {
      const [, index, field = ''] = /^events\[(\d+)\]\.?(.*)$/s.exec(path) ?? [];
      const event = batch[Number(index)];
      if (event && field === 'idempotencyKey' && event.idempotencyKey === undefined) {
        return { path: event.path, message: 'is not the event that this run stored there. Resume with the same input' };
      }
      return { path: event ? fieldPath(event, field) : path, message };
    }),
  );
}
