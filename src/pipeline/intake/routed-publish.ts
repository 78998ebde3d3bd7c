import type { Problem } from '../../core/problems/problem.js';
import type { EventInput } from './parse-publish-request.js';
import type { RoutingTable } from './routing-table-cache.service.js';

export interface RoutedEvent {
  input: EventInput;
  laneIds: string[];
}

/** The events of one request, which are stored all together or not at all. */
export interface RoutedPublish {
  routes: RoutingTable;
  events: RoutedEvent[];
  traceparent?: string;
}

export interface PublishReceipt {
  id: string;
  timestamp: number;
  duplicate: boolean;
}

/** `stale` says that the tenant's routes have changed, and nothing was stored. */
export type PublishResult = PublishReceipt[] | Problem | 'stale';

export function routePublish(routes: RoutingTable, inputs: EventInput[], traceparent?: string): RoutedPublish {
  const events = inputs.map((input) => ({ input, laneIds: routes.router.match(input).map(({ id }) => id) }));
  return { routes, events, traceparent };
}
