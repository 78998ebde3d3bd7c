import { z } from 'zod';
import { firstIdAt, type IdPrefix, isId } from '../../core/ids/id.js';
import type { Order, Page, PageQuery } from '../../infrastructure/http/page.js';

export interface List<Item> {
  data: Item[];
  done: boolean;
  iterator: string | null;
  prevIterator: string | null;
}

const BACKWARD = '-';

export const listQuerySchema = z.object({
  limit: z.coerce.number().int().min(1).max(250).default(50),
  iterator: z.string().max(1024).optional(),
  order: z.enum(['ascending', 'descending']).optional(),
});
export type ListQuery = z.output<typeof listQuerySchema>;

/** For a list that is ordered by id. */
export function listQueryOf(prefix: IdPrefix): typeof listQuerySchema {
  const isIterator = (text: string): boolean => isId(prefix, text.startsWith(BACKWARD) ? text.slice(1) : text);
  const iterator = z.string().refine(isIterator, 'must be the iterator or prevIterator of a page of this list');
  return listQuerySchema.extend({ iterator: iterator.optional() });
}

export const pagesBack = ({ iterator }: ListQuery): boolean => iterator?.startsWith(BACKWARD) ?? false;

/** An iterator is a cursor: an item's position, with a minus in front for the page before it. */
export function pageQueryOf({ limit, iterator, order }: ListQuery, usualOrder: Order = 'desc'): PageQuery {
  const asked = order === 'ascending' ? 'asc' : 'desc';
  return { limit, cursor: iterator, order: order === undefined ? usualOrder : asked };
}

/** Whether nothing lies beyond the page, in the direction that the caller is going. */
export function isLastPage(page: Page<unknown>, query: ListQuery): boolean {
  return (pagesBack(query) ? page.prevCursor : page.nextCursor) === null;
}

/** Unlike Hooklane's cursors, both iterators are there even on the first and the last page. */
export function listOf<Row, Item>(
  rows: Row[],
  done: boolean,
  positionOf: (row: Row) => string,
  present: (row: Row) => Item,
): List<Item> {
  const [first, last] = [rows[0], rows.at(-1)];
  return {
    data: rows.map(present),
    done,
    iterator: last === undefined ? null : positionOf(last),
    prevIterator: first === undefined ? null : BACKWARD + positionOf(first),
  };
}

/** The page's own cursors come first: a search that has read its fill stops past its last item, or with none. */
export function listOfPage<Row, Item>(
  page: Page<Row>,
  query: ListQuery,
  positionOf: (row: Row) => string,
  present: (row: Row) => Item,
): List<Item> {
  const list = listOf(page.data, isLastPage(page, query), positionOf, present);
  return { ...list, iterator: page.nextCursor ?? list.iterator, prevIterator: page.prevCursor ?? list.prevIterator };
}

export const EMPTY_LIST: List<never> = { data: [], done: true, iterator: null, prevIterator: null };

/** The iterator for the oldest page of a list that has the newest first. */
export const oldestPageOf = (prefix: IdPrefix): string => BACKWARD + firstIdAt(prefix, 0);
