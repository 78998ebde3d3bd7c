import { Injectable } from '@nestjs/common';
import { formatDuration } from '../../core/time/duration.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { scanOf, toPage } from '../../infrastructure/http/page.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { WhereClause } from '../history/where-clause.js';
import { backlogsOf, NO_BACKLOG, systemBacklog } from './backlog.js';
import { systemBucketTotals, bucketTotalsOf, type BucketTotals, totalsOf } from './bucket-totals.js';
import { deliveryCountsOf } from './delivery-counts.js';
import { exhaustedOf } from './exhausted.js';
import { type BucketCounts, type Period, periodOf, type PeriodQuery } from './period.js';
import type {
  Backlog,
  Chart,
  DeliveryCounts,
  DeliveryCountsQuery,
  SubscriptionStats,
  SystemStats,
  TenantStats,
  TenantStatsQuery,
} from './stats.schemas.js';
import { statusCounts } from './status-counts.js';

// A chart may show a day by the minute. A sparkline has a few dozen points, and there may be a thousand sparklines.
const CHART: BucketCounts = { usual: 100, most: 1500 };
const SPARKLINE: BucketCounts = { usual: 31, most: 100 };
// A day of every subscription is quick to read only by the hour.
const OVERVIEW: BucketCounts = { ...CHART, usual: 72 };

const iso = (time: number): string => new Date(time).toISOString();

@Injectable()
export class StatsService {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly subscriptions: SubscriptionsService,
  ) {}

  async ofSubscription(tenant: TenantScope, subscriptionId: string, query: PeriodQuery): Promise<SubscriptionStats> {
    const { id } = await this.subscriptions.find(tenant, subscriptionId);
    const period = periodOf(query, this.clock.now(), CHART);
    const [[bucketTotals = []], [backlog = NO_BACKLOG]] = await Promise.all([
      bucketTotalsOf(this.database, [id], period),
      backlogsOf(this.database, [id], this.clock.now()),
    ]);
    return { ...chartOf(period, bucketTotals, backlog), exhausted: await exhaustedOf(this.database, id) };
  }

  async deliveryCounts(
    tenant: TenantScope,
    subscriptionId: string,
    query: DeliveryCountsQuery,
  ): Promise<DeliveryCounts> {
    const { id } = await this.subscriptions.find(tenant, subscriptionId);
    return deliveryCountsOf(this.database, id, query);
  }

  async ofTenant(tenant: TenantScope, query: TenantStatsQuery): Promise<TenantStats> {
    const period = periodOf(query, this.clock.now(), SPARKLINE);
    const scan = scanOf(query);
    const where = new WhereClause('tenant_id = $1').add('deleted_at IS NULL').past('id', scan);
    const rows = await tenant.run<{ id: string }>(
      this.database,
      `SELECT id FROM hooklane.subscriptions WHERE ${where.sql} ORDER BY id ${scan.direction} LIMIT ${where.parameter(scan.take)}`,
      where.values,
    );
    const idOf = ({ id }: { id: string }): string => id;
    const { data: ids, ...cursors } = toPage(rows, query, idOf, idOf);
    const [allBucketTotals, backlogs] = await Promise.all([
      bucketTotalsOf(this.database, ids, period),
      backlogsOf(this.database, ids, this.clock.now()),
    ]);
    const data = ids.map((subscriptionId, index) => {
      const bucketTotals = allBucketTotals[index] ?? [];
      const series = {
        succeeded: bucketTotals.map((each) => each.succeeded),
        failed: bucketTotals.map((each) => each.failed),
      };
      return { subscriptionId, totals: totalsOf(bucketTotals), backlog: backlogs[index] ?? NO_BACKLOG, series };
    });
    return { ...presentPeriod(period), data, ...cursors };
  }

  async ofSystem(query: PeriodQuery): Promise<SystemStats> {
    const period = periodOf(query, this.clock.now(), OVERVIEW);
    const [bucketTotals, backlog, subscriptions] = await Promise.all([
      systemBucketTotals(this.database, period),
      systemBacklog(this.database, this.clock.now()),
      statusCounts(this.database),
    ]);
    return { subscriptions, ...chartOf(period, bucketTotals, backlog) };
  }
}

function presentPeriod({ since, until, bucketMs }: Period): Pick<TenantStats, 'since' | 'until' | 'bucket'> {
  return { since: iso(since), until: iso(until), bucket: formatDuration(bucketMs) };
}

function chartOf(period: Period, bucketTotals: BucketTotals[], backlog: Backlog): Chart {
  const buckets = period.starts.map((start, at) => ({
    start: iso(start),
    ...totalsOf(bucketTotals.slice(at, at + 1)),
  }));
  return { ...presentPeriod(period), totals: totalsOf(bucketTotals), backlog, buckets };
}
