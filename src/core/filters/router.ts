import { evaluateFilter, FilterInput } from './cel.js';
import { isOperational } from './event-type.js';
import { LabelIndex } from './label-index.js';
import { type LabelFilter, labelOf, unmetLabel } from './labels.js';
import { matchesAnyPattern } from './type-pattern.js';

export interface Route {
  eventTypes: string[] | null;
  labels: LabelFilter | null;
  filter: string | null;
}

export interface RoutableEvent {
  type: string;
  labels: Record<string, string>;
  /** Minified JSON. */
  data: string;
}

// More than a large catalog has. A publisher that puts ids in its types cannot grow the cache past it.
const MAX_CACHED_TYPES = 512;

/** Finds the routes that want an event, at a cost that follows those that may match and not all that there are. */
export class Router<T extends Route> {
  // Built on first use, as most tenants are idle.
  private byType: Map<string, LabelIndex<T>> | undefined;

  constructor(private readonly routes: T[]) {}

  /** In the order that the routes were given. */
  match(event: RoutableEvent): readonly T[] {
    const index = this.indexFor(event.type);
    const candidates = index.match(event.labels);
    if (!index.hasFilters) return candidates;
    const input = new FilterInput(event);
    return candidates.filter(({ filter }) => filter === null || evaluateFilter(filter, input) === true);
  }

  private indexFor(type: string): LabelIndex<T> {
    const byType = (this.byType ??= new Map<string, LabelIndex<T>>());
    let index = byType.get(type);
    if (!index) {
      const routes = this.routes.filter(({ eventTypes }) => matchesAnyPattern(eventTypes, type));
      // Types tend to have the same takers, and then share one index.
      index = [...new Set(byType.values())].find((known) => known.holdsExactly(routes)) ?? new LabelIndex(routes);
      if (byType.size === MAX_CACHED_TYPES) byType.delete(byType.keys().next().value ?? '');
      byType.set(type, index);
    }
    return index;
  }
}

/** Whether a route wants an event and, if not, why. */
export function explainMatch(route: Route, event: RoutableEvent): { matches: boolean; reason: string | null } {
  const reason = typeMismatch(route, event) ?? labelMismatch(route, event) ?? filterMismatch(route, event);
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

function filterMismatch({ filter }: Route, event: RoutableEvent): string | null {
  const verdict = filter === null || evaluateFilter(filter, new FilterInput(event));
  if (typeof verdict === 'boolean') return verdict ? null : 'The filter is false for this event.';
  return `The filter has no answer for this event, which counts as no match: ${verdict.error}.`;
}
