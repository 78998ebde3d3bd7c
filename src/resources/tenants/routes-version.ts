import type { Transaction } from '../../infrastructure/database/transaction.js';

/**
 * Makes every process's cached routes for the tenant stale, since intake checks this version as it commits. It locks
 * the tenant's row, so call it before locking any of its subscriptions. False if there is no such tenant.
 */
export async function routesChanged(transaction: Transaction, tenantId: string): Promise<boolean> {
  const tenants = await transaction.run(
    `UPDATE hooklane.tenants SET routes_version = nextval('hooklane.routes_version')
     WHERE id = $1 AND deleted_at IS NULL RETURNING id`,
    [tenantId],
  );
  return tenants.length > 0;
}
