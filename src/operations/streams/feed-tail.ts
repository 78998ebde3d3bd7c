import { firstIdAt, timeOfId } from '../../core/ids/id.js';
import { minutes } from '../../core/time/duration.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import { fromEach } from '../history/from-each.js';
import type { WhereClause } from '../history/where-clause.js';
import { committedIn, type Snapshot, snapshotOf, takeSnapshot, type Written } from './commit-order.sql.js';
import type { Feed } from './feed.js';

// A row commits at most this long after its id was made. The largest publish is the slowest.
const LATEST_COMMIT = minutes(3);
const ROWS_PER_PAGE = 500;
const ID_LENGTH = 30;

/** A row that is still to be sent. */
export interface FeedEntry {
  id: string;
  bytes: number;
  /** The highest id so far, from which a client resumes. */
  position: string;
}

/** Makes the SQL for whether the client has a row already. */
type IsSent = (where: WhereClause) => string;

/**
 * Follows a feed, and gives each row once. Rows commit out of order, so reading past the highest id is not enough. Each
 * round takes a snapshot, and gives, in order of id, the rows that have committed since the snapshot before.
 *
 * So a client that got a row also got all lower ids that had committed when that row was written. The row records which
 * those were, and its id is therefore all that any process needs in order to resume.
 */
export class FeedTail {
  /** How long the database took to find the first page of the last round. */
  searchMs = 0;

  private constructor(
    private readonly feed: Feed,
    private readonly sql: Sql,
    public position: string,
    private isSent: IsSent,
    /** Every row up to the position that had committed by this time has been sent. */
    private sentUntil: number,
  ) {}

  /** Starts after the row with the given id, or else after all that has committed so far. */
  static async open(feed: Feed, sql: Sql, after: string | undefined): Promise<FeedTail> {
    if (after !== undefined) return new FeedTail(feed, sql, after, await sentUpTo(feed, after), timeOfId(after));
    const snapshot = await takeSnapshot(sql);
    const isSent: IsSent = (where) => committedIn(where, snapshot.text);
    const earliest = firstIdAt(feed.prefix, snapshot.time - LATEST_COMMIT).padEnd(ID_LENGTH, '0');
    const where = feed.conditions().compare('id', '>', earliest);
    where.add(isSent(where));
    const [latest] = await feed.run<{ id: string }>(
      fromEach(feed.sources, 'id', where.sql, 'ORDER BY id DESC LIMIT 1'),
      where.values,
    );
    return new FeedTail(feed, sql, latest?.id ?? earliest, isSent, snapshot.time);
  }

  /** What has committed since the last round, page by page. */
  async *round(): AsyncGenerator<FeedEntry[], void> {
    const snapshot = await takeSnapshot(this.sql);
    const floor = firstIdAt(this.feed.prefix, this.sentUntil - LATEST_COMMIT);
    const startedAt = performance.now();
    let rows = await this.page(snapshot, floor < this.position ? floor : this.position);
    this.searchMs = performance.now() - startedAt;
    for (let last = rows.at(-1); last; last = rows.at(-1)) {
      yield rows.map(({ id, bytes }) => {
        if (id > this.position) this.position = id;
        return { id, bytes, position: this.position };
      });
      rows = rows.length < ROWS_PER_PAGE ? [] : await this.page(snapshot, last.id);
    }
    this.isSent = (where) => committedIn(where, snapshot.text);
    this.sentUntil = snapshot.time;
  }

  private page(snapshot: Snapshot, afterId: string): Promise<Omit<FeedEntry, 'position'>[]> {
    const where = this.feed.conditions().compare('id', '>', afterId);
    where.add(`NOT (${this.isSent(where)}) AND ${committedIn(where, snapshot.text)}`);
    const { sources, size } = this.feed;
    const text = fromEach(sources, `id, ${size} AS bytes`, where.sql, `ORDER BY id LIMIT ${ROWS_PER_PAGE}`);
    return this.feed.run(text, where.values);
  }
}

/** The rows that a client is certain to have, given the last id that it got. */
async function sentUpTo(feed: Feed, id: string): Promise<IsSent> {
  const where = feed.conditions().compare('id', '=', id);
  const [row] = await feed.run<Written>(
    fromEach(feed.sources, 'written_by::text AS writer, written_after AS snapshot', where.sql),
    where.values,
  );
  return (where) => {
    const isBefore = `id <= ${where.parameter(id)}`;
    // Then the id is only a time, such as the one at which a stream without rows began.
    if (!row) return isBefore;
    const isSameCommit = `written_by IS NOT DISTINCT FROM ${where.parameter(row.writer)}`;
    return `${isBefore} AND (${isSameCommit} OR ${committedIn(where, snapshotOf(row))})`;
  };
}
