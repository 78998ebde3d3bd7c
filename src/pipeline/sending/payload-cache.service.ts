import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { OutgoingEvent } from '../../core/formats/message.js';
import { FairCoalescer } from '../../infrastructure/database/fair-coalescer.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { PubSub } from '../../infrastructure/database/pub-sub.service.js';
import { type Statement, toMs } from '../../infrastructure/database/sql.js';

interface Wanted {
  tenantId: string;
  eventIds: string[];
}

/** Undefined for an event that is past retention. */
export type Payload = OutgoingEvent | 'erased' | undefined;

type Row = Pick<OutgoingEvent, 'id' | 'type' | 'timestamp'> & {
  data: string | null;
  rawContentType: string | null;
  labels: OutgoingEvent['labels'] | null;
  traceparent: string | null;
};

// Enough to carry events from intake to their first attempt, and to share one among the lanes that it fans out to.
const CACHE_BYTES = 16 * 1024 * 1024;
const BYTES_BESIDE_DATA = 300;
// A read of this size takes some tens of milliseconds.
const BYTES_PER_READ = 4 * 1024 * 1024;

// The requests of one read are all built in the same turn of the event loop. This keeps them to a few hundred.
const REQUEST_WEIGHT = 16 * 1024;

const READ_EVENTS: Statement = {
  name: 'read-events',
  text: `
    SELECT event.* FROM ROWS FROM (string_to_table($1, E'\\n'), string_to_table($2, E'\\n')) AS asked(tenant, id),
    LATERAL (
      SELECT id, type, ${toMs('timestamp')} AS timestamp, labels, traceparent, raw_content_type AS "rawContentType",
             CASE WHEN erased_at IS NULL THEN data END AS data
      FROM hooklane.events WHERE tenant_id = asked.tenant AND id = asked.id OFFSET 0
    ) AS event`,
};

/** Events' payloads, which are read only when a request is about to carry them. */
@Injectable()
export class PayloadCache {
  private readonly cache = new LRUCache<string, { event: OutgoingEvent; readers: number }>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ event }) => event.data.length + BYTES_BESIDE_DATA,
  });
  private readonly reads = new FairCoalescer((wanted: Wanted[]) => this.read(wanted), {
    weight: BYTES_PER_READ,
    lightWeight: BYTES_PER_READ / 16,
  });

  constructor(
    private readonly pool: HotPool,
    pubSub: PubSub,
  ) {
    pubSub.on('erasure', (eventIds) => {
      for (const id of eventIds.split(',')) this.cache.delete(id);
    });
    pubSub.onConnectionChange(() => this.cache.clear());
  }

  /** Keeps it until that many more lanes have loaded it. Letting go at once spares the garbage collector most of its work. */
  remember(event: OutgoingEvent, readers: number): void {
    const known = this.cache.peek(event.id);
    if (known) known.readers += readers;
    else this.cache.set(event.id, { event, readers });
  }

  /** In the order asked for. */
  async load(tenantId: string, eventIds: string[], bytes: number): Promise<Payload[]> {
    const cached = eventIds.map((id) => this.take(id));
    if (!cached.includes(undefined)) return cached;
    const missing = eventIds.filter((_, index) => !cached[index]);
    const read = await this.reads.add(
      tenantId,
      { tenantId, eventIds: missing },
      bytes + REQUEST_WEIGHT + missing.length * BYTES_BESIDE_DATA,
    );
    return eventIds.map((id, index) => cached[index] ?? read.get(id));
  }

  /** Undefined if it is not in memory. */
  take(id: string): OutgoingEvent | undefined {
    const entry = this.cache.peek(id);
    if (entry && --entry.readers === 0) this.cache.delete(id);
    return entry?.event;
  }

  private async read(wanted: Wanted[]): Promise<Map<string, Payload>> {
    const tenants = new Map(wanted.flatMap(({ tenantId, eventIds }) => eventIds.map((id) => [id, tenantId])));
    const rows = await this.pool.run<Row>(READ_EVENTS, [
      [...tenants.values()].join('\n'),
      [...tenants.keys()].join('\n'),
    ]);
    const events = new Map<string, Payload>();
    for (const row of rows) events.set(row.id, payloadOf(row));
    return events;
  }
}

function payloadOf({ id, type, timestamp, labels, data, traceparent, rawContentType }: Row): Payload {
  if (data === null) return 'erased';
  const event: OutgoingEvent = {
    id,
    type,
    timestamp,
    labels: labels ?? {},
    data,
    traceparent: traceparent ?? undefined,
    version: undefined,
  };
  if (rawContentType !== null) event.raw = rawContentType === '' ? {} : { contentType: rawContentType };
  return event;
}
