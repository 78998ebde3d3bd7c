import { setTimeout as pause } from 'node:timers/promises';
import { stringifyJson } from '../../core/json/raw-json.js';
import { seconds } from '../../core/time/duration.js';
import type { FeedEntry, FeedTail } from './feed-tail.js';
import type { Feed } from './feed.js';
import { type InTurn, sseMessage, type SseWriter } from './sse-writer.js';
import type { StreamBudget } from './stream-budget.js';

// Polling costs publishing and delivery nothing, and works across processes. This often feels immediate.
const POLL_INTERVAL = 250;
// A search reads all recent rows of the feed. A very busy feed is searched less often, to leave the database to others.
const PAUSE_PER_SEARCH = 4;
const LONGEST_POLL_INTERVAL = seconds(5);
// What is read and encoded in one go, unless a single item is larger. It takes a few milliseconds.
const PART_BYTES = 256 * 1024;
// An item's ids, times and field names.
const ITEM_OVERHEAD_BYTES = 512;

interface Part {
  entries: FeedEntry[];
  bytes: number;
}

/** Sends one feed to one client, within the budget of bytes. */
export class StreamSender {
  constructor(
    private readonly owner: { tenantId: string; laneId: string },
    private readonly feed: Feed,
    private readonly writer: SseWriter,
    private readonly budget: StreamBudget,
    private readonly inTurn: InTurn,
  ) {}

  /** Rejects when the stream has ended. */
  async follow(tail: FeedTail): Promise<never> {
    for (;;) {
      for await (const page of tail.round()) for (const part of partsOf(page)) await this.send(part);
      const interval = Math.min(LONGEST_POLL_INTERVAL, Math.max(POLL_INTERVAL, PAUSE_PER_SEARCH * tail.searchMs));
      await pause(interval, undefined, { signal: this.writer.ended });
    }
  }

  /** A client that is too slow to take the part in one turn gets the rest in later turns, for which it is read again. */
  private async send({ entries, bytes }: Part): Promise<void> {
    const { writer } = this;
    do {
      await writer.ready();
      await this.budget.use(
        { ...this.owner, bytes },
        writer.ended,
        () => this.encode(entries),
        (messages, turnOver) => writer.write(messages, turnOver, this.inTurn),
      );
    } while (writer.isMidway);
  }

  private async encode(entries: FeedEntry[]): Promise<Buffer> {
    const items = new Map((await this.feed.load(entries.map(({ id }) => id))).map((item) => [item.id, item]));
    // Nothing comes back for rows that have been removed meanwhile.
    const found = entries.filter(({ id }) => items.has(id));
    return this.inTurn(() =>
      Buffer.from(found.map(({ id, position }) => sseMessage(position, stringifyJson(items.get(id)))).join('')),
    );
  }
}

function partsOf(entries: FeedEntry[]): Part[] {
  const parts: Part[] = [];
  for (const entry of entries) {
    const bytes = entry.bytes + ITEM_OVERHEAD_BYTES;
    const last = parts.at(-1);
    if (last && last.bytes + bytes <= PART_BYTES) {
      last.entries.push(entry);
      last.bytes += bytes;
    } else {
      parts.push({ entries: [entry], bytes });
    }
  }
  return parts;
}
