import type { Sql } from '../../infrastructure/database/sql.js';
import { finishedOf, PENDING, STARTED, STATE } from '../history/deliveries.sql.js';
import { DELIVERY_STATES, type DeliveryState } from '../history/delivery-view.js';
import { eventCondition } from '../history/event-filter.js';
import { fromEach } from '../history/from-each.js';
import { WhereClause } from '../history/where-clause.js';
import type { DeliveryCounts, DeliveryCountsQuery } from './stats.schemas.js';

// For each state. Reading this many takes tens of milliseconds.
const MOST_READ = 100_000;

/** The rows among which a state is counted. The order keeps each read on an index. */
function rowsFor(state: DeliveryState, where: string): string {
  const columns = 'event_id, type, status, attempts';
  if (state === 'retrying') return `SELECT ${columns} FROM ${STARTED} WHERE ${where} LIMIT ${MOST_READ}`;
  const only = state === 'pending' || state === 'succeeded' ? '' : `AND status = '${state}'`;
  const sources = state === 'pending' ? [PENDING] : finishedOf('$1');
  return fromEach(sources, columns, `${where} ${only}`, `ORDER BY event_id DESC LIMIT ${MOST_READ}`);
}

/** One statement, so that a delivery whose state changes meanwhile is counted once. */
export async function deliveryCountsOf(
  sql: Sql,
  subscriptionId: string,
  query: DeliveryCountsQuery,
): Promise<DeliveryCounts> {
  const where = new WhereClause('subscription_id = $1').receivedWithin('event_id', query);
  const ofType = eventCondition(where, query);
  const counts = DELIVERY_STATES.map(
    (state) => `
      SELECT '${state}' AS state, count(*) FILTER (WHERE ${STATE} = '${state}' AND ${ofType})::int AS count,
             count(*) = ${MOST_READ} AS capped
      FROM (${rowsFor(state, where.sql)}) read`,
  );
  const rows = await sql.run<{ state: DeliveryState; count: number; capped: boolean }>(counts.join(' UNION ALL '), [
    subscriptionId,
    ...where.values,
  ]);
  return {
    ...(Object.fromEntries(rows.map(({ state, count }) => [state, count])) as Record<DeliveryState, number>),
    capped: rows.filter(({ capped }) => capped).map(({ state }) => state),
  };
}
