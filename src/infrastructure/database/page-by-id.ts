import { type FindOperator, LessThan, MoreThan } from 'typeorm';
import { type PageQuery, type Scan, scanOf } from '../http/page.js';

/** TypeORM's options for a page of a list that is ordered by id. */
export function pageById<Where extends object>(
  query: PageQuery,
  where: Where,
): { where: Where & { id?: FindOperator<string> }; order: { id: Scan['direction'] }; take: number } {
  const { from, direction, take } = scanOf(query);
  const past = from !== undefined && { id: direction === 'ASC' ? MoreThan(from) : LessThan(from) };
  return { where: { ...where, ...past }, order: { id: direction }, take };
}
