import { Injectable } from '@nestjs/common';
import { notFound } from '../../core/problems/problem.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { type Page, scanOf, toPage } from '../../infrastructure/http/page.js';
import type { Attempt } from '../../pipeline/sending/attempt.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { type AttemptView, presentAttempt } from './attempt-view.js';
import {
  addIndexedFilters,
  addOtherFilters,
  ATTEMPT_COLUMNS,
  attemptOf,
  type AttemptRow,
  attemptsOf,
} from './attempts.sql.js';
import { deliveriesInTenant } from './deliveries.sql.js';
import { EventHistoryService } from './event-history.service.js';
import { fromEach } from './from-each.js';
import type { EventAttemptQuery } from './history.schemas.js';
import { WhereClause } from './where-clause.js';

/** An event's attempts across subscriptions. Each of its deliveries lists its own, those of its batches too. */
@Injectable()
export class EventAttemptsService {
  constructor(
    private readonly database: Database,
    private readonly subscriptions: SubscriptionsService,
    private readonly events: EventHistoryService,
  ) {}

  async list(
    tenant: TenantScope,
    event: string,
    query: EventAttemptQuery,
    caller: Principal,
  ): Promise<Page<AttemptView>> {
    const scan = scanOf(query);
    const where = new WhereClause('true').past('id', scan);
    if (query.subscriptionId !== undefined) {
      where.compare('subscription_id', '=', (await this.subscriptions.find(tenant, query.subscriptionId)).id);
    }
    addIndexedFilters(where, query);
    addOtherFilters(where, query);
    const attempts = await this.read(tenant, event, where, scan.take, scan.direction);
    const present = (attempt: Attempt): AttemptView => presentAttempt(attempt, caller);
    return toPage(attempts, query, ({ id }) => id, present);
  }

  async find(tenant: TenantScope, event: string, id: string, caller: Principal): Promise<AttemptView> {
    const [attempt] = await this.read(tenant, event, new WhereClause('true').compare('id', '=', id), 1);
    if (!attempt) throw notFound('attempt', id, 'Check the id and the event.');
    return presentAttempt(attempt, caller);
  }

  private async read(
    tenant: TenantScope,
    event: string,
    where: WhereClause,
    limit: number,
    direction = 'DESC',
  ): Promise<Attempt[]> {
    const eventId = where.parameter(await this.events.idOf(tenant, event));
    const isListed = `subscription_id = owner AND id = listed_id AND ${where.sql}`;
    // The ids are sorted first, so that only a page of attempts is read.
    const rows = await tenant.run<AttemptRow>(
      this.database,
      `SELECT attempt.* FROM (
         SELECT subscription_id AS owner, unnest(attempt_ids) AS listed_id
         FROM (${deliveriesInTenant(`event_id = ${eventId}`)}) d ORDER BY 2 ${direction} OFFSET 0
       ) listed, LATERAL (${fromEach(attemptsOf('owner', eventId), ATTEMPT_COLUMNS, isListed, 'OFFSET 0')}) attempt
       ORDER BY listed_id ${direction} LIMIT ${where.parameter(limit)}`,
      where.values,
    );
    return rows.map(attemptOf);
  }
}
