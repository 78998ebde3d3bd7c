import { Injectable } from '@nestjs/common';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { toPage } from '../../infrastructure/http/page.js';
import { Subscriptions } from '../../resources/subscriptions/subscriptions.service.js';
import { formatDuration } from '../../core/time/duration.js';
import { Conditions } from '../history/where-clause.js';
import { backlogsOf, NO_BACKLOG, systemBacklog } from './backlog.js';
import { type BucketCounts, type Period, periodOf, type PeriodQuery } from './period.js';
import type { Backlog, SubscriptionStats, SystemStats, TenantStats, TenantStatsQuery } from './stats.schemas.js';
import { statusCounts } from './status-counts.js';
import { systemTallies, talliesOf, type Tally, totalsOf } from './bucket-totals.js';

// A chart may show a day by the minute. A sparkline has a few dozen points, and there may be a thousand sparklines.
const CHART: BucketCounts = { usual: 100, most: 1500 };
const SPARKLINE: BucketCounts = { usual: 31, most: 100 };
// A day of every subscription is quick to read only by the hour.
const OVERVIEW: BucketCounts = { ...CHART, usual: 72 };

const iso = (time: number): string => new Date(time).toISOString();

@Injectable()
export class Stats {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly subscriptions: Subscriptions,
  ) {}

  async ofSubscription(tenant: TenantScope, subscriptionId: string, query: PeriodQuery): Promise<SubscriptionStats> {
    const { id } = await this.subscriptions.find(tenant, subscriptionId);
    const period = periodOf(query, this.clock.now(), CHART);
    const [[tallies = []], [backlog = NO_BACKLOG]] = await Promise.all([
      talliesOf(this.database, [id], period),
      backlogsOf(this.database, [id], this.clock.now()),
    ]);
    return chartOf(period, tallies, backlog);
  }

  async ofTenant(tenant: TenantScope, query: TenantStatsQuery): Promise<TenantStats> {
    const period = periodOf(query, this.clock.now(), SPARKLINE);
    const where = new Conditions('tenant_id = $1').add('deleted_at IS NULL').compare('id', '<', query.cursor);
    const rows = await tenant.run<{ id: string }>(
      this.database,
      `SELECT id FROM hooklane.subscriptions WHERE ${where.sql} ORDER BY id DESC LIMIT ${where.parameter(query.limit + 1)}`,
      where.values,
    );
    const idOf = ({ id }: { id: string }): string => id;
    const { data: ids, nextCursor } = toPage(rows, query.limit, idOf, idOf);
    const [allTallies, backlogs] = await Promise.all([
      talliesOf(this.database, ids, period),
      backlogsOf(this.database, ids, this.clock.now()),
    ]);
    const data = ids.map((subscriptionId, index) => {
      const tallies = allTallies[index] ?? [];
      const series = { succeeded: tallies.map((each) => each.succeeded), failed: tallies.map((each) => each.failed) };
      return { subscriptionId, totals: totalsOf(tallies), backlog: backlogs[index] ?? NO_BACKLOG, series };
    });
    return { ...presentPeriod(period), data, nextCursor };
  }

  async ofSystem(query: PeriodQuery): Promise<SystemStats> {
    const period = periodOf(query, this.clock.now(), OVERVIEW);
    const [tallies, backlog, subscriptions] = await Promise.all([
      systemTallies(this.database, period),
      systemBacklog(this.database, this.clock.now()),
      statusCounts(this.database),
    ]);
    return { subscriptions, ...chartOf(period, tallies, backlog) };
  }
}

function presentPeriod({ since, until, bucketMs }: Period): Pick<TenantStats, 'since' | 'until' | 'bucket'> {
  return { since: iso(since), until: iso(until), bucket: formatDuration(bucketMs) };
}

function chartOf(period: Period, tallies: Tally[], backlog: Backlog): SubscriptionStats {
  const buckets = period.starts.map((start, at) => ({ start: iso(start), ...totalsOf(tallies.slice(at, at + 1)) }));
  return { ...presentPeriod(period), totals: totalsOf(tallies), backlog, buckets };
}
