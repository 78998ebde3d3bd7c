import { Injectable } from '@nestjs/common';
import { durationMs, seconds } from '../../core/time/duration.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Actor } from '../../infrastructure/http/access.js';
import { JournalService } from '../journal/journal.service.js';
import type { LinkExpiry } from './auth.schemas.js';

/** Ends a tenant's portal links early, for an application that has not kept their ids. */
@Injectable()
export class LinkExpiryService {
  constructor(
    private readonly database: Database,
    private readonly journal: JournalService,
    private readonly clock: Clock,
  ) {}

  expire(tenant: TenantScope, { expiresIn, names }: LinkExpiry, actor: Actor): Promise<void> {
    const delay = durationMs(expiresIn);
    // Processes follow the database's clock only to within milliseconds, and "now" must be past for all of them.
    const expiresAt = new Date(this.clock.now() + (delay || -seconds(1)));
    return this.database.transaction(async (transaction) => {
      const links = await tenant.run(
        transaction,
        `UPDATE hooklane.api_keys SET expires_at = $2
         WHERE tenant_id = $1 AND kind = 'portal-link' AND expires_at > $2 AND ($3::text[] IS NULL OR name = ANY ($3))
         RETURNING id`,
        [expiresAt, names ?? null],
      );
      if (links.length === 0) return;
      await this.journal.audit(transaction, {
        tenantId: tenant.id,
        actor,
        action: 'tenant.portal_links_expired',
        resourceId: tenant.id,
        after: { links: links.length, names, expiresAt },
      });
      await transaction.broadcast('credentials');
    });
  }
}
