import type { ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { z } from 'zod';
import { textFault } from '../../core/json/text.js';
import { pageFieldsOf, scanOf } from '../../infrastructure/http/page.js';

// Paging for rows whose id is chosen by the caller, and so says nothing of their age.

export function createdAtCursor(createdAt: Date, id: string): string {
  return Buffer.from(`${createdAt.getTime()}:${id}`).toString('base64url');
}

function positionOf(cursor: string): { createdAt: Date; id: string } | undefined {
  const [, time, id] = /^(\d{1,14}):(.+)$/s.exec(Buffer.from(cursor, 'base64url').toString()) ?? [];
  return id === undefined || textFault(id) ? undefined : { createdAt: new Date(Number(time)), id };
}

export const createdAtQuerySchema = z.strictObject(pageFieldsOf((text) => positionOf(text) !== undefined));
export type CreatedAtQuery = z.infer<typeof createdAtQuerySchema>;

/** Reads one page and one row more, as `toPage` wants. */
export function pageByCreatedAt<Row extends ObjectLiteral>(
  rows: SelectQueryBuilder<Row>,
  idField: keyof Row & string,
  query: CreatedAtQuery,
): Promise<Row[]> {
  const [age, id] = [`${rows.alias}.createdAt`, `${rows.alias}.${idField}`];
  const { from, comparison, direction, take } = scanOf(query);
  if (from !== undefined) rows.andWhere(`(${age}, ${id}) ${comparison} (:createdAt, :id)`, positionOf(from));
  return rows
    .orderBy({ [age]: direction, [id]: direction })
    .limit(take)
    .getMany();
}
