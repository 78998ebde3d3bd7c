import { Controller, Get, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { InTenant } from '../../infrastructure/http/caller.decorator.js';
import { QueryString } from '../../infrastructure/http/input.decorator.js';
import { Operation } from '../../infrastructure/http/operation.decorator.js';
import type { PeriodQuery } from './period.js';
import {
  type DeliveryCounts,
  type DeliveryCountsQuery,
  deliveryCountsQuerySchema,
  deliveryCountsSchema,
  statsQuerySchema,
  type SubscriptionStats,
  subscriptionStatsSchema,
  type SystemStats,
  systemStatsSchema,
  type TenantStats,
  type TenantStatsQuery,
  tenantStatsQuerySchema,
  tenantStatsSchema,
} from './stats.schemas.js';
import { StatsService } from './stats.service.js';

@ApiTags('Stats')
@Controller('v1')
export class StatsController {
  constructor(private readonly stats: StatsService) {}

  @Get('tenants/:tenant/subscriptions/:id/stats')
  @Operation({
    id: 'getSubscriptionStats',
    summary: "Read a subscription's outcomes, latency and backlog",
    access: 'read',
    returns: subscriptionStatsSchema,
  })
  ofSubscription(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @QueryString(statsQuerySchema) query: PeriodQuery,
  ): Promise<SubscriptionStats> {
    return this.stats.ofSubscription(tenant, id, query);
  }

  @Get('tenants/:tenant/subscriptions/:id/delivery-counts')
  @Operation({
    id: 'countDeliveries',
    summary: "Count a subscription's deliveries by state",
    description: 'Each count is the length of the list of deliveries with that `state` and the same filters.',
    access: 'read',
    returns: deliveryCountsSchema,
  })
  deliveryCounts(
    @InTenant() tenant: TenantScope,
    @Param('id') id: string,
    @QueryString(deliveryCountsQuerySchema) query: DeliveryCountsQuery,
  ): Promise<DeliveryCounts> {
    return this.stats.deliveryCounts(tenant, id, query);
  }

  @Get('tenants/:tenant/stats')
  @Operation({
    id: 'getTenantStats',
    summary: "Read a summary of each of a tenant's subscriptions",
    access: 'read',
    returns: tenantStatsSchema,
  })
  ofTenant(
    @InTenant() tenant: TenantScope,
    @QueryString(tenantStatsQuerySchema) query: TenantStatsQuery,
  ): Promise<TenantStats> {
    return this.stats.ofTenant(tenant, query);
  }

  @Get('stats')
  @Operation({
    id: 'getSystemStats',
    summary: 'Read throughput, backlog and statuses over all tenants',
    access: 'admin',
    returns: systemStatsSchema,
  })
  ofSystem(@QueryString(statsQuerySchema) query: PeriodQuery): Promise<SystemStats> {
    return this.stats.ofSystem(query);
  }
}
