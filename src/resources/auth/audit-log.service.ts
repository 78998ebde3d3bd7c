import { Injectable } from '@nestjs/common';
import type { FindManyOptions, FindOptionsWhere } from 'typeorm';
import { RawJson } from '../../core/json/raw-json.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { type Page, pageById, toPage } from '../../infrastructure/http/page.js';
import { AuditEntry } from '../journal/audit-entry.entity.js';
import type { AuditEntryView, AuditQuery } from './auth.schemas.js';

/** Reads what `JournalService.audit` writes. */
@Injectable()
export class AuditLogService {
  constructor(private readonly database: Database) {}

  async list(tenant: TenantScope, query: AuditQuery): Promise<Page<AuditEntryView>> {
    const entries = await tenant.find(this.database.manager, AuditEntry, findOptions(query));
    return toPage(entries, query, ({ id }) => id, present);
  }

  async listAll(query: AuditQuery): Promise<Page<AuditEntryView>> {
    const entries = await this.database.manager.find(AuditEntry, findOptions(query));
    return toPage(entries, query, ({ id }) => id, present);
  }
}

type FindOptions = FindManyOptions<AuditEntry> & { where: FindOptionsWhere<AuditEntry> };

function findOptions({ action, resourceId, ...page }: AuditQuery): FindOptions {
  return pageById(page, { ...(action && { action }), ...(resourceId && { resourceId }) });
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
