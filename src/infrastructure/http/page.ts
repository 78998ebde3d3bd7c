import { z } from 'zod';
import { type IdPrefix, isId } from '../../core/ids/id.js';

export interface Page<Item> {
  data: Item[];
  nextCursor: string | null;
  prevCursor: string | null;
}

export const ORDERS = ['asc', 'desc'] as const;
export type Order = (typeof ORDERS)[number];

export interface PageQuery {
  limit: number;
  /** An item's position, for the items after it. With `-` in front, for the items before it. */
  cursor?: string;
  /** `desc` unless given. */
  order?: Order;
}

/** How to read a page's rows. A page that lies before its cursor is read away from it, against the list's order. */
export interface Scan {
  /** The position to start past, if any. */
  from: string | undefined;
  comparison: '<' | '>';
  direction: 'ASC' | 'DESC';
  /** One more than the page holds: the extra row shows that there is another page. */
  take: number;
}

const BACKWARD = '-';

export const NOT_A_CURSOR = 'must be the nextCursor of an earlier page of this list, or its prevCursor';

export const limitSchema = z.coerce.number().int().min(1).max(1000).default(50).describe('Items on a page.');

const isBackward = (cursor: string | undefined): boolean => cursor?.startsWith(BACKWARD) ?? false;
const positionIn = (cursor: string): string => (isBackward(cursor) ? cursor.slice(BACKWARD.length) : cursor);

interface PageFields {
  limit: typeof limitSchema;
  cursor: z.ZodOptional<z.ZodString>;
  order: z.ZodOptional<z.ZodEnum<{ [Name in Order]: Name }>>;
}

/** A list's `limit`, `cursor` and `order`, to spread into its query schema. */
export function pageFieldsOf(isPosition: (text: string) => boolean): PageFields {
  const cursor = z.string().refine((text) => isPosition(positionIn(text)), NOT_A_CURSOR);
  return {
    limit: limitSchema,
    cursor: cursor.optional().describe("A page's `nextCursor` or `prevCursor`. Keep the other parameters the same."),
    order: z.enum(ORDERS).optional().describe('`desc`, the default, lists the newest first, and `asc` the oldest.'),
  };
}

/** For a list that is ordered by id, in which an item's position is its id. */
export const pageFields = (prefix: IdPrefix): PageFields => pageFieldsOf((text) => isId(prefix, text));

export const cursorFields = {
  nextCursor: z.string().nullable().describe('Leads to the page after this one. Null on the last page.'),
  prevCursor: z.string().nullable().describe('Leads to the page before this one. Null on the first page.'),
};

export function pageSchema<Item>(id: string, item: z.ZodType<Item>): z.ZodType<Page<Item>> {
  return z.object({ data: z.array(item), ...cursorFields }).meta({ id });
}

export function scanOf({ limit, cursor, order }: PageQuery): Scan {
  const ascends = (order === 'asc') !== isBackward(cursor);
  return {
    from: cursor === undefined ? undefined : positionIn(cursor),
    comparison: ascends ? '>' : '<',
    direction: ascends ? 'ASC' : 'DESC',
    take: limit + 1,
  };
}

/**
 * Makes the page of rows that were read as `scanOf(query)` says. If the reading stopped short of the list's end,
 * `stoppedAt` is the last position that it covered. The page may then be short, or empty, and the list goes on from there.
 */
export function toPage<Row, Item>(
  rows: Row[],
  { limit, cursor }: PageQuery,
  positionOf: (row: Row) => string,
  present: (row: Row) => Item,
  stoppedAt?: string,
): Page<Item> {
  const shown = rows.slice(0, limit);
  const positions = shown.map(positionOf);
  const onward = rows.length > limit ? positions.at(-1) : stoppedAt;
  const back = cursor === undefined ? undefined : (positions[0] ?? stoppedAt);
  const [before, after] = isBackward(cursor) ? [onward, back] : [back, onward];
  return {
    data: (isBackward(cursor) ? shown.reverse() : shown).map(present),
    nextCursor: after ?? null,
    prevCursor: before === undefined ? null : BACKWARD + before,
  };
}

/** A list that is short enough to need no paging. */
export const onePage = <Item>(data: Item[]): Page<Item> => ({ data, nextCursor: null, prevCursor: null });
