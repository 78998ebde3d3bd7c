import type { WhereClause } from '../history/where-clause.js';

export interface FeedItem {
  id: string;
}

/** The rows that one stream follows. */
export interface Feed {
  prefix: 'evt' | 'att';
  /** Tables or named subqueries, each of which an index orders by `id`. */
  sources: string[];
  /** SQL for the bytes of a row's parts that can be large. */
  size: string;
  /** Picks the feed's rows out of the sources. */
  conditions(): WhereClause;
  /** Runs SQL in which `$1` is the tenant or the subscription that owns the rows. */
  run<Row>(text: string, values: unknown[]): Promise<Row[]>;
  /** Throws a Problem once that tenant or subscription has been deleted. */
  checkOwner(): Promise<void>;
  /** The items as the API shows them. */
  load(ids: string[]): Promise<FeedItem[]>;
}
