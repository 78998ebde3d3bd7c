import { Injectable } from '@nestjs/common';
import { And, Equal, type FindOperator, In, Not } from 'typeorm';
import { Filter, FilterInput, type FilterResult } from '../../../core/filters/cel.js';
import type { RoutableEvent } from '../../../core/filters/router.js';
import type { RawJson } from '../../../core/json/raw-json.js';
import { Database } from '../../../infrastructure/database/database.service.js';
import { pageById } from '../../../infrastructure/database/page-by-id.js';
import type { TenantScope } from '../../../infrastructure/database/tenant-scope.js';
import { maskUrl } from '../../../infrastructure/egress/url-secrets.js';
import { EventLoopSlices } from '../../../infrastructure/event-loop/event-loop-slices.service.js';
import { FilterThread } from '../../../infrastructure/event-loop/filter-thread.service.js';
import { type Page, toPage } from '../../../infrastructure/http/page.js';
import { Subscription } from '../../../resources/subscriptions/subscription.entity.js';
import { SubscriptionsService } from '../../../resources/subscriptions/subscriptions.service.js';
import { EventHistoryService } from '../event-history.service.js';
import { earlierRoutes } from './earlier-routes.js';
import { verdictOfDelivery, verdictOfFilter, verdictWithoutFilter } from './reasons.js';
import type { RoutingQuery, RoutingView } from './routing.schemas.js';

// A costly filter takes a fraction of a second of the thread that the tenant's publishes need too. A page ends after this many.
const MOST_COSTLY_FILTERS = 10;

/** Says why each of a tenant's subscriptions did or did not get an event. Nothing is stored for this, so it is worked out again. */
@Injectable()
export class EventRoutingService {
  constructor(
    private readonly database: Database,
    private readonly events: EventHistoryService,
    private readonly subscriptions: SubscriptionsService,
    private readonly slices: EventLoopSlices,
    private readonly filterThread: FilterThread,
  ) {}

  async list(tenant: TenantScope, eventId: string, query: RoutingQuery): Promise<Page<RoutingView>> {
    const event = await this.events.find(tenant, eventId);
    const deliveries = new Map(event.deliveries.map((delivery) => [delivery.subscriptionId, delivery]));
    const subscriptions = await this.read(tenant, query, [...deliveries.keys()]);
    const unrouted = subscriptions.filter(({ id }) => !deliveries.has(id));
    const routeOf = await earlierRoutes(this.database, tenant, unrouted, Date.parse(event.receivedAt));

    const routable: RoutableEvent = { type: event.type, labels: event.labels, data: (event.data as RawJson).text };
    const input = FilterInput.quick(routable);
    let costlyFilters = 0;
    const evaluate = async (source: string): Promise<FilterResult> => {
      const quick = await this.slices.call(tenant.id, () => new Filter(source).evaluateQuickly(input));
      if (quick !== undefined) return quick;
      costlyFilters++;
      return (await this.filterThread.evaluate(tenant.id, routable, [source]))[0] ?? false;
    };

    const explained: RoutingView[] = [];
    for (const subscription of subscriptions.slice(0, query.limit)) {
      if (costlyFilters === MOST_COSTLY_FILTERS) break;
      const { id, settings, status } = subscription;
      const about = { subscriptionId: id, name: settings.name, url: maskUrl(settings.url), status };
      const delivery = deliveries.get(id);
      if (delivery) {
        explained.push({ ...about, ...verdictOfDelivery(subscription, delivery), basis: 'unchanged', delivery });
        continue;
      }
      const route = routeOf(subscription);
      const verdict =
        verdictWithoutFilter(event, subscription, route) ?? verdictOfFilter(await evaluate(route.filter ?? ''));
      const restsOnSettings = verdict.reason !== 'created_later' && verdict.reason !== 'other_subscription';
      explained.push({ ...about, ...verdict, basis: restsOnSettings ? route.basis : 'unchanged', delivery: null });
    }
    const stoppedAt = explained.length < subscriptions.length ? explained.at(-1)?.subscriptionId : undefined;
    return toPage(
      explained,
      query,
      ({ subscriptionId }) => subscriptionId,
      (view) => view,
      stoppedAt,
    );
  }

  private async read(tenant: TenantScope, query: RoutingQuery, routedIds: string[]): Promise<Subscription[]> {
    const { where, ...options } = pageById(query, {});
    const conditions: FindOperator<string>[] = where.id ? [where.id] : [];
    const routed = In(routedIds) as FindOperator<string>;
    if (query.routed !== undefined) conditions.push(query.routed === 'true' ? routed : Not(routed));
    if (query.subscriptionId !== undefined) {
      conditions.push(Equal((await this.subscriptions.find(tenant, query.subscriptionId)).id));
    }
    const ids = conditions.length > 0 ? { id: And(...conditions) } : {};
    return tenant.find(this.database.manager, Subscription, { ...options, where: ids });
  }
}
