import { canBatch, type Format, formatHeaderNames } from '../../core/formats/format.js';
import type { FieldError } from '../../core/problems/problem.js';
import type { SubscriptionConfiguration } from './configuration.js';
import { effectiveOptions } from './effective-options.js';

// With a format's own headers, these stay inside the 16 KiB that Node and most proxies allow for all of them.
const MAX_HEADERS = 20;
const MAX_HEADER_BYTES = 8 * 1024;

/** Settings that are each valid, but do not work together or with the format. */
export function* settingConflicts(
  { settings, credentials }: SubscriptionConfiguration,
  format: Format,
): Generator<FieldError, void> {
  if (effectiveOptions(settings, format).batch) {
    if (!canBatch(format)) {
      yield { path: 'batch', message: `must be null, because the format "${settings.format}" cannot carry a batch` };
    } else if (settings.method === 'GET') {
      yield { path: 'method', message: 'must not be GET, which has no body to carry a batch. Or set batch to null' };
    }
  }

  const headers = Object.entries(credentials.headers);
  const taken = formatHeaderNames(format);
  for (const [name] of headers) {
    const path = `headers.${name}`;
    if (taken.includes(name))
      yield { path, message: `must be removed, because the format "${settings.format}" sets it` };
    if (name === 'authorization' && credentials.auth) yield { path, message: 'must be removed, because auth sets it' };
  }
  if (headers.length > MAX_HEADERS) yield { path: 'headers', message: `must be at most ${MAX_HEADERS} headers` };
  if (headers.flat().join('').length > MAX_HEADER_BYTES) {
    yield { path: 'headers', message: 'must be at most 8 KiB, names and values together' };
  }
}
