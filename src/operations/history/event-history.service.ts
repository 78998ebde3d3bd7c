import { Injectable } from '@nestjs/common';
import { notFound } from '../../core/problems/problem.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { type Page, scanOf, toPage } from '../../infrastructure/http/page.js';
import { Tenant } from '../../resources/tenants/tenant.entity.js';
import type { Feed } from '../streams/feed.js';
import { DeliveryHistoryService } from './delivery-history.service.js';
import { type EventRow, type EventView, type EventWithDeliveries, presentEvent } from './event-view.js';
import type { EventQuery } from './history.schemas.js';
import { WhereClause } from './where-clause.js';

// A page ends with the event that takes it past this. A thousand of the largest would otherwise be 4 GiB.
const PAGE_BYTES = 4 * 1024 * 1024;

/** `data` is null for the events past the page's bytes, and is never read from disk for them. */
type BoundedRow = Omit<EventRow, 'data'> & { data: string | null };

const fits = (row: BoundedRow): row is EventRow => row.data !== null;

@Injectable()
export class EventHistoryService {
  constructor(
    private readonly database: Database,
    private readonly deliveries: DeliveryHistoryService,
  ) {}

  async list(tenant: TenantScope, query: EventQuery): Promise<Page<EventView>> {
    const scan = scanOf(query);
    const where = ofTypes(query.type)
      .receivedWithin('id', query)
      .past('id', scan)
      .compare('idempotency_key', '=', query.idempotencyKey);
    for (const label of query.label ?? []) {
      const matches = readingsOf(label).map((reading) => `labels @> ${where.parameter(reading)}`);
      where.add(matches.join(' OR '));
    }
    const rows = await this.read(tenant, where, scan.direction, scan.take);
    const limit = Math.min(query.limit, rows.filter(fits).length);
    return toPage(rows as EventRow[], { ...query, limit }, ({ id }) => id, presentEvent);
  }

  async find(tenant: TenantScope, id: string): Promise<EventWithDeliveries> {
    const rows = await this.read(tenant, new WhereClause('tenant_id = $1').compare('id', '=', id), 'ASC', 1);
    const row = rows.find(fits);
    if (!row) throw notFound('event', id, 'Check the id and the tenant. Events past the retention period are removed.');
    return { ...presentEvent(row), deliveries: await this.deliveries.ofEvent(tenant, id) };
  }

  feed(tenant: TenantScope, types: string[] | undefined): Feed {
    return {
      prefix: 'evt',
      table: 'events',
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

  private read(tenant: TenantScope, where: WhereClause, order: 'ASC' | 'DESC', limit: number): Promise<BoundedRow[]> {
    return tenant.run<BoundedRow>(
      this.database,
      `SELECT id, type, timestamp, received_at AS "receivedAt", deliver_at AS "deliverAt", labels,
              idempotency_key AS "idempotencyKey",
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
  return new WhereClause('tenant_id = $1').typeMatches(patterns ?? ['*']);
}

/** A name or a value may itself hold either separator, so `aws:region=eu` is read both ways. */
function readingsOf(label: string): Record<string, string>[] {
  return [':', '=']
    .map((separator) => label.indexOf(separator, 1))
    .filter((at) => at !== -1)
    .map((at) => ({ [label.slice(0, at)]: label.slice(at + 1) }));
}
