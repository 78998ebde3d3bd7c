import { type LabelFilter, matchesLabels } from '../../core/filters/labels.js';
import { eachElement, isArray, membersOf, stringOf } from '../../core/json/members.js';
import { minifyJson } from '../../core/json/minify.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Transaction } from '../../infrastructure/database/transaction.js';
import { holdOffRelay } from '../../pipeline/intake/outbox.sql.js';
import { WhereClause } from '../history/where-clause.js';
import type { Erasure } from './erasure.entity.js';

// Together they bound a step's memory, and the time that it takes.
const ROWS_PER_STEP = 1000;
const BYTES_PER_STEP = 1024 * 1024;

/**
 * Deletes the next of the tenant's waiting and refused rows that match, by when they were written. Returns the row to go
 * on after, or null at the end. No row of the tenant becomes an event until the commit.
 */
export async function eraseOutboxRows(
  transaction: Transaction,
  tenant: TenantScope,
  { labels, since, until }: Pick<Erasure, 'labels' | 'since' | 'until'>,
  afterId: string,
): Promise<string | null> {
  await holdOffRelay(transaction, tenant.id);
  const where = new WhereClause('tenant_id = $1 AND NOT operational')
    .compare('id', '>', afterId)
    .compare('created_at', '>=', since ?? undefined)
    .compare('created_at', '<', until);
  const rows = await tenant.run<{ id: string; event: string | null }>(
    transaction,
    `SELECT id, event FROM (
       SELECT *, sum(octet_length(event)) OVER (ORDER BY id) - octet_length(event) AS bytes_before FROM (
         SELECT id, ${labels ? 'event' : 'NULL::text AS event'} FROM hooklane.outbox
         WHERE ${where.sql} ORDER BY id LIMIT ${ROWS_PER_STEP}
       ) page
     ) weighed WHERE coalesce(bytes_before, 0) < ${BYTES_PER_STEP} ORDER BY weighed.id`,
    where.values,
  );
  const ids = rows.filter(({ event }) => !labels || hasLabels(event ?? '', labels)).map(({ id }) => id);
  await tenant.run(transaction, 'DELETE FROM hooklane.outbox WHERE tenant_id = $1 AND id = ANY($2)', [ids]);
  return rows.at(-1)?.id ?? null;
}

/** A refused row may be nested too deeply for intake to read, and an operator may have edited it into anything. */
function hasLabels(event: string, filter: LabelFilter): boolean {
  try {
    const given = membersOf(minifiedOrAsIs(event))?.find(({ key }) => key === 'labels')?.value ?? '{}';
    const labels = (membersOf(minifyJson(given)) ?? []).map(({ key, value }): [string, string[]] => [
      key,
      (isArray(value) ? [...eachElement(value)] : [value]).map((json) => stringOf(json) ?? json),
    ]);
    return matchesLabels(filter, Object.fromEntries(labels));
  } catch {
    return false;
  }
}

/** `hooklane.publish` writes no whitespace outside the values, so its rows can be sliced either way. */
function minifiedOrAsIs(json: string): string {
  try {
    return minifyJson(json);
  } catch {
    return json;
  }
}
