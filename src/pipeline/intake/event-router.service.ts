import { Injectable } from '@nestjs/common';
import { type RoutableEvent, type Route, type RouteMatch, Router } from '../../core/filters/router.js';
import { andThen, type MaybePromise } from '../../core/flow/maybe-promise.js';
import type { Steps } from '../../core/flow/steps.js';
import { EventLoopSlices } from '../../infrastructure/event-loop/event-loop-slices.service.js';
import { FilterThread } from '../../infrastructure/event-loop/filter-thread.service.js';
import type { EventInput } from './event-fields.js';
import type { RoutedEvent, RoutedPublish } from './routed-publish.js';
import type { RoutingTable, SubscriptionRoute } from './routing-table-cache.service.js';

type EventMatch<T> = RouteMatch<T> & { event: RoutableEvent };

const isUndecided = ({ undecided }: RouteMatch<unknown>): boolean => undecided.length > 0;
const routesOf = <T>({ routes }: RouteMatch<T>): readonly T[] => routes;

/** Finds the routes that want each event, without holding up the event loop or other tenants. */
@Injectable()
export class EventRouter {
  constructor(
    private readonly slices: EventLoopSlices,
    private readonly filterThread: FilterThread,
  ) {}

  /** The routes of each event, in order. */
  match<T extends Route>(
    tenantId: string,
    router: Router<T>,
    events: readonly RoutableEvent[],
  ): MaybePromise<(readonly T[])[]> {
    return andThen(this.slices.run(tenantId, matchEach(router, events)), (matches) =>
      matches.some(isUndecided) ? this.decide(tenantId, matches) : matches.map(routesOf),
    );
  }

  route(table: RoutingTable, inputs: EventInput[], traceparent?: string): MaybePromise<RoutedPublish> {
    return andThen(this.match(table.tenantId, table.router, inputs), (found) => ({
      routes: table,
      events: inputs.map((input, index) => ({ input, laneIds: namedLane(table, input) ?? idsOf(found[index]) })),
      traceparent,
    }));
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
        events.push({
          input,
          laneIds: namedLane(table, input) ?? [...laneIds.filter(isUnchanged), ...idsOf(found[index])],
        });
        yield;
      }
      return events;
    }
    return { ...publish, routes: table, events: await this.slices.run(table.tenantId, merge()) };
  }

  /** Adds those of the undecided routes whose filters are true. */
  private async decide<T extends Route>(tenantId: string, matches: EventMatch<T>[]): Promise<(readonly T[])[]> {
    for (const match of matches.filter(isUndecided)) {
      const sources = match.undecided.map(({ filter }) => filter ?? '');
      const results = await this.filterThread.evaluate(tenantId, match.event, sources);
      match.routes = [...match.routes, ...match.undecided.filter((_, index) => results[index] === true)];
    }
    return matches.map(routesOf);
  }
}

function* matchEach<T extends Route>(router: Router<T>, events: readonly RoutableEvent[]): Steps<EventMatch<T>[]> {
  const matches: EventMatch<T>[] = [];
  for (const event of events) {
    if (matches.length > 0) yield;
    const { routes, undecided } = yield* router.match(event);
    matches.push({ event, routes, undecided });
  }
  return matches;
}

/** For an event that names its subscription. One that has been archived or deleted since the check gets nothing. */
function namedLane({ byId }: RoutingTable, { subscriptionId }: EventInput): string[] | undefined {
  if (subscriptionId === undefined) return undefined;
  return byId.has(subscriptionId) ? [subscriptionId] : [];
}

// Events with the same takers get the same list from the router, and then share its ids too.
const knownIds = new WeakMap<object, readonly string[]>();
const SHARED_FROM = 32;

function idsOf(routes: readonly SubscriptionRoute[] = []): readonly string[] {
  if (routes.length < SHARED_FROM) return routes.map(({ id }) => id);
  const ids = knownIds.get(routes) ?? routes.map(({ id }) => id);
  knownIds.set(routes, ids);
  return ids;
}
