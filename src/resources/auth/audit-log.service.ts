import { Injectable } from '@nestjs/common';
import { type FindManyOptions, type FindOptionsWhere, In, IsNull, Not } from 'typeorm';
import { RawJson } from '../../core/json/raw-json.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { pageById } from '../../infrastructure/database/page-by-id.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { type Page, toPage } from '../../infrastructure/http/page.js';
import { BrandingService } from '../branding/branding.service.js';
import { AuditEntry } from '../journal/audit-entry.entity.js';
import { ApiKey } from './api-key.entity.js';
import type { AuditEntryView, AuditQuery } from './auth.schemas.js';

/** Reads what `JournalService.audit` writes. */
@Injectable()
export class AuditLogService {
  constructor(
    private readonly database: Database,
    private readonly branding: BrandingService,
  ) {}

  async list(tenant: TenantScope, query: AuditQuery, caller: Principal): Promise<Page<AuditEntryView>> {
    // An embedded portal gets a link for every visit and renewal, which would bury the changes. A filter finds them.
    const unasked = query.action || query.resourceId ? {} : { action: Not('portal-link.created') };
    const found = await tenant.find(this.database.manager, AuditEntry, findOptions(query, unasked));
    const entries = this.branding.appliesTo(caller) ? await this.withBrandAsActor(found) : found;
    return toPage(entries, query, ({ id }) => id, present);
  }

  async listAll(query: AuditQuery): Promise<Page<AuditEntryView>> {
    const entries = await this.database.manager.find(AuditEntry, findOptions(query));
    return toPage(entries, query, ({ id }) => id, present);
  }

  /** To a customer, the admin key, the keys that span tenants and the SQL outbox are all the product itself. */
  private async withBrandAsActor(entries: AuditEntry[]): Promise<AuditEntry[]> {
    const ids = entries.map(({ actor }) => actor.id);
    const keys = await this.database.manager.findBy(ApiKey, { id: In(ids), tenantId: IsNull() });
    const operators = new Set(['admin', ...keys.map(({ id }) => id)]);
    for (const entry of entries) {
      const { type, id } = entry.actor;
      const isProduct = type === 'sql' || (type === 'key' && operators.has(id));
      if (isProduct) entry.actor = { type: 'key', id: 'system', name: this.branding.current.name ?? '' };
    }
    return entries;
  }
}

type FindOptions = FindManyOptions<AuditEntry> & { where: FindOptionsWhere<AuditEntry> };

function findOptions(
  { action, resourceId, ...page }: AuditQuery,
  where: FindOptionsWhere<AuditEntry> = {},
): FindOptions {
  return pageById(page, { ...where, ...(action && { action }), ...(resourceId && { resourceId }) });
}

function present(entry: AuditEntry): AuditEntryView {
  return {
    id: entry.id,
    tenant: entry.tenantId,
    actor: entry.actor,
    action: entry.action,
    resource: { type: entry.resourceType, id: entry.resourceId },
    changes: new RawJson(entry.changes),
    createdAt: entry.createdAt.toISOString(),
  };
}
