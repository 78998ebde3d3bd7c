import { z } from 'zod';
import { type IdPrefix, isId } from '../../core/ids/id.js';

export interface Page<Item> {
  data: Item[];
  nextCursor: string | null;
}

export const NOT_A_CURSOR = 'must be the nextCursor of an earlier page of this list';

export const limitSchema = z.coerce.number().int().min(1).max(1000).default(50).describe('Items on a page.');

/** The `limit` and `cursor` of a list that is ordered by id, to spread into its query schema. */
export function pageFields(prefix: IdPrefix): { limit: typeof limitSchema; cursor: z.ZodOptional<z.ZodString> } {
  const cursor = z.string().refine((text) => isId(prefix, text), NOT_A_CURSOR);
  return { limit: limitSchema, cursor: cursor.optional().describe('The `nextCursor` of the page before.') };
}

export function pageSchema<Item>(id: string, item: z.ZodType<Item>): z.ZodType<Page<Item>> {
  return z.object({ data: z.array(item), nextCursor: z.string().nullable() }).meta({ id });
}

/** Read `limit + 1` rows: the extra one shows that there is another page. */
export function toPage<Row, Item>(
  rows: Row[],
  limit: number,
  cursorOf: (row: Row) => string,
  present: (row: Row) => Item,
): Page<Item> {
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return { data: rows.slice(0, limit).map(present), nextCursor: last === undefined ? null : cursorOf(last) };
}
