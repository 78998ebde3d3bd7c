import { firstIdAt } from '../../core/ids/id.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { WhereClause } from '../history/where-clause.js';
import type { Erasure } from './erasure.entity.js';

// However few of them have the labels, a step then reads for some tens of milliseconds.
const EVENTS_PER_SCAN = 20_000;

export interface ErasureScan {
  eventIds: string[];
  /** Null if no event is left after these. */
  next: { cursor: string; scanned: number } | null;
}

function leftOf({ cursor, until }: Erasure): WhereClause {
  return new WhereClause('tenant_id = $1')
    .compare('id', '>', cursor)
    .compare('id', '<', firstIdAt('evt', until.getTime()));
}

export async function countEvents(sql: Sql, erasure: Erasure): Promise<number> {
  const where = leftOf(erasure);
  const text = `SELECT count(*)::int FROM hooklane.events WHERE ${where.sql}`;
  const [row] = await new TenantScope(erasure.tenantId).run<{ count: number }>(sql, text, where.values);
  return row?.count ?? 0;
}

/** Reads on from the erasure's cursor, until it has found `most` events to erase or has looked at its fill. */
export async function scanEvents(sql: Sql, erasure: Erasure, most: number): Promise<ErasureScan> {
  const where = leftOf(erasure);
  const labelTests = Object.entries(erasure.labels ?? {}).map(
    ([name, values]) => `labels -> ${where.parameter(name)}::text ?| ${where.parameter([values].flat())}`,
  );
  const rows = await new TenantScope(erasure.tenantId).run<{ id: string; wanted: boolean | null; place: number }>(
    sql,
    `SELECT * FROM (
       SELECT id, ${['erased_at IS NULL', ...labelTests].join(' AND ')} AS wanted, (row_number() OVER (ORDER BY id))::int AS place
       FROM hooklane.events WHERE ${where.sql} ORDER BY id LIMIT ${EVENTS_PER_SCAN}
     ) page WHERE wanted OR place = ${EVENTS_PER_SCAN} ORDER BY id LIMIT ${most}`,
    where.values,
  );
  const last = rows.at(-1);
  const isCutOff = last && (rows.length === most || last.place === EVENTS_PER_SCAN);
  return {
    eventIds: rows.filter(({ wanted }) => wanted).map(({ id }) => id),
    next: isCutOff ? { cursor: last.id, scanned: erasure.scanned + last.place } : null,
  };
}
