import { Injectable } from '@nestjs/common';
import { notFound } from '../../core/problems/problem.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { type Page, scanOf, toPage } from '../../infrastructure/http/page.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { type DeliveryRow, type DeliveryView, presentDelivery } from './delivery-view.js';
import type { DeliveryQuery } from './history.schemas.js';
import { WhereClause } from './where-clause.js';

// Looking up this many deliveries one by one takes a few milliseconds.
const FEW_EVENTS = 2000;

const PENDING = `
  SELECT subscription_id, event_id, type, 'pending' AS status, NULL AS reason, attempts, attempt_ids, batch_id, due_at,
         NULL::timestamptz AS finished_at
  FROM hooklane.pending`;

const FINISHED = `
  SELECT subscription_id, event_id, type, status, reason, attempts, attempt_ids, NULL AS batch_id,
         NULL::timestamptz AS due_at, finished_at
  FROM hooklane.deliveries`;

/** Both tables are read in one statement, so a delivery that finishes meanwhile is seen exactly once. */
function newestOf(where: string, limit: string, direction = 'DESC'): string {
  const newest = `ORDER BY event_id ${direction} LIMIT ${limit}`;
  const halves = [PENDING, FINISHED].map((half) => `(SELECT * FROM (${half}) half WHERE ${where} ${newest})`);
  return `${halves.join(' UNION ALL ')} ${newest}`;
}

function withLastAttempt(deliveries: string, direction = 'DESC'): string {
  return `
    SELECT d.event_id AS "eventId", d.subscription_id AS "subscriptionId", d.type, d.status, d.reason, d.attempts,
           last.status_code AS "lastStatusCode", last.error AS "lastError",
           CASE d.status WHEN 'pending' THEN d.batch_id ELSE last.batch_id END AS "batchId",
           d.due_at AS "nextAttemptAt", d.finished_at AS "finishedAt"
    FROM (${deliveries}) d
    LEFT JOIN LATERAL (
      SELECT status_code, error, batch_id FROM hooklane.attempts
      WHERE subscription_id = d.subscription_id AND id = d.attempt_ids[cardinality(d.attempt_ids)] LIMIT 1
    ) last ON true
    ORDER BY d.event_id ${direction}, d.subscription_id DESC`;
}

function matching(owner: string, query: DeliveryQuery): WhereClause {
  return new WhereClause(owner)
    .receivedWithin('event_id', query)
    .past('event_id', scanOf(query))
    .typeMatches(query.type);
}

@Injectable()
export class DeliveryHistoryService {
  constructor(
    private readonly database: Database,
    private readonly subscriptions: SubscriptionsService,
  ) {}

  async list(tenant: TenantScope, subscriptionId: string, query: DeliveryQuery): Promise<Page<DeliveryView>> {
    const subscription = await this.subscriptions.find(tenant, subscriptionId);
    const where = matching('subscription_id = $1', query).compare('status', '=', query.status);
    const candidates = query.type && (await this.fewEventsMatching(tenant, subscription.id, query));
    if (candidates) where.among('event_id', candidates);
    const rows = await this.read(subscription.id, where, query.limit + 1, scanOf(query).direction);
    return toPage(rows, query, ({ eventId }) => eventId, presentDelivery);
  }

  async find(tenant: TenantScope, subscriptionId: string, eventId: string): Promise<DeliveryView> {
    const subscription = await this.subscriptions.find(tenant, subscriptionId);
    const where = new WhereClause('subscription_id = $1').compare('event_id', '=', eventId);
    const [row] = await this.read(subscription.id, where, 1);
    if (!row) throw notFound('delivery of', eventId, 'Check the id, and that the event matches this subscription.');
    return presentDelivery(row);
  }

  async ofEvent(tenant: TenantScope, eventId: string): Promise<DeliveryView[]> {
    const rows = await tenant.run<DeliveryRow>(
      this.database,
      withLastAttempt(`
        SELECT delivery.* FROM hooklane.subscriptions s,
          LATERAL (${newestOf('subscription_id = s.id AND event_id = $2', '1')}) delivery
        WHERE s.tenant_id = $1 AND s.deleted_at IS NULL`),
      [eventId],
    );
    return rows.map(presentDelivery);
  }

  /**
   * Deliveries have no index by type, which would slow delivery. A common type soon fills a page without one, and a
   * rare one is found here through its events. Undefined if it is common.
   */
  private async fewEventsMatching(
    tenant: TenantScope,
    subscriptionId: string,
    query: DeliveryQuery,
  ): Promise<string[] | undefined> {
    const where = matching('tenant_id = $1', query);
    // Deliveries can outlive their events, and those are searched directly.
    const rows = await tenant.run<{ id: string }>(
      this.database,
      `SELECT event_id AS id FROM (
         SELECT tenant_id, id AS event_id, type FROM hooklane.events
         UNION ALL
         SELECT $1::text COLLATE "C", event_id, type COLLATE "C" FROM hooklane.deliveries
         WHERE subscription_id = ${where.parameter(subscriptionId)}
           AND event_id < (SELECT coalesce(min(id), '~') FROM hooklane.events WHERE tenant_id = $1)
       ) known
       WHERE ${where.sql} LIMIT ${FEW_EVENTS}`,
      where.values,
    );
    return rows.length < FEW_EVENTS ? rows.map(({ id }) => id) : undefined;
  }

  private read(subscriptionId: string, where: WhereClause, limit: number, direction = 'DESC'): Promise<DeliveryRow[]> {
    const text = withLastAttempt(newestOf(where.sql, where.parameter(limit), direction), direction);
    return this.database.run<DeliveryRow>(text, [subscriptionId, ...where.values]);
  }
}
