import type { Route } from '../../core/filters/router.js';
import { matchesAnyPattern } from '../../core/filters/type-pattern.js';
import type { OutgoingEvent } from '../../core/formats/message.js';
import { newId } from '../../core/ids/id.js';
import type { CatalogSnapshot } from '../../resources/event-types/catalog-cache.service.js';

// For a subscription that names no type of its own, and a type with no example in the catalog.
const FALLBACK_TYPE = 'hooklane.test';
const FALLBACK_DATA = '{"test":true}';

export type WantedEvents = Partial<Pick<Route, 'eventTypes' | 'labels'>>;

/** An event such as the subscription would get: of a type that it asks for, and with the labels that it wants. */
export function testEvent(
  wants: WantedEvents,
  catalog: CatalogSnapshot,
  askedFor: string | null | undefined,
  now: number,
): OutgoingEvent {
  const type = askedFor ?? likelyType(wants.eventTypes ?? null, catalog);
  const labels = Object.entries(wants.labels ?? {}).map(([name, values]) => [name, [values].flat()[0] ?? ''] as const);
  return {
    id: newId('evt', now),
    type,
    timestamp: now,
    labels: Object.fromEntries(labels),
    data: catalog.exampleOf(type) ?? FALLBACK_DATA,
    version: catalog.versionOf(type),
  };
}

function likelyType(patterns: string[] | null, catalog: CatalogSnapshot): string {
  const known = catalog.types.filter((type) => matchesAnyPattern(patterns, type));
  const withExample = known.find((type) => catalog.exampleOf(type) !== undefined);
  return withExample ?? known[0] ?? patterns?.find((pattern) => !pattern.includes('*')) ?? FALLBACK_TYPE;
}
