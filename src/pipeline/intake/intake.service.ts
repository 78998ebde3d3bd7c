import { Injectable } from '@nestjs/common';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import { notFound } from '../../core/problems/problem.js';
import { RateLimits } from '../../resources/tenants/rate-limits.service.js';
import { Admission } from './event-validator.service.js';
import { Committer } from './group-commit.service.js';
import { type Receipt, route } from './routed-publish.js';
import type { EventInput } from './parse-publish-request.js';
import { Routes, type TenantRoutes } from './routing-table-cache.service.js';

/** Checks, routes and stores the events of one publish request. */
@Injectable()
export class Intake {
  constructor(
    private readonly admission: Admission,
    private readonly routes: Routes,
    private readonly rateLimits: RateLimits,
    private readonly committer: Committer,
    private readonly metrics: Metrics,
  ) {}

  async publish(tenant: TenantScope, inputs: EventInput[], traceparent: string | undefined): Promise<Receipt[]> {
    let routes = this.routes.cached(tenant.id);
    // A refusal never reaches the commit, so it could go on under a limit that has since been lifted.
    if (!routes || routes.publishRateLimit) routes = await this.currentRoutes(tenant);
    await this.admission.check(inputs);
    for (let counted = false; ; routes = await this.currentRoutes(tenant)) {
      if (routes.publishRateLimit && !counted) {
        await this.rateLimits.takePublish(tenant.id, routes.publishRateLimit, inputs.length);
        counted = true;
      }
      const receipts = await this.committer.commit(route(routes, inputs, traceparent));
      if (receipts === 'stale') continue;
      const duplicates = receipts.filter(({ duplicate }) => duplicate).length;
      if (duplicates > 0) this.metrics.eventsPublished.inc({ result: 'duplicate' }, duplicates);
      return receipts;
    }
  }

  private async currentRoutes({ id }: TenantScope): Promise<TenantRoutes> {
    const routes = await this.routes.read(id);
    if (!routes) throw notFound('tenant', id, 'Create it with PUT /v1/tenants/{tenant}, or use "default".');
    return routes;
  }
}
