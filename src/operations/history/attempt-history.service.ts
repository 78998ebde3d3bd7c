import { Injectable } from '@nestjs/common';
import { notFound } from '../../core/problems/problem.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { type Page, scanOf, toPage } from '../../infrastructure/http/page.js';
import { eventIdOf } from '../../pipeline/intake/external-ids.js';
import type { Attempt } from '../../pipeline/sending/attempt.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import type { Feed } from '../streams/feed.js';
import { type AttemptView, presentAttempt } from './attempt-view.js';
import {
  addIndexedFilters,
  addOtherFilters,
  ATTEMPT_COLUMNS,
  attemptOf,
  type AttemptRow,
  attemptsOf,
} from './attempts.sql.js';
import { boundScan, MOST_EVENTS_LOOKED_UP, MOST_ROWS_READ } from './bounded-scan.js';
import { deliveriesWhere } from './deliveries.sql.js';
import { eventMatches, fewEventsMatching } from './event-filter.js';
import { fromEach } from './from-each.js';
import type { AttemptQuery } from './history.schemas.js';
import { WhereClause } from './where-clause.js';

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
    const { id } = await this.subscriptions.find(tenant, subscriptionId);
    const { eventId, type, label, statusClass, trigger, until } = query;
    const scan = scanOf(query);
    const where = ofSubscription().past('id', scan);
    addIndexedFilters(where, query);

    const ofTenant = new WhereClause('tenant_id = $1').receivedWithin('event_id', { until });
    const eventIds =
      eventId === undefined
        ? await fewEventsMatching(this.database, tenant, id, ofTenant, query)
        : [await eventIdOf(this.database, tenant, eventId)];
    const asksOfEvents = Boolean(type ?? label);
    let stoppedAt: string | undefined;
    if (eventIds) {
      where.among('id', await this.idsFor(id, eventIds));
    } else if (asksOfEvents || statusClass || trigger) {
      const work = asksOfEvents
        ? { most: MOST_EVENTS_LOOKED_UP, weight: 'cardinality(event_ids)' }
        : { most: MOST_ROWS_READ };
      const bound = { sources: attemptsOf('$1'), key: 'id', ...work };
      stoppedAt = await boundScan((text, values) => this.database.run(text, [id, ...values]), where, scan, bound);
    }
    addOtherFilters(where, query);
    if (asksOfEvents) {
      const matches = eventMatches(where, tenant, 'member.id', { type, label });
      where.add(`EXISTS (SELECT FROM unnest(event_ids) AS member (id) WHERE ${matches} OFFSET 0)`);
    }

    const attempts = await this.read(id, where, scan.take, scan.direction);
    const present = (attempt: Attempt): AttemptView => presentAttempt(attempt, caller);
    return toPage(attempts, query, (attempt) => attempt.id, present, stoppedAt);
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
      sources: attemptsOf('$1'),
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
  private async idsFor(subscriptionId: string, eventIds: string[]): Promise<string[]> {
    const rows = await this.database.run<{ id: string }>(
      `SELECT DISTINCT unnest(attempt_ids) AS id FROM (${deliveriesWhere('$1', 'event_id = ANY($2)')}) d`,
      [subscriptionId, eventIds],
    );
    return rows.map(({ id }) => id);
  }

  private async read(
    subscriptionId: string,
    where: WhereClause,
    limit: number,
    direction = 'DESC',
  ): Promise<Attempt[]> {
    const rows = await this.database.run<AttemptRow>(
      fromEach(
        attemptsOf('$1'),
        ATTEMPT_COLUMNS,
        where.sql,
        `ORDER BY id ${direction} LIMIT ${where.parameter(limit)}`,
      ),
      [subscriptionId, ...where.values],
    );
    return rows.map(attemptOf);
  }
}
