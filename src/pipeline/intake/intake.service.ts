import { Injectable } from '@nestjs/common';
import { notFound } from '../../core/problems/problem.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import { RateLimitsService } from '../../resources/tenants/rate-limits.service.js';
import { EventValidator } from './event-validator.service.js';
import { GroupCommitter } from './group-commit.service.js';
import type { EventInput } from './parse-publish-request.js';
import { type PublishReceipt, routePublish } from './routed-publish.js';
import { RoutingTableCache, type RoutingTable } from './routing-table-cache.service.js';

/** Checks, routes and stores the events of one publish request. */
@Injectable()
export class IntakeService {
  constructor(
    private readonly validator: EventValidator,
    private readonly routingTables: RoutingTableCache,
    private readonly rateLimits: RateLimitsService,
    private readonly committer: GroupCommitter,
    private readonly metrics: Metrics,
  ) {}

  async publish(tenant: TenantScope, inputs: EventInput[], traceparent: string | undefined): Promise<PublishReceipt[]> {
    let routes = this.routingTables.cached(tenant.id);
    // A refusal never reaches the commit, so it could go on under a limit that has since been lifted.
    if (!routes || routes.publishRateLimit) routes = await this.currentRoutes(tenant);
    await this.validator.check(inputs);
    for (let counted = false; ; routes = await this.currentRoutes(tenant)) {
      if (routes.publishRateLimit && !counted) {
        await this.rateLimits.takePublish(tenant.id, routes.publishRateLimit, inputs.length);
        counted = true;
      }
      const receipts = await this.committer.commit(routePublish(routes, inputs, traceparent));
      if (receipts === 'stale') continue;
      const duplicates = receipts.filter(({ duplicate }) => duplicate).length;
      if (duplicates > 0) this.metrics.eventsPublished.inc({ result: 'duplicate' }, duplicates);
      return receipts;
    }
  }

  private async currentRoutes({ id }: TenantScope): Promise<RoutingTable> {
    const routes = await this.routingTables.read(id);
    if (!routes) throw notFound('tenant', id, 'Create it with PUT /v1/tenants/{tenant}, or use "default".');
    return routes;
  }
}
