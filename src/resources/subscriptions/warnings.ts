import { isOperational } from '../../core/filters/event-type.js';
import { matchesPattern } from '../../core/filters/type-pattern.js';
import { closestMatch } from '../../core/json/suggest.js';
import { ladderLength, retryPolicy, type RetrySettings } from '../../core/retry/policy.js';
import { formatDuration } from '../../core/time/duration.js';
import type { CatalogSnapshot } from '../event-types/catalog-cache.service.js';

// Each costs a search of the whole catalog, and a longer list would not be read.
const MOST_PATTERNS_LISTED = 20;

export function patternWarnings(patterns: string[] | null, catalog: CatalogSnapshot): string[] {
  const retired = (patterns ?? []).flatMap((pattern) => {
    const state = catalog.retirementOf(pattern);
    return state ? [`eventTypes: "${pattern}" is ${state}, and may no longer be published.`] : [];
  });
  const others = (patterns ?? []).filter((pattern) => !catalog.has(pattern));
  return [...retired.slice(0, MOST_PATTERNS_LISTED), ...unknownPatternWarnings(others, catalog.types)];
}

/** An empty catalog says nothing about which types exist. */
function unknownPatternWarnings(patterns: string[], catalogued: readonly string[]): string[] {
  if (catalogued.length === 0) return [];
  return patterns
    .filter((pattern) => !isOperational(pattern) && !catalogued.some((type) => matchesPattern(pattern, type)))
    .slice(0, MOST_PATTERNS_LISTED)
    .map((pattern) => {
      const suggestion = closestMatch(pattern, pattern.endsWith('.*') ? groupPatterns(catalogued) : catalogued);
      const hint = suggestion === undefined ? 'GET /v1/event-types lists them.' : `Did you mean "${suggestion}"?`;
      return `eventTypes: "${pattern}" matches no type in the catalog. ${hint}`;
    });
}

export function ladderWarnings(retry: RetrySettings, retentionMs: number): string[] {
  const length = ladderLength(retryPolicy(retry));
  if (length <= retentionMs) return [];
  return [
    `retry: the ladder takes ${formatDuration(length)}, but events are kept for ${formatDuration(retentionMs)}. ` +
      'A delivery that is still failing then expires before its last attempts.',
  ];
}

export function methodWarnings(method: string): string[] {
  if (method !== 'GET') return [];
  return [
    "method: a GET has no body, so no data is sent: the endpoint gets only the format's headers. Use POST to send it.",
  ];
}

export function newKeyWarning({ format, publicKey }: { format: string; publicKey?: string }): string {
  const field = publicKey === undefined ? 'secret' : 'publicKey';
  return `format: the signing key does not suit "${format}", so it was replaced. Give the subscriber the ${field} in this answer.`;
}

/** `a.*` and `a.b.*` for the type `a.b.c`. */
function groupPatterns(types: readonly string[]): Set<string> {
  return new Set(types.flatMap((type) => [...type.matchAll(/\./g)].map(({ index }) => `${type.slice(0, index)}.*`)));
}
