// Erasure must see each delivery of its events. One that was made pending behind its back could be sent, and recorded.
import type { Transaction } from '../../infrastructure/database/transaction.js';

const TENANT_LOCK = `hashtext('hooklane.erasure'), hashtext($1)`;

/** Call this before making deliveries of stored events pending. It lasts until the commit. */
export async function holdOffErasure(transaction: Transaction, tenantId: string): Promise<void> {
  await transaction.run(`SELECT pg_advisory_xact_lock_shared(${TENANT_LOCK})`, [tenantId]);
}

export async function lockForErasure(transaction: Transaction, tenantId: string): Promise<void> {
  await transaction.run(`SELECT pg_advisory_xact_lock(${TENANT_LOCK})`, [tenantId]);
}
