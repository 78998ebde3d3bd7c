// Paging by name, in which a type is its own cursor.
import type { SelectQueryBuilder } from 'typeorm';
import { type PageQuery, scanOf } from '../../infrastructure/http/page.js';
import type { EventType } from './event-type.entity.js';

// A cursor that starts with "-" leads backward, so such a type gets this in front. No type holds it.
const ESCAPE = '*';

export const typeCursor = ({ type }: Pick<EventType, 'type'>): string => (type.startsWith('-') ? ESCAPE + type : type);

/** Reads one page and one row more, as `toPage` wants. */
export function pageByType(entries: SelectQueryBuilder<EventType>, query: PageQuery): Promise<EventType[]> {
  const type = `${entries.alias}.type`;
  const { from, comparison, direction, take } = scanOf({ ...query, order: query.order ?? 'asc' });
  if (from !== undefined) entries.andWhere(`${type} ${comparison} :from`, { from: from.replace(ESCAPE, '') });
  return entries.orderBy(type, direction).limit(take).getMany();
}
