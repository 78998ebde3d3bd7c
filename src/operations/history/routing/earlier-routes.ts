import type { Route } from '../../../core/filters/router.js';
import { firstIdAt } from '../../../core/ids/id.js';
import type { Sql } from '../../../infrastructure/database/sql.js';
import type { TenantScope } from '../../../infrastructure/database/tenant-scope.js';
import type { FieldChanges } from '../../../resources/journal/changes.js';
import type { Subscription } from '../../../resources/subscriptions/subscription.entity.js';
import type { RoutingView } from './routing.schemas.js';

export interface EarlierRoute extends Route {
  wasArchived: boolean;
  basis: RoutingView['basis'];
}

// The audit log has no index by resource. This many of a tenant's entries are looked through, and this many of them read.
const MOST_ENTRIES = 20_000;
const MOST_CHANGES = 500;

const ROUTE_FIELDS = ['eventTypes', 'labels', 'filter'] as const;

/** What each subscription asked for at `time`: its present settings, with the changes since then undone. */
export async function earlierRoutes(
  sql: Sql,
  tenant: TenantScope,
  subscriptions: Subscription[],
  time: number,
): Promise<(subscription: Subscription) => EarlierRoute> {
  const isTouched = ({ updatedAt }: Subscription): boolean => updatedAt.getTime() >= time;
  const ids = subscriptions.filter(isTouched).map(({ id }) => id);
  // The row at the limit is returned too, to show that there are more.
  const entries = await tenant.run<{ id: string; changes: string; isLast: boolean }>(
    sql,
    `SELECT resource_id AS id, changes, position = ${MOST_ENTRIES} AS "isLast" FROM (
       SELECT resource_id, action, changes, row_number() OVER (ORDER BY id) AS position FROM hooklane.audit_entries
       WHERE tenant_id = $1 AND id >= $2 AND cardinality($3::text[]) > 0 ORDER BY id LIMIT ${MOST_ENTRIES}
     ) since
     WHERE position = ${MOST_ENTRIES} OR resource_id = ANY($3) AND action <> 'subscription.created'
     ORDER BY position LIMIT ${MOST_CHANGES}`,
    [firstIdAt('aud', time), ids],
  );
  const isComplete = entries.length < MOST_CHANGES && !entries.at(-1)?.isLast;

  return (subscription) => {
    const { eventTypes, labels, filter } = subscription.settings;
    const present = { eventTypes, labels, filter, wasArchived: subscription.status === 'archived' };
    if (!isTouched(subscription)) return { ...present, basis: 'unchanged' };
    if (!isComplete) return { ...present, basis: 'present_settings' };

    const changes = entries
      .filter(({ id }) => id === subscription.id)
      .map((entry) => JSON.parse(entry.changes) as FieldChanges);
    const firstChangeOf = (field: string): FieldChanges[string] | undefined =>
      changes.find((change) => field in change)?.[field];
    const undone = ROUTE_FIELDS.flatMap((field) => {
      const change = firstChangeOf(field);
      return change ? [[field, change.from] as const] : [];
    });
    const wasArchived = (firstChangeOf('status')?.from ?? subscription.status) === 'archived';
    const isSame = undone.length === 0 && wasArchived === present.wasArchived;
    return { ...present, ...Object.fromEntries(undone), wasArchived, basis: isSame ? 'unchanged' : 'earlier_settings' };
  };
}
