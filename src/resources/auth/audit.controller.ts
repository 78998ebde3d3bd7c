import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Caller, InTenant } from '../../infrastructure/http/caller.decorator.js';
import { QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import type { Page } from '../../infrastructure/http/page.js';
import { AuditLogService } from './audit-log.service.js';
import { type AuditEntryView, auditPageSchema, type AuditQuery, auditQuerySchema } from './auth.schemas.js';

@ApiTags('Audit')
@Controller('v1')
export class AuditController {
  constructor(private readonly auditLog: AuditLogService) {}

  @Get('tenants/:tenant/audit')
  @Operation({
    id: 'listAuditEntries',
    summary: 'List who changed what',
    description: '`portal-link.created` is listed only when `action` or `resourceId` asks for it.',
    access: 'read',
    returns: auditPageSchema,
  })
  list(
    @InTenant() tenant: TenantScope,
    @QueryString(auditQuerySchema) query: AuditQuery,
    @Caller() caller: Principal,
  ): Promise<Page<AuditEntryView>> {
    return this.auditLog.list(tenant, query, caller);
  }

  @Get('audit')
  @Operation({
    id: 'listAllAuditEntries',
    summary: 'List who changed what, across tenants',
    description: 'Includes what belongs to no tenant: the catalog, formats, keys that span tenants, deleted tenants.',
    access: 'admin',
    returns: auditPageSchema,
  })
  listAll(@QueryString(auditQuerySchema) query: AuditQuery): Promise<Page<AuditEntryView>> {
    return this.auditLog.listAll(query);
  }
}
