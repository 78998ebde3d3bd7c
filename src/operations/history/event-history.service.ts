import { Injectable } from '@nestjs/common';
import { notFound } from '../../core/problems/problem.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { type Page, scanOf, toPage } from '../../infrastructure/http/page.js';
import { eventIdOf } from '../../pipeline/intake/external-ids.js';
import { Tenant } from '../../resources/tenants/tenant.entity.js';
import type { Feed } from '../streams/feed.js';
import { boundScan, MOST_ROWS_READ } from './bounded-scan.js';
import { deliveriesInTenant, PREVIEW, STATE } from './deliveries.sql.js';
import { DeliveryHistoryService } from './delivery-history.service.js';
import type { DeliveryState } from './delivery-view.js';
import { eventCondition } from './event-filter.js';
import type { EventSummary } from './event-summary.js';
import { type EventRow, type EventView, type EventWithDeliveries, presentEvent } from './event-view.js';
import type { EventQuery } from './history.schemas.js';
import { WhereClause } from './where-clause.js';

// A page ends with the event that takes it past this. A thousand of the largest would otherwise be 4 GiB.
const PAGE_BYTES = 4 * 1024 * 1024;

/** `data` is null for the events past the page's bytes, and is never read from disk for them. */
type BoundedRow = Omit<EventRow, 'data'> & { data: string | null };

type SummaryRow = Omit<EventSummary, 'receivedAt' | 'deliveries'> & { receivedAt: Date };

const noSuchEvent = (id: string): Error =>
  notFound('event', id, 'Check the id and the tenant. Events past the retention period are removed.');

const fits = (row: BoundedRow): row is EventRow => row.data !== null;

@Injectable()
export class EventHistoryService {
  constructor(
    private readonly database: Database,
    private readonly deliveries: DeliveryHistoryService,
  ) {}

  async list(tenant: TenantScope, query: EventQuery): Promise<Page<EventView>> {
    const scan = scanOf(query);
    const { where, stoppedAt } = await this.matching(tenant, query);
    const rows = await this.read(tenant, where, scan.direction, scan.take);
    const limit = Math.min(query.limit, rows.filter(fits).length);
    return toPage(rows as EventRow[], { ...query, limit }, ({ id }) => id, presentEvent, stoppedAt);
  }

  /** As `list`, with the start of each event's data and the states of its deliveries. */
  async listSummaries(tenant: TenantScope, query: EventQuery): Promise<Page<EventSummary>> {
    const { direction, take } = scanOf(query);
    const { where, stoppedAt } = await this.matching(tenant, query);
    const rows = await tenant.run<SummaryRow>(
      this.database,
      `SELECT id, type, external_id AS "externalId", received_at AS "receivedAt", ${PREVIEW} AS preview,
              CASE WHEN erased_at IS NULL THEN octet_length(data) ELSE 0 END AS bytes
       FROM (SELECT * FROM hooklane.events WHERE ${where.sql} ORDER BY id ${direction} LIMIT ${where.parameter(take)}) page
       ORDER BY id ${direction}`,
      where.values,
    );
    const counts = await tenant.run<{ id: string; state: DeliveryState; count: number }>(
      this.database,
      `SELECT event_id AS id, ${STATE} AS state, count(*)::int FROM (${deliveriesInTenant('event_id = ANY($2)')}) d GROUP BY 1, 2`,
      [rows.map(({ id }) => id)],
    );
    const present = (row: SummaryRow): EventSummary => ({
      ...row,
      receivedAt: row.receivedAt.toISOString(),
      deliveries: Object.fromEntries(
        counts.filter(({ id }) => id === row.id).map(({ state, count }) => [state, count]),
      ),
    });
    return toPage(rows, query, ({ id }) => id, present, stoppedAt);
  }

  async find(tenant: TenantScope, id: string): Promise<EventWithDeliveries> {
    const event = await this.get(tenant, id);
    return { ...event, deliveries: await this.deliveries.ofEvent(tenant, event.id) };
  }

  /** Without its deliveries. */
  async get(tenant: TenantScope, id: string): Promise<EventView> {
    const [event] = await this.getMany(tenant, [await eventIdOf(this.database, tenant, id)]);
    if (!event) throw noSuchEvent(id);
    return event;
  }

