import type { ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { z } from 'zod';
import { isId, timeOfId } from '../../core/ids/id.js';
import { textFault } from '../../core/json/text.js';
import { invalidField } from '../../core/problems/problem.js';
import { NOT_A_CURSOR, pageFieldsOf, scanOf } from '../../infrastructure/http/page.js';

// Paging for rows whose id is chosen by the caller, and so says nothing of their age.

interface Position {
  createdAt: Date;
  id: string;
}

export function createdAtCursor(createdAt: Date, id: string): string {
  return Buffer.from(`${createdAt.getTime()}:${id}`).toString('base64url');
}

function decode(cursor: string): Position | undefined {
  const [, time, id] = /^(\d{1,14}):(.+)$/s.exec(Buffer.from(cursor, 'base64url').toString()) ?? [];
  return id === undefined || textFault(id) ? undefined : { createdAt: new Date(Number(time)), id };
}

/** An item's id serves as a cursor too. A generated one holds its time, and so outlasts its item. */
async function positionOf<Row extends ObjectLiteral>(
  rows: SelectQueryBuilder<Row>,
  idColumn: string,
  cursor: string,
): Promise<Position> {
  const decoded = decode(cursor);
  if (decoded) return decoded;
  const item = await rows.clone().withDeleted().where(`${idColumn} = :cursor`, { cursor }).getOne();
  if (item) return { createdAt: item.createdAt as Date, id: cursor };
  if (isId('app', cursor)) return { createdAt: new Date(timeOfId(cursor)), id: cursor };
  throw invalidField('cursor', NOT_A_CURSOR);
}

export const createdAtQuerySchema = z.strictObject(pageFieldsOf((text) => text !== ''));
export type CreatedAtQuery = z.infer<typeof createdAtQuerySchema>;

/** Reads one page and one row more, as `toPage` wants. */
export async function pageByCreatedAt<Row extends ObjectLiteral>(
  rows: SelectQueryBuilder<Row>,
  idField: keyof Row & string,
  query: CreatedAtQuery,
): Promise<Row[]> {
  const [age, id] = [`${rows.alias}.createdAt`, `${rows.alias}.${idField}`];
  const { from, comparison, direction, take } = scanOf(query);
  if (from !== undefined) {
    rows.andWhere(`(${age}, ${id}) ${comparison} (:createdAt, :id)`, await positionOf(rows, id, from));
  }
  return rows
    .orderBy({ [age]: direction, [id]: direction })
    .limit(take)
    .getMany();
}
