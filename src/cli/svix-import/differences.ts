import { isDeepStrictEqual } from 'node:util';
import { RawJson } from '../../../sdk/src/index.js';

/** JSON text, as the SDK sends it. */
export const rawOrNull = (text: string | null | undefined): RawJson | null => (text ? new RawJson(text) : null);

/** The fields of `wanted` whose values `current` does not have. */
export function differences<Fields extends object>(wanted: Fields, current: object): Partial<Fields> {
  const entries = Object.entries(wanted).filter(
    ([field, value]) => !isDeepStrictEqual(essence(value), essence((current as Record<string, unknown>)[field])),
  );
  return Object.fromEntries(entries) as Partial<Fields>;
}

/** Svix's lists are sets, which come in any order, and it has several ways to say "none". */
function essence(value: unknown): unknown {
  if (value instanceof RawJson) return value.text === '{}' ? null : JSON.parse(value.text);
  if (Array.isArray(value)) return value.length === 0 ? null : new Set(value);
  if (typeof value !== 'object' || value === null) return value === '' ? null : (value ?? null);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, essence(member)]));
}