  /** Those that are kept, oldest first. It ends with the event that takes it past 4 MiB of data. */
  async getMany(tenant: TenantScope, ids: string[]): Promise<EventView[]> {
    const rows = await this.read(tenant, new WhereClause('tenant_id = $1').among('id', ids), 'ASC', ids.length);
    return rows.filter(fits).map(presentEvent);
  }

  /** As `get`, for a publish, which has no share of the connections. Undefined if the event is not kept. */
  async lookUp(tenant: TenantScope, id: string): Promise<EventView | undefined> {
    const where = new WhereClause('tenant_id = $1').compare('id', '=', id);
    const rows = await this.database.lookUp(tenant.id, ({ sql }) => this.read(tenant, where, 'ASC', 1, sql));
    return rows.filter(fits).map(presentEvent)[0];
  }

  /** The id of the event that a path names, which must exist. It reads none of the event's data. */
  async idOf(tenant: TenantScope, id: string): Promise<string> {
    const text = 'SELECT id FROM hooklane.events WHERE tenant_id = $1 AND id = $2';
    const [event] = await tenant.run<{ id: string }>(this.database, text, [await eventIdOf(this.database, tenant, id)]);
    if (!event) throw noSuchEvent(id);
    return event.id;
  }

  feed(tenant: TenantScope, types: string[] | undefined): Feed {
    return {
      prefix: 'evt',
      sources: ['hooklane.events'],
      size: 'octet_length(data) + coalesce(octet_length(labels::text), 0)',
      conditions: () => ofTypes(types),
      run: (text, values) => tenant.run(this.database, text, values),
      checkOwner: async () => {
        if (!(await this.database.manager.existsBy(Tenant, { id: tenant.id }))) throw notFound('tenant', tenant.id);
      },
      load: async (ids) => {
        const rows = await this.read(tenant, ofTypes(types).among('id', ids), 'ASC', ids.length);
        return rows.filter(fits).map(presentEvent);
      },
    };
  }

  private async matching(tenant: TenantScope, query: EventQuery): Promise<{ where: WhereClause; stoppedAt?: string }> {
    const { type, typeContains, label, externalId } = query;
    const scan = scanOf(query);
    const where = ofTypes(type)
      .receivedWithin('id', query)
      .past('id', scan)
      .compare('idempotency_key', '=', query.idempotencyKey);
    if (externalId !== undefined) where.compare('id', '=', await eventIdOf(this.database, tenant, externalId));
    where.add(eventCondition(where, { label }));
    if (typeContains === undefined) return { where };
    const bound = { sources: ['hooklane.events'], key: 'id', most: MOST_ROWS_READ };
    const stoppedAt = await boundScan((text, values) => tenant.run(this.database, text, values), where, scan, bound);
    return { where: where.add(eventCondition(where, { typeContains })), stoppedAt };
  }

  private read(
    tenant: TenantScope,
    where: WhereClause,
    order: 'ASC' | 'DESC',
    limit: number,
    sql: Sql = this.database,
  ): Promise<BoundedRow[]> {
    return tenant.run<BoundedRow>(
      sql,
      `SELECT id, type, timestamp, received_at AS "receivedAt", deliver_at AS "deliverAt", labels,
              idempotency_key AS "idempotencyKey", external_id AS "externalId", only_subscription_id AS "subscriptionId",
              erase_after AS "eraseAfter", erased_at AS "erasedAt", raw_content_type AS "rawContentType",
              CASE WHEN sum(bytes) OVER (ORDER BY id ${order}) - bytes < ${PAGE_BYTES} THEN data END AS data
       FROM (
         SELECT *, octet_length(data) AS bytes FROM hooklane.events
         WHERE ${where.sql} ORDER BY id ${order} LIMIT ${where.parameter(limit)}
       ) page
       ORDER BY id ${order}`,
      where.values,
    );
  }
}

/** Hooklane's own events are left out unless they are asked for, as they are for a subscription. */
function ofTypes(patterns: string[] | undefined): WhereClause {
  const where = new WhereClause('tenant_id = $1');
  return where.add(eventCondition(where, { type: patterns ?? ['*'] }));
}
