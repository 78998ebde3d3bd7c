import type { Route } from '../../core/filters/router.js';
import { matchesAnyPattern } from '../../core/filters/type-pattern.js';
import { compileTestData } from '../../core/formats/json-template.js';
import type { OutgoingEvent, RenderOptions } from '../../core/formats/message.js';
import { newId } from '../../core/ids/id.js';
import type { CatalogSnapshot } from '../../resources/event-types/catalog-cache.service.js';

// For a subscription that names no type of its own, and a type with no example in the catalog.
const FALLBACK_TYPE = 'hooklane.test';
const BRANDED_FALLBACK_TYPE = 'webhook.test';
const FALLBACK_DATA = '{"test":true}';

export type WantedEvents = Partial<Pick<Route, 'eventTypes' | 'labels'>>;

/**
 * An event such as the subscription would get, with the labels that it wants. Unless a type is asked for, it is the
 * format's own test event, or else of a type that the subscription wants.
 */
export function testEvent(
  wants: WantedEvents,
  options: RenderOptions,
  catalog: CatalogSnapshot,
  askedFor: string | null | undefined,
  now: number,
  isBranded: boolean,
): OutgoingEvent {
  const { test } = options.format;
  const id = newId('evt', now);
  const fallback = isBranded ? BRANDED_FALLBACK_TYPE : FALLBACK_TYPE;
  const type = askedFor ?? test?.type ?? likelyType(wants.eventTypes ?? null, catalog) ?? fallback;
  const labels = Object.entries(wants.labels ?? {}).map(([name, values]) => [name, [values].flat()[0] ?? ''] as const);
  const scope = {
    message: { id, events: [], queuedAt: now },
    options,
    attempt: { id: newId('att', now), number: 1, now },
  };
  return {
    id,
    type,
    timestamp: now,
    labels: Object.fromEntries(labels),
    data: type === test?.type ? compileTestData(test.data)(scope) : (catalog.exampleOf(type) ?? FALLBACK_DATA),
    version: catalog.versionOf(type),
  };
}

function likelyType(patterns: string[] | null, catalog: CatalogSnapshot): string | undefined {
  const known = catalog.types.filter((type) => matchesAnyPattern(patterns, type));
  const withExample = known.find((type) => catalog.exampleOf(type) !== undefined);
  return withExample ?? known[0] ?? patterns?.find((pattern) => !pattern.includes('*'));
}
