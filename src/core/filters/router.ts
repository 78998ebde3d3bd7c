import type { Steps } from '../flow/steps.js';
import { Filter, FilterInput, type FilterResult } from './cel.js';
import { isOperational } from './event-type.js';
import { LabelIndex } from './label-index.js';
import { type LabelFilter, labelOf, type Labels, unmetLabel } from './labels.js';
import { matchesAnyPattern } from './type-pattern.js';

export interface Route {
  eventTypes: string[] | null;
  labels: LabelFilter | null;
  filter: string | null;
}

export interface RoutableEvent {
  type: string;
  labels: Labels;
  /** Minified JSON. */
  data: string;
}

export interface RouteMatch<T> {
  /** In the order that the routes were given. */
  routes: readonly T[];
  /** Those whose filter is too costly for the event loop, and has yet to be evaluated. */
  undecided: readonly T[];
}

const NONE: readonly never[] = [];

// A compiled filter lives for as long as its route does.
const filters = new WeakMap<Route, Filter>();

// More than a large catalog has. A publisher that puts ids in its types cannot grow the cache past it.
const MAX_CACHED_TYPES = 512;

/** Finds the routes that want an event, at a cost that follows those that may match and not all that there are. */
export class Router<T extends Route> {
  // Built on first use, as most tenants are idle.
  private byType: Map<string, LabelIndex<T>> | undefined;

  constructor(private readonly routes: T[]) {}

  *match(event: RoutableEvent): Steps<RouteMatch<T>> {
    const index = this.byType?.get(event.type) ?? (yield* this.buildIndex(event.type));
    const candidates = index.match(event.labels);
    if (!index.hasFilters) return { routes: candidates, undecided: NONE };

    const input = FilterInput.quick(event);
    const routes: T[] = [];
    const undecided: T[] = [];
    for (const route of candidates) {
      const result = route.filter === null || filterOf(route, route.filter).evaluateQuickly(input);
      if (result === true) routes.push(route);
      else if (result === undefined) undecided.push(route);
      if (route.filter !== null) yield;
    }
    return { routes, undecided };
  }

  private *buildIndex(type: string): Steps<LabelIndex<T>> {
    const routes: T[] = [];
    for (const route of this.routes) {
      if (matchesAnyPattern(route.eventTypes, type)) routes.push(route);
      yield;
    }
    const byType = (this.byType ??= new Map<string, LabelIndex<T>>());
    // Types tend to have the same takers, and then share one index.
    const index = [...new Set(byType.values())].find((known) => known.holdsExactly(routes)) ?? new LabelIndex(routes);
    if (byType.size === MAX_CACHED_TYPES) byType.delete(byType.keys().next().value ?? '');
    byType.set(type, index);
    return index;
  }
}

function filterOf(route: Route, source: string): Filter {
  let filter = filters.get(route);
  if (!filter) filters.set(route, (filter = new Filter(source)));
  return filter;
}

/** Whether a route wants an event and, if not, why. `filterResult` is true for a route with no filter. */
export function explainMatch(
  route: Route,
  event: RoutableEvent,
  filterResult: FilterResult,
): { matches: boolean; reason: string | null } {
  const reason = typeMismatch(route, event) ?? labelMismatch(route, event) ?? filterMismatch(filterResult);
  return { matches: reason === null, reason };
}

function typeMismatch({ eventTypes }: Route, { type }: RoutableEvent): string | null {
  if (matchesAnyPattern(eventTypes, type)) return null;
  const hint = isOperational(type) ? ' Hooklane\'s own events need a pattern that starts with "hooklane.".' : '';
  return `The type ${JSON.stringify(type)} matches none of the subscription's eventTypes.${hint}`;
}

function labelMismatch({ labels }: Route, event: RoutableEvent): string | null {
  const name = labels ? unmetLabel(labels, event.labels) : undefined;
  if (name === undefined) return null;
  const value = labelOf(event.labels, name);
  const wanted = [labels?.[name]].flat().map((text) => JSON.stringify(text));
  const found = value === undefined ? 'is missing' : `is ${JSON.stringify(value)}`;
  return `The label ${JSON.stringify(name)} ${found}, and the subscription wants ${wanted.join(' or ')}.`;
}

function filterMismatch(result: FilterResult): string | null {
  if (typeof result === 'boolean') return result ? null : 'The filter is false for this event.';
  return `The filter has no answer for this event, which counts as no match: ${result.error}.`;
}
