import { MultiTenantHooklane } from '@hooklane/sdk';
import { Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import type { Events } from '../webhooks/events.js';

export interface Invoice {
  id: string;
  customer: string;
  cents: number;
  paid: boolean;
}

const COLUMNS = 'id, customer, cents, paid';

@Injectable()
export class InvoicesService {
  constructor(
    private readonly database: Database,
    private readonly hooklane: MultiTenantHooklane<Events>,
  ) {}

  list(accountId: string): Promise<Invoice[]> {
    return this.database.query<Invoice>(
      `SELECT ${COLUMNS} FROM invoices WHERE account_id = $1 ORDER BY created_at DESC LIMIT 100`,
      [accountId],
    );
  }

  create(accountId: string, customer: string, cents: number): Promise<void> {
    const insert = `INSERT INTO invoices (account_id, customer, cents) VALUES ($1, $2, $3) RETURNING ${COLUMNS}`;
    return this.change(accountId, 'invoice.created', insert, [accountId, customer, cents]);
  }

  /** A second click changes no row, and so publishes nothing. */
  markPaid(accountId: string, id: string): Promise<void> {
    const update = `UPDATE invoices SET paid = true WHERE account_id = $1 AND id = $2 AND NOT paid RETURNING ${COLUMNS}`;
    return this.change(accountId, 'invoice.paid', update, [accountId, id]);
  }

  /** The change and its event commit together or not at all, even while Hooklane is not running. */
  private change(accountId: string, type: keyof Events, statement: string, values: unknown[]): Promise<void> {
    return this.database.transaction(async (client) => {
      const [invoice] = (await client.query<Invoice>(statement, values)).rows;
      if (!invoice) return;
      // An account that has never opened its Webhooks page has no tenant yet, which would abort the transaction.
      await this.hooklane
        .forTenant(accountId)
        .publishInTransaction(client, { type, data: invoice }, { createTenant: true });
    });
  }
}
