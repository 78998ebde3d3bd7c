import { Get } from '@nestjs/common';
import { z } from 'zod';
import { Problem } from '../../core/problems/problem.js';
import { days } from '../../core/time/duration.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { queryTimeSchema } from '../../operations/history/history.schemas.js';
import { StatsService } from '../../operations/stats/stats.service.js';
import { SvixQuery } from '../http/input.js';
import { ENDPOINT, SvixController, SvixRoute } from '../http/route.decorator.js';
import { type EndpointTarget, Target } from './endpoint-target.decorator.js';

const LONGEST_PERIOD = days(28);

const periodSchema = z.object({ since: queryTimeSchema.optional(), until: queryTimeSchema.optional() });
type PeriodQuery = z.output<typeof periodSchema>;

@SvixController(ENDPOINT)
export class StatsController {
  constructor(
    private readonly stats: StatsService,
    private readonly clock: Clock,
  ) {}

  /** Counts messages, by what has become of each. */
  @Get('stats')
  @SvixRoute('read')
  async ofMessages(
    @Target() { tenant, id }: EndpointTarget,
    @SvixQuery(periodSchema) query: PeriodQuery,
  ): Promise<Record<'success' | 'pending' | 'sending' | 'fail' | 'canceled', number>> {
    const counts = await this.stats.deliveryCounts(tenant, id, this.periodOf(query));
    const { succeeded, pending, retrying, failed, expired, skipped } = counts;
    return { success: succeeded, pending, sending: retrying, fail: failed + expired, canceled: skipped };
  }

  @Get('attempt-stats')
  @SvixRoute('read')
  async ofAttempts(
    @Target() { tenant, id }: EndpointTarget,
    @SvixQuery(periodSchema) query: PeriodQuery,
  ): Promise<Record<'success' | 'fail' | 'canceled', number>> {
    const { totals } = await this.stats.ofSubscription(tenant, id, this.periodOf(query));
    // A delivery that is skipped makes no attempt.
    return { success: totals.succeeded, fail: totals.failed, canceled: 0 };
  }

  private periodOf({ since, until }: PeriodQuery): PeriodQuery {
    const end = until ?? this.clock.now();
    if (since === undefined || end - since <= LONGEST_PERIOD) return { since: since ?? end - LONGEST_PERIOD, until };
    throw new Problem(400, 'invalid_range', 'since and until may be at most 28 days apart.');
  }
}
