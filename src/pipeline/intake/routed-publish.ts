import type { Problem } from '../../core/problems/problem.js';
import type { EventInput } from './parse-publish-request.js';
import type { TenantRoutes } from './routing-table-cache.service.js';

export interface RoutedEvent {
  input: EventInput;
  laneIds: string[];
}

/** The events of one request, which are stored all together or not at all. */
export interface Publication {
  routes: TenantRoutes;
  events: RoutedEvent[];
  traceparent?: string;
}

export interface Receipt {
  id: string;
  timestamp: number;
  duplicate: boolean;
}

/** `stale` says that the tenant's routes have changed, and nothing was stored. */
export type Result = Receipt[] | Problem | 'stale';

export function route(routes: TenantRoutes, inputs: EventInput[], traceparent?: string): Publication {
  const events = inputs.map((input) => ({ input, laneIds: routes.router.match(input).map(({ id }) => id) }));
  return { routes, events, traceparent };
}
