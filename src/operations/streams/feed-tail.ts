import { firstIdAt } from '../../core/ids/id.js';
import { seconds } from '../../core/time/duration.js';
import type { Clock } from '../../infrastructure/database/clock.service.js';
import type { WhereClause } from '../history/where-clause.js';
import type { Feed, FeedItem } from './feed.js';

// A row commits after its id was made, at worst by as long as a statement of intake or delivery may take.
const LATEST_COMMIT = seconds(30);
// Looking back costs more than looking ahead, and seldom finds anything.
const LOOK_BACK_INTERVAL = seconds(1);
const ITEMS_PER_READ = 500;

// An id's prefix and all but the last two digits of its time: ids that share this were made within about a second.
const SLICE_LENGTH = 12;
const ID_LENGTH = 30;
const sliceOf = (id: string): string => id.slice(0, SLICE_LENGTH);

interface Reading {
  /** Each item comes with the highest id so far, from which a client resumes. */
  entries: { item: FeedItem; position: string }[];
  /** Whether it is worth reading again at once. */
  more: boolean;
}

/**
 * Follows a feed, and gives each row once. Rows commit out of order, so reading past the highest id is not enough.
 * The tail remembers the recent ids, slice by slice, and asks the database how many each slice has by now. Only a
 * slice that has grown is read again.
 */
export class FeedTail {
  private readonly seen = new Map<string, Set<string>>();
  private unread: string[] = [];
  private lookedBackAt = -Infinity;

  private constructor(
    private readonly feed: Feed,
    private readonly clock: Clock,
    /** Rows before this slice have all committed, and are forgotten. */
    private floor: string,
    private head: string,
  ) {}

  /** Starts after the row with the given id, or else after all that has committed so far. */
  static async open(feed: Feed, clock: Clock, after: { id: string; time: number } | undefined): Promise<FeedTail> {
    const floor = sliceOf(firstIdAt(feed.prefix, (after?.time ?? clock.now()) - LATEST_COMMIT));
    const tail = new FeedTail(feed, clock, floor, after?.id ?? floor);
    const past = await tail.ids(feed.conditions().compare('id', '>=', floor).compare('id', '<=', after?.id));
    for (const id of past) tail.remember(id);
    return tail;
  }

  /** The id to resume after. Until there is a row the head is a slice, which zeros make into an id. */
  get position(): string {
    return this.head.padEnd(ID_LENGTH, '0');
  }

  async next(): Promise<Reading> {
    if (this.unread.length === 0 && performance.now() - this.lookedBackAt >= LOOK_BACK_INTERVAL) await this.lookBack();
    if (this.unread.length === 0) {
      this.unread = await this.ids(this.feed.conditions().compare('id', '>', this.head), ITEMS_PER_READ);
    }
    if (this.unread.length === 0) return { entries: [], more: false };

    const wanted = this.unread.slice(0, ITEMS_PER_READ);
    const items = await this.feed.load(wanted);
    // Nothing comes back for rows that have been removed meanwhile.
    const last = items.at(-1)?.id ?? wanted.at(-1) ?? '';
    this.unread = this.unread.filter((id) => id > last);
    const entries = items.map((item) => {
      this.remember(item.id);
      return { item, position: this.head };
    });
    return { entries, more: this.unread.length > 0 || wanted.length === ITEMS_PER_READ };
  }

  private async lookBack(): Promise<void> {
    const settled = sliceOf(firstIdAt(this.feed.prefix, this.clock.now() - LATEST_COMMIT));
    const behindHead = (): WhereClause => this.feed.conditions().compare('id', '<=', this.head);
    const where = behindHead().compare('id', '>=', this.floor);
    const slices = await this.feed.run<{ slice: string; count: number }>(
      `SELECT left(id, ${SLICE_LENGTH}) AS slice, count(*)::int FROM hooklane.${this.feed.table}
       WHERE ${where.sql} GROUP BY 1 ORDER BY 1`,
      where.values,
    );
    for (const { slice, count } of slices) {
      const seen = this.seen.get(slice);
      if (count <= (seen?.size ?? 0)) continue;
      const ids = await this.ids(behindHead().compare('id', '>=', slice).compare('id', '<', `${slice}~`));
      this.unread = this.unread.concat(ids.filter((id) => !seen?.has(id)));
    }
    this.lookedBackAt = performance.now();
    this.forgetBefore(settled < this.head ? settled : sliceOf(this.head));
  }

  private forgetBefore(slice: string): void {
    if (slice > this.floor) this.floor = slice;
    for (const known of this.seen.keys()) if (known < this.floor) this.seen.delete(known);
  }

  private remember(id: string): void {
    const slice = sliceOf(id);
    this.seen.set(slice, (this.seen.get(slice) ?? new Set<string>()).add(id));
    if (id > this.head) this.head = id;
  }

  private async ids(where: WhereClause, limit: number | null = null): Promise<string[]> {
    const rows = await this.feed.run<{ id: string }>(
      `SELECT id FROM hooklane.${this.feed.table} WHERE ${where.sql} ORDER BY id LIMIT ${where.parameter(limit)}`,
      where.values,
    );
    return rows.map(({ id }) => id);
  }
}
