import { Injectable } from '@nestjs/common';
import { type RoutableEvent, type Route, type RouteMatch, Router } from '../../core/filters/router.js';
import type { Steps } from '../../core/flow/steps.js';
import { EventLoopSlices } from '../../infrastructure/event-loop/event-loop-slices.service.js';
import { FilterThread } from '../../infrastructure/event-loop/filter-thread.service.js';
import type { EventInput } from './parse-event.js';
import type { RoutedEvent, RoutedPublish } from './routed-publish.js';
import type { RoutingTable, SubscriptionRoute } from './routing-table-cache.service.js';

/** Finds the routes that want each event, without holding up the event loop or other tenants. */
@Injectable()
export class EventRouter {
  constructor(
    private readonly slices: EventLoopSlices,
    private readonly filterThread: FilterThread,
  ) {}

  /** The routes of each event, in order. */
  async match<T extends Route>(
    tenantId: string,
    router: Router<T>,
    events: readonly RoutableEvent[],
  ): Promise<(readonly T[])[]> {
    const matches = await this.slices.run(tenantId, matchEach(router, events));
    const found: (readonly T[])[] = [];
    for (const { event, routes, undecided } of matches) {
      found.push(undecided.length === 0 ? routes : [...routes, ...(await this.decide(tenantId, event, undecided))]);
    }
    return found;
  }

  async route(table: RoutingTable, inputs: EventInput[], traceparent?: string): Promise<RoutedPublish> {
    const found = await this.match(table.tenantId, table.router, inputs);
    return {
      routes: table,
      events: inputs.map((input, index) => ({ input, laneIds: idsOf(found[index]) })),
      traceparent,
    };
  }

  /** Asks only the routes that have changed, so that a slow publish still ends while its tenant keeps changing some. */
  async routeAgain(publish: RoutedPublish, table: RoutingTable): Promise<RoutedPublish> {
    const isUnchanged = (id: string): boolean => table.byId.get(id) === publish.routes.byId.get(id);
    const changed = new Router([...table.byId.values()].filter(({ id }) => !isUnchanged(id)));
    const found = await this.match(
      table.tenantId,
      changed,
      publish.events.map(({ input }) => input),
    );
    function* merge(): Steps<RoutedEvent[]> {
      const events: RoutedEvent[] = [];
      for (const [index, { input, laneIds }] of publish.events.entries()) {
        events.push({ input, laneIds: [...laneIds.filter(isUnchanged), ...idsOf(found[index])] });
        yield;
      }
      return events;
    }
    return { ...publish, routes: table, events: await this.slices.run(table.tenantId, merge()) };
  }

  private async decide<T extends Route>(tenantId: string, event: RoutableEvent, routes: readonly T[]): Promise<T[]> {
    const results = await this.filterThread.evaluate(
      tenantId,
      event,
      routes.map(({ filter }) => filter ?? ''),
    );
    return routes.filter((_, index) => results[index] === true);
  }
}

function* matchEach<T extends Route>(
  router: Router<T>,
  events: readonly RoutableEvent[],
): Steps<(RouteMatch<T> & { event: RoutableEvent })[]> {
  const matches: (RouteMatch<T> & { event: RoutableEvent })[] = [];
  for (const event of events) {
    if (matches.length > 0) yield;
    const { routes, undecided } = yield* router.match(event);
    matches.push({ event, routes, undecided });
  }
  return matches;
}

// Events with the same takers get the same list from the router, and then share its ids too.
const knownIds = new WeakMap<object, readonly string[]>();
const SHARED_FROM = 32;

function idsOf(routes: readonly SubscriptionRoute[] = []): readonly string[] {
  const ids = knownIds.get(routes) ?? routes.map(({ id }) => id);
  if (routes.length >= SHARED_FROM) knownIds.set(routes, ids);
  return ids;
}
