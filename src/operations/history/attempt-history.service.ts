import { Injectable } from '@nestjs/common';
import { firstIdAt } from '../../core/ids/id.js';
import { notFound } from '../../core/problems/problem.js';
import { minutes, seconds } from '../../core/time/duration.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { toMs } from '../../infrastructure/database/sql.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { type Page, scanOf, toPage } from '../../infrastructure/http/page.js';
import type { Attempt } from '../../pipeline/sending/attempt.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import type { Feed } from '../streams/feed.js';
import { type AttemptView, presentAttempt } from './attempt-view.js';
import type { AttemptQuery } from './history.schemas.js';
import { WhereClause } from './where-clause.js';

// An id holds the time at which its attempt ended: within the longest timeout of its start, with room to spare, and
// before the start only by a correction of the clock.
const LATEST_END = minutes(2);
const EARLIEST_END = -seconds(1);

type JsonColumn = 'error' | 'request' | 'response';
type AttemptRow = Omit<Attempt, JsonColumn> & Record<JsonColumn, string | null>;

const ofSubscription = (): WhereClause => new WhereClause('subscription_id = $1');

@Injectable()
export class AttemptHistoryService {
  constructor(
    private readonly database: Database,
    private readonly subscriptions: SubscriptionsService,
  ) {}

  async list(
    tenant: TenantScope,
    subscriptionId: string,
    query: AttemptQuery,
    caller: Principal,
  ): Promise<Page<AttemptView>> {
    const { since, until, outcome, eventId } = query;
    const scan = scanOf(query);
    const subscription = await this.subscriptions.find(tenant, subscriptionId);
    const where = ofSubscription().past('id', scan);
    if (outcome) where.add(outcome === 'succeeded' ? 'succeeded' : 'NOT succeeded');
    if (eventId !== undefined) where.among('id', await this.idsFor(subscription.id, eventId));
    if (since !== undefined) {
      where.compare('started_at', '>=', new Date(since)).compare('id', '>=', firstIdAt('att', since + EARLIEST_END));
    }
    if (until !== undefined) {
      where.compare('started_at', '<', new Date(until)).compare('id', '<', firstIdAt('att', until + LATEST_END));
    }
    const attempts = await this.read(subscription.id, where, scan.take, scan.direction);
    const present = (attempt: Attempt): AttemptView => presentAttempt(attempt, caller);
    return toPage(attempts, query, ({ id }) => id, present);
  }

  async find(tenant: TenantScope, subscriptionId: string, id: string, caller: Principal): Promise<AttemptView> {
    const subscription = await this.subscriptions.find(tenant, subscriptionId);
    const [attempt] = await this.read(subscription.id, ofSubscription().compare('id', '=', id), 1);
    if (!attempt) throw notFound('attempt', id, 'Check the id and the subscription.');
    return presentAttempt(attempt, caller);
  }

  async feed(tenant: TenantScope, subscriptionId: string, caller: Principal): Promise<Feed> {
    const subscription = await this.subscriptions.find(tenant, subscriptionId);
    return {
      prefix: 'att',
      table: 'attempts',
      size: `coalesce(octet_length(request), 0) + coalesce(octet_length(response), 0) + octet_length(event_ids::text)`,
      conditions: ofSubscription,
      run: (text, values) => this.database.run(text, [subscription.id, ...values]),
      checkOwner: async () => {
        await this.subscriptions.find(tenant, subscription.id);
      },
      load: async (ids) => {
        const attempts = await this.read(subscription.id, ofSubscription().among('id', ids), ids.length);
        return attempts.map((attempt) => presentAttempt(attempt, caller));
      },
    };
  }

  /** The delivery lists its attempts, which spares an index over every attempt's events. */
  private async idsFor(subscriptionId: string, eventId: string): Promise<string[]> {
    const [delivery] = await this.database.run<{ ids: string[] | null }>(
      `SELECT attempt_ids AS ids FROM hooklane.pending WHERE subscription_id = $1 AND event_id = $2
       UNION ALL
       SELECT attempt_ids FROM hooklane.deliveries WHERE subscription_id = $1 AND event_id = $2`,
      [subscriptionId, eventId],
    );
    return delivery?.ids ?? [];
  }

  private async read(
    subscriptionId: string,
    where: WhereClause,
    limit: number,
    direction = 'DESC',
  ): Promise<Attempt[]> {
    const rows = await this.database.run<AttemptRow>(
      `SELECT id, subscription_id AS "subscriptionId", event_ids AS "eventIds", batch_id AS "batchId", number,
              ${toMs('started_at')} AS "startedAt", duration_ms AS "durationMs", succeeded, status_code AS "statusCode",
              error, request, response, test, ${toMs('next_attempt_at')} AS "nextAttemptAt"
       FROM hooklane.attempts WHERE ${where.sql} ORDER BY id ${direction} LIMIT ${where.parameter(limit)}`,
      [subscriptionId, ...where.values],
    );
    return rows.map((row) => ({
      ...row,
      error: JSON.parse(row.error ?? 'null') as Attempt['error'],
      request: JSON.parse(row.request ?? 'null') as Attempt['request'],
      response: JSON.parse(row.response ?? 'null') as Attempt['response'],
    }));
  }
}
