import { setTimeout as pause } from 'node:timers/promises';
import type { EventInput } from '../../pipeline/intake/event-fields.js';
import { MAX_BATCH_EVENTS } from '../../pipeline/intake/parse-publish-request.js';

// Half of the server's limit for a request, which leaves room for what the estimate below misses.
const BATCH_BYTES = 8 * 1024 * 1024;
// More than an event's type, times, key or ids take in UTF-8, and more than any one label's value does.
const BYTES_PER_FIELD = 2048;
// A pipe that is silent for this long is waiting for events to happen, so those in hand should not wait with it.
const SILENCE_MS = 500;

interface Batch {
  events: EventInput[];
  isLast: boolean;
}

/** Packs events into batches within the server's limits, in their order. */
export async function* batchesOf(
  source: AsyncIterator<EventInput[], void>,
  { isLive }: { isLive: boolean },
): AsyncGenerator<Batch, void> {
  let batch: EventInput[] = [];
  let bytes = 0;
  const take = (isLast = false): Batch => {
    bytes = 0;
    const events = batch;
    batch = [];
    return { events, isLast };
  };

  for (;;) {
    const reading = source.next();
    if (isLive && batch.length > 0 && (await isSlow(reading))) yield take();
    const { done, value } = await reading;
    if (done) break;
    for (const event of value) {
      const size = event.bytes + BYTES_PER_FIELD * (2 + Object.values(event.labels).flat().length);
      if (batch.length === MAX_BATCH_EVENTS || (batch.length > 0 && bytes + size > BATCH_BYTES)) yield take();
      batch.push(event);
      bytes += size;
    }
  }
  if (batch.length > 0) yield take(true);
}

function isSlow(reading: Promise<unknown>): Promise<boolean> {
  return Promise.race([reading.then(() => false), pause(SILENCE_MS, true, { ref: false })]);
}
