import { Injectable } from '@nestjs/common';
import { invalidField } from '../../core/problems/problem.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import type { Actor } from '../../infrastructure/http/access.js';
import { tenantIdSchema } from '../../resources/tenants/tenants.schemas.js';
import { TenantsService } from '../../resources/tenants/tenants.service.js';
import { emptyRoutes, type RoutingTable } from './routing-table-cache.service.js';

const OUTBOX: Actor = { type: 'sql', id: 'hooklane.publish', name: 'hooklane.publish' };
const MOVE_ROWS =
  'UPDATE hooklane.outbox SET tenant_id = $2 WHERE tenant_id = $1 AND refused_because IS NULL AND create_tenant';

/** Creates the tenants that outbox rows ask for. */
@Injectable()
export class OutboxTenants {
  constructor(
    private readonly pool: HotPool,
    private readonly tenants: TenantsService,
  ) {}

  /** What a row is checked against before its tenant exists. Throws a Problem if no tenant can have the id. */
  routesBeforeCreation(tenantId: string): RoutingTable {
    const fault = tenantIdSchema.safeParse(tenantId).error?.issues[0];
    if (fault) throw invalidField('tenant', fault.message);
    return emptyRoutes(tenantId);
  }

  /** False while a deleted tenant holds the id. The rows wait, and the purge takes those from before the deletion. */
  async create(tenantId: string): Promise<boolean> {
    const deleted = await this.pool.run('SELECT FROM hooklane.tenants WHERE id = $1 AND deleted_at IS NOT NULL', [
      tenantId,
    ]);
    if (deleted.length > 0) return false;
    const { id } = await this.tenants.findOrCreate(tenantId, OUTBOX);
    // The name has become another tenant's alias since the rows were written.
    if (id !== tenantId) await this.pool.run(MOVE_ROWS, [tenantId, id]);
    return true;
  }
}
