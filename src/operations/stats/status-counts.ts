import type { Sql } from '../../infrastructure/database/sql.js';
import { type SubscriptionStatus, SUBSCRIPTION_STATUSES } from '../../resources/subscriptions/subscription.entity.js';

/** How many subscriptions have each status, over all tenants. */
export async function statusCounts(sql: Sql): Promise<Record<SubscriptionStatus, number>> {
  const rows = await sql.run<{ status: SubscriptionStatus; count: number }>(
    'SELECT status, count(*)::int FROM hooklane.subscriptions WHERE deleted_at IS NULL GROUP BY status',
  );
  const counts = SUBSCRIPTION_STATUSES.map((status) => [status, rows.find((row) => row.status === status)?.count ?? 0]);
  return Object.fromEntries(counts) as Record<SubscriptionStatus, number>;
}
