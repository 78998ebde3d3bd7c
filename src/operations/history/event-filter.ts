import { isOperational } from '../../core/filters/event-type.js';
import { containsPattern } from '../../infrastructure/database/contains.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { finishedOf } from './deliveries.sql.js';
import { fromEach } from './from-each.js';
import type { WhereClause } from './where-clause.js';

export interface EventFilter {
  /** Patterns, of which one must match. */
  type?: string[];
  typeContains?: string;
  /** Each is `name:value` or `name=value`, and all must match. */
  label?: string[];
}

// Looking up this many deliveries one by one takes a few milliseconds.
const FEW_EVENTS = 2000;

/** SQL for a row with `type` and, if labels are asked for, `labels`. Its values are added to `where`. */
export function eventCondition(where: WhereClause, { type, typeContains, label = [] }: EventFilter): string {
  const conditions = [
    ...(type ? [type.map((pattern) => typeMatches(where, pattern)).join(' OR ')] : []),
    ...(typeContains ? [`type ~ ${where.parameter(containsPattern(typeContains))}`] : []),
    ...label.map((text) =>
      readingsOf(text)
        .map((reading) => `labels @> ${where.parameter(reading)}`)
        .join(' OR '),
    ),
  ];
  return conditions.map((condition) => `(${condition})`).join(' AND ') || 'true';
}

/** SQL for a row that only names an event. It is a subquery for one value, so that it stays a look-up by key. */
export function eventMatches(where: WhereClause, tenant: TenantScope, eventId: string, filter: EventFilter): string {
  return `(SELECT ${eventCondition(where, filter)} FROM hooklane.events e
           WHERE e.tenant_id = ${where.parameter(tenant.id)} AND e.id = ${eventId})`;
}

/**
 * Deliveries and attempts have no index by type or label, which would slow delivery. A common one soon fills a page
 * without one, and a rare one is found here through its events. Undefined if it is common. `where` is the tenant's.
 */
export async function fewEventsMatching(
  sql: Sql,
  tenant: TenantScope,
  subscriptionId: string,
  where: WhereClause,
  { type, label }: EventFilter,
): Promise<string[] | undefined> {
  if (!type && !label) return undefined;
  where.add(eventCondition(where, { type, label }));
  const subscription = where.parameter(subscriptionId);
  // Deliveries can outlive their events, and those are searched directly.
  const outliving = fromEach(
    finishedOf(subscription),
    '$1::text COLLATE "C" AS tenant_id, event_id, type COLLATE "C", NULL::jsonb AS labels',
    `subscription_id = ${subscription} AND event_id < (SELECT coalesce(min(id), '~') FROM hooklane.events WHERE tenant_id = $1)`,
  );
  const rows = await tenant.run<{ id: string }>(
    sql,
    `SELECT event_id AS id FROM (
       SELECT tenant_id, id AS event_id, type, labels FROM hooklane.events UNION ALL ${outliving}
     ) known
     WHERE ${where.sql} LIMIT ${FEW_EVENTS}`,
    where.values,
  );
  return rows.length < FEW_EVENTS ? rows.map(({ id }) => id) : undefined;
}

/** Matches as a subscription's `eventTypes` do, so only a pattern that names them finds Hooklane's own events. */
function typeMatches(where: WhereClause, pattern: string): string {
  if (!pattern.includes('*')) return `type = ${where.parameter(pattern)}`;
  const like = `type LIKE ${where.parameter(pattern.replace(/[\\%_]/g, '\\$&').replaceAll('*', '%'))}`;
  return isOperational(pattern) ? like : `${like} AND type NOT LIKE 'hooklane.%'`;
}

/** A name or a value may itself hold either separator, so `aws:region=eu` is read both ways. A value may be in a list. */
function readingsOf(label: string): Record<string, string | string[]>[] {
  return [':', '=']
    .map((separator) => label.indexOf(separator, 1))
    .filter((at) => at !== -1)
    .flatMap((at) => [label.slice(at + 1), [label.slice(at + 1)]].map((value) => ({ [label.slice(0, at)]: value })));
}
