import type { ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { z } from 'zod';
import { textFault } from '../../core/json/text.js';
import { limitSchema, NOT_A_CURSOR } from '../../infrastructure/http/page.js';

// Paging for rows whose id is chosen by the caller, and so says nothing of their age.

export function createdAtCursor(createdAt: Date, id: string): string {
  return Buffer.from(`${createdAt.getTime()}:${id}`).toString('base64url');
}

function positionOf(cursor: string): { createdAt: Date; id: string } | undefined {
  const [, time, id] = /^(\d{1,14}):(.+)$/s.exec(Buffer.from(cursor, 'base64url').toString()) ?? [];
  return id === undefined || textFault(id) ? undefined : { createdAt: new Date(Number(time)), id };
}

export const createdAtQuerySchema = z.strictObject({
  limit: limitSchema,
  cursor: z.string().refine(positionOf, NOT_A_CURSOR).optional().describe('The `nextCursor` of the page before.'),
});
export type CreatedAtQuery = z.infer<typeof createdAtQuerySchema>;

/** Reads one page and one row more, as `toPage` wants. */
export function newestFirst<Row extends ObjectLiteral>(
  rows: SelectQueryBuilder<Row>,
  idField: keyof Row & string,
  { limit, cursor }: CreatedAtQuery,
): Promise<Row[]> {
  const [age, id] = [`${rows.alias}.createdAt`, `${rows.alias}.${idField}`];
  if (cursor !== undefined) rows.andWhere(`(${age}, ${id}) < (:createdAt, :id)`, positionOf(cursor));
  return rows
    .orderBy({ [age]: 'DESC', [id]: 'DESC' })
    .limit(limit + 1)
    .getMany();
}
