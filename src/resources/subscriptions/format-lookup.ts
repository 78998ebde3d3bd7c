import { LRUCache } from 'lru-cache';
import { BUILT_IN_FORMATS, isReservedFormat } from '../../core/formats/built-in.js';
import { type Format, formatSchema } from '../../core/formats/format.js';
import { closestMatch } from '../../core/json/suggest.js';
import { invalidField } from '../../core/problems/problem.js';
import type { Sql } from '../../infrastructure/database/sql.js';

// More than an operator defines. One that is forgotten is only compiled again.
const FORMATS_REMEMBERED = 500;

// Keyed by the definition's text, so an entry is never stale, and a format is compiled once for all who use it.
const parsed = new LRUCache<string, Format>({
  max: FORMATS_REMEMBERED,
  memoMethod: (definition) => formatSchema.parse(JSON.parse(definition)),
});

/** `definition` is the text of the format's row, which a built-in one does not have. */
export function formatFrom(name: string, definition: string | null): Format {
  const format = definition === null ? BUILT_IN_FORMATS.get(name) : parsed.memo(definition);
  if (!format) throw new Error(`The format ${name} is missing`);
  return format;
}

/**
 * The format of that name, or a 422 that suggests the nearest. In a transaction it stays as it is until the commit, so
 * nobody changes or deletes it between a subscription's checks and its write.
 */
export async function findFormat(sql: Sql, name: string): Promise<Format> {
  if (isReservedFormat(name)) return formatFrom(name, null);
  const [row] = await sql.run<{ definition: string }>(
    'SELECT definition::text FROM hooklane.formats WHERE name = $1 FOR SHARE',
    [name],
  );
  if (row || BUILT_IN_FORMATS.has(name)) return formatFrom(name, row?.definition ?? null);
  throw invalidField('format', `is not a known format. ${await formatHint(sql, name)}`);
}

/** What to tell someone who asked for a format that does not exist. */
export async function formatHint(sql: Sql, name: string): Promise<string> {
  const custom = await sql.run<{ name: string }>('SELECT name FROM hooklane.formats');
  const suggestion = closestMatch(name, [...BUILT_IN_FORMATS.keys(), ...custom.map((row) => row.name)]);
  return suggestion === undefined ? 'GET /v1/formats lists them.' : `Did you mean "${suggestion}"?`;
}
