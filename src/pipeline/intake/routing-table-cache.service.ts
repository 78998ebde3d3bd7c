import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { type Route, Router } from '../../core/filters/router.js';
import { Coalescer } from '../../infrastructure/database/coalescer.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import type { Statement } from '../../infrastructure/database/sql.js';
import type { RateLimit } from '../../resources/tenants/tenant.entity.js';

export interface RoutingTable {
  tenantId: string;
  /** Intake's statement stores nothing for a tenant whose version has moved on. */
  version: string;
  publishRateLimit: RateLimit | null;
  router: Router<Route & { id: string }>;
  size: number;
}

type Row = Omit<RoutingTable, 'router' | 'size'> & { routes: (Route & { id: string })[] };

// A route takes some hundreds of bytes.
const MOST_ROUTES_CACHED = 200_000;
const TENANTS_PER_READ = 200;

// One statement, so that the version and the routes are of one moment.
const READ_ROUTES: Statement = {
  name: 'read-routes',
  text: `
    SELECT id AS "tenantId", routes_version AS version, publish_rate_limit AS "publishRateLimit", to_json(ARRAY(
      SELECT json_build_object('id', id, 'eventTypes', settings -> 'eventTypes', 'labels', settings -> 'labels',
                               'filter', settings -> 'filter')
      FROM hooklane.subscriptions WHERE tenant_id = tenants.id AND status <> 'archived' AND deleted_at IS NULL
    )) AS routes
    FROM hooklane.tenants WHERE id = ANY ($1) AND deleted_at IS NULL`,
};

/** Which subscriptions want what, for each tenant. What is cached may be stale, which the commit finds out. */
@Injectable()
export class RoutingTableCache {
  private readonly cache = new LRUCache<string, RoutingTable>({
    maxSize: MOST_ROUTES_CACHED,
    sizeCalculation: ({ size }) => size + 1,
  });
  private readonly reads = new Coalescer((tenantIds: string[]) => this.readSet(tenantIds), {
    weight: TENANTS_PER_READ,
  });

  constructor(private readonly pool: HotPool) {}

  cached(tenantId: string): RoutingTable | undefined {
    return this.cache.get(tenantId);
  }

  /** As they are now. Undefined if there is no such tenant. */
  async read(tenantId: string): Promise<RoutingTable | undefined> {
    return (await this.reads.add(tenantId)).get(tenantId);
  }

  private async readSet(tenantIds: string[]): Promise<Map<string, RoutingTable>> {
    const rows = await this.pool.run<Row>(READ_ROUTES, [tenantIds]);
    const found = new Map<string, RoutingTable>();
    for (const { routes, ...tenant } of rows) {
      const known = this.cache.get(tenant.tenantId);
      const isSame = known?.version === tenant.version;
      found.set(tenant.tenantId, isSame ? known : { ...tenant, router: new Router(routes), size: routes.length });
    }
    // Setting undefined removes a tenant that is gone.
    for (const tenantId of tenantIds) this.cache.set(tenantId, found.get(tenantId));
    return found;
  }
}
