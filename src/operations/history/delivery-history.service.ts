import { Injectable } from '@nestjs/common';
import { notFound } from '../../core/problems/problem.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { type Page, scanOf, toPage } from '../../infrastructure/http/page.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { boundScan, MOST_EVENTS_LOOKED_UP, MOST_ROWS_READ } from './bounded-scan.js';
import {
  deliveriesInTenant,
  deliveriesOf,
  deliveriesWhere,
  PREVIEW,
  STARTED,
  STATE,
  statusIn,
  withLastAttempt,
} from './deliveries.sql.js';
import { type DeliveryRow, type DeliveryView, presentDelivery } from './delivery-view.js';
import { eventCondition, eventMatches, fewEventsMatching } from './event-filter.js';
import { fromEach } from './from-each.js';
import type { DeliveryQuery } from './history.schemas.js';
import { WhereClause } from './where-clause.js';

// With more retrying than this, reading the pending deliveries in order soon fills a page.
const FEW_RETRYING = 10_000;

const inRange = (owner: string, query: DeliveryQuery): WhereClause =>
  new WhereClause(owner).receivedWithin('event_id', query).past('event_id', scanOf(query));

@Injectable()
export class DeliveryHistoryService {
  constructor(
    private readonly database: Database,
    private readonly subscriptions: SubscriptionsService,
  ) {}

  async list(tenant: TenantScope, subscriptionId: string, query: DeliveryQuery): Promise<Page<DeliveryView>> {
    const { id } = await this.subscriptions.find(tenant, subscriptionId);
    const { status, state, type, typeContains, label } = query;
    const scan = scanOf(query);
    const run = <Row>(text: string, values: unknown[]): Promise<Row[]> => this.database.run(text, [id, ...values]);
    const where = inRange('subscription_id = $1', query)
      .compare('status', '=', status)
      .compare('status', '=', state && statusIn(state));

    const candidates = await this.fewCandidates(tenant, id, query);
    let stoppedAt: string | undefined;
    if (candidates) {
      where.among('event_id', candidates);
    } else if (label ?? typeContains ?? (state && statusIn(state) === 'pending')) {
      const most = label ? MOST_EVENTS_LOOKED_UP : MOST_ROWS_READ;
      stoppedAt = await boundScan(run, where, scan, { sources: deliveriesOf('$1'), key: 'event_id', most });
    }
    where.add(eventCondition(where, { type, typeContains }));
    if (state && statusIn(state) === 'pending') where.compare(STATE, '=', state);
    if (label) where.add(eventMatches(where, tenant, 'event_id', { label }));

    const page = fromEach(
      deliveriesOf('$1'),
      '*',
      where.sql,
      `ORDER BY event_id ${scan.direction} LIMIT ${where.parameter(scan.take)}`,
    );
    const preview =
      query.include &&
      `(SELECT ${PREVIEW} FROM hooklane.events WHERE tenant_id = ${where.parameter(tenant.id)} AND id = d.event_id) AS preview`;
    const rows = await run<DeliveryRow>(withLastAttempt(page, scan.direction, preview), where.values);
    return toPage(rows, query, ({ eventId }) => eventId, presentDelivery, stoppedAt);
  }

  async find(tenant: TenantScope, subscriptionId: string, eventId: string): Promise<DeliveryView> {
    const subscription = await this.subscriptions.find(tenant, subscriptionId);
    const [row] = await this.database.run<DeliveryRow>(withLastAttempt(deliveriesWhere('$1', 'event_id = $2')), [
      subscription.id,
      eventId,
    ]);
    if (!row) throw notFound('delivery of', eventId, 'Check the id, and that the event matches this subscription.');
    return presentDelivery(row);
  }

  /** The newest subscription's first. */
  async ofEvent(tenant: TenantScope, eventId: string): Promise<DeliveryView[]> {
    const text = withLastAttempt(deliveriesInTenant('event_id = $2'));
    return (await tenant.run<DeliveryRow>(this.database, text, [eventId])).map(presentDelivery);
  }

  /** The events whose deliveries may match, if an index shows that they are few. */
  private async fewCandidates(tenant: TenantScope, id: string, query: DeliveryQuery): Promise<string[] | undefined> {
    if (query.state === 'retrying') {
      const where = inRange('subscription_id = $1', query);
      const started = await this.database.run<{ id: string }>(
        `SELECT event_id AS id FROM ${STARTED} WHERE ${where.sql} LIMIT ${FEW_RETRYING}`,
        [id, ...where.values],
      );
      if (started.length < FEW_RETRYING) return started.map((row) => row.id);
    }
    return fewEventsMatching(this.database, tenant, id, inRange('tenant_id = $1', query), query);
  }
}
