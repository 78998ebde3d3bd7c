import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { type Route, Router } from '../../core/filters/router.js';
import { FairCoalescer } from '../../infrastructure/database/fair-coalescer.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import type { Statement } from '../../infrastructure/database/sql.js';
import type { RateLimit } from '../../resources/tenants/tenant.entity.js';

export interface SubscriptionRoute extends Route {
  id: string;
  /** Changes whenever the subscription's row does. */
  revision: string;
  alias: string | null;
  externalId: string | null;
}

export interface RoutingTable {
  tenantId: string;
  alias: string | null;
  /** Intake's statement stores nothing for a tenant whose version has moved on. */
  version: string;
  publishRateLimit: RateLimit | null;
  /** A route that has not changed is the same object in the next version, and so keeps its compiled filter. */
  byId: ReadonlyMap<string, SubscriptionRoute>;
  router: Router<SubscriptionRoute>;
}

/** `routes` is null if the version is the one that is cached. */
type Row = Omit<RoutingTable, 'byId' | 'router'> & { routes: SubscriptionRoute[] | null };

// A route takes some hundreds of bytes, and so do this many characters of a filter once it is compiled.
const MOST_ROUTES_CACHED = 400_000;
const FILTER_CHARACTERS_PER_ROUTE = 8;
// However large a tenant's table is, it is cached, and leaves room for others.
const LARGEST_TABLE = MOST_ROUTES_CACHED / 8;
// A read of this many takes some tens of milliseconds.
const ROUTES_PER_READ = 2000;
const ROUTES_IF_UNKNOWN = 10;

// One statement, so that the version and the routes are of one moment.
const READ_ROUTES: Statement = {
  name: 'read-routes',
  text: `
    SELECT id AS "tenantId", alias, routes_version AS version, publish_rate_limit AS "publishRateLimit",
      CASE WHEN routes_version IS DISTINCT FROM ($2::jsonb ->> id)::bigint THEN to_json(ARRAY(
        SELECT json_build_object('id', id, 'revision', xmin::text, 'eventTypes', settings -> 'eventTypes',
                                 'labels', settings -> 'labels', 'filter', settings -> 'filter',
                                 'alias', alias, 'externalId', external_id)
        FROM hooklane.subscriptions WHERE tenant_id = tenants.id AND status <> 'archived' AND deleted_at IS NULL
      )) END AS routes
    FROM hooklane.tenants WHERE id = ANY ($1) AND deleted_at IS NULL`,
};

/** Which subscriptions want what, for each tenant. What is cached may be stale, which the commit finds out. */
@Injectable()
export class RoutingTableCache {
  private readonly cache = new LRUCache<string, RoutingTable>({ maxSize: MOST_ROUTES_CACHED, sizeCalculation: sizeOf });
  private readonly reads = new FairCoalescer((tenantIds: string[]) => this.readSet([...new Set(tenantIds)]), {
    weight: ROUTES_PER_READ,
    lightWeight: ROUTES_PER_READ / 10,
  });
  /** The read that a tenant's further callers can still join. */
  private readonly nextReads = new Map<string, Promise<Map<string, RoutingTable>>>();

  constructor(private readonly pool: HotPool) {}

  cached(tenantId: string): RoutingTable | undefined {
    return this.cache.get(tenantId);
  }

  /** As they are now. Undefined if there is no such tenant. */
  async read(tenantId: string): Promise<RoutingTable | undefined> {
    const weight = ROUTES_IF_UNKNOWN + (this.cache.peek(tenantId)?.byId.size ?? 0);
    const read = this.nextReads.get(tenantId) ?? this.reads.add(tenantId, tenantId, weight);
    this.nextReads.set(tenantId, read);
    return (await read).get(tenantId);
  }

  private async readSet(tenantIds: string[]): Promise<Map<string, RoutingTable>> {
    for (const tenantId of tenantIds) this.nextReads.delete(tenantId);
    const known = new Map(tenantIds.map((tenantId) => [tenantId, this.cache.get(tenantId)]));
    const versions = Object.fromEntries([...known].map(([tenantId, table]) => [tenantId, table?.version]));
    const rows = await this.pool.run<Row>(READ_ROUTES, [tenantIds, JSON.stringify(versions)]);
    const found = new Map(rows.map((row) => [row.tenantId, tableOf(row, known.get(row.tenantId))]));
    // Setting undefined removes a tenant that is gone.
    for (const tenantId of tenantIds) this.cache.set(tenantId, found.get(tenantId));
    return found;
  }
}

/** The routes that a tenant starts with. No commit accepts their version. */
export function emptyRoutes(tenantId: string): RoutingTable {
  return tableOf({ tenantId, alias: null, version: '0', publishRateLimit: null, routes: [] }, undefined);
}

function tableOf({ routes, ...tenant }: Row, known: RoutingTable | undefined): RoutingTable {
  if (known && !routes) return known;
  const current = (routes ?? []).map((route) => {
    const old = known?.byId.get(route.id);
    return old?.revision === route.revision ? old : route;
  });
  return { ...tenant, byId: new Map(current.map((route) => [route.id, route])), router: new Router(current) };
}

function sizeOf({ byId }: RoutingTable): number {
  let size = 1;
  for (const { filter } of byId.values()) size += 1 + Math.ceil((filter?.length ?? 0) / FILTER_CHARACTERS_PER_ROUTE);
  return Math.min(size, LARGEST_TABLE);
}
