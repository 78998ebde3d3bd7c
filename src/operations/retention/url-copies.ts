// The places to which earlier releases copied a subscription's URL, with the credential in its path in the clear.
import type { Sql } from '../../infrastructure/database/sql.js';
import { maskUrl, urlSecrets } from '../../infrastructure/egress/url-secrets.js';
import type { RecordedResponse } from '../../pipeline/sending/attempt.js';
import { hideSecrets } from '../../pipeline/sending/redact-attempt.js';

/** Columns, as text. */
export type CopyRow = Record<string, string | null>;

export interface Place {
  table: string;
  /** The columns of an index, each with a value that comes before every row of interest. */
  key: Record<string, string>;
  where?: string;
  /** The columns that hold JSON, with their types. */
  columns: Record<string, 'text' | 'jsonb'>;
  /** A further column to read. */
  also?: string;
}

/** A row of `url_copies`. */
export interface Progress {
  place: string;
  subscriptionId: string;
  maskedTo: string[] | null;
}

export const ATTEMPTS = 'attempts';

/** In the order in which they are masked: what is in the outbox becomes an event. */
export const PLACES: readonly Place[] = [
  { table: 'audit_entries', key: { id: '' }, columns: { changes: 'text' }, also: 'resource_id' },
  { table: 'notices', key: { id: '' }, columns: { details: 'jsonb' } },
  { table: 'outbox', key: { id: '0' }, where: 'stored.operational', columns: { event: 'text' } },
  {
    table: 'events',
    key: { type: 'hooklane.', tenant_id: '', id: '' },
    where: `stored.type < 'hooklane/'`,
    columns: { data: 'text' },
  },
  { table: ATTEMPTS, key: { id: '' }, columns: { request: 'text', response: 'text' } },
];

export function readCopies(sql: Sql, place: Place, progress: Progress, limit: number): Promise<CopyRow[]> {
  const key = Object.keys(place.key);
  const columns = [...key, ...Object.keys(place.columns), ...(place.also ? [place.also] : [])];
  return sql.run<CopyRow>(
    `SELECT ${columns.map((column) => `${column}::text`).join()} FROM hooklane.${place.table} AS stored
     WHERE ${scopeOf(place)} AND (${key.join()}) > (${key.map((_, index) => `$${index + 2}`).join()})
     ORDER BY ${key.map((column) => `stored.${column}`).join()} LIMIT ${limit}`,
    [progress.subscriptionId, ...(progress.maskedTo ?? Object.values(place.key))],
  );
}

export async function writeCopies(sql: Sql, place: Place, progress: Progress, rows: CopyRow[]): Promise<void> {
  if (rows.length === 0) return;
  // The record takes a string for a jsonb column as a JSON string, whose text is the value that is meant.
  const assignments = Object.entries(place.columns).map(
    ([column, type]) => `${column} = ${type === 'jsonb' ? `(change.${column} #>> '{}')::jsonb` : `change.${column}`}`,
  );
  await sql.run(
    `UPDATE hooklane.${place.table} AS stored SET ${assignments.join()}
     FROM json_populate_recordset(NULL::hooklane.${place.table}, $2) AS change
     WHERE ${Object.keys(place.key)
       .map((column) => `stored.${column} = change.${column}`)
       .join(' AND ')} AND ${scopeOf(place)}`,
    [progress.subscriptionId, JSON.stringify(rows)],
  );
}

/** `$1` is the subscription's id, or empty. */
function scopeOf({ table, where = 'true' }: Place): string {
  return table === ATTEMPTS ? 'stored.subscription_id = $1' : `$1 = '' AND ${where}`;
}

/** The row without its secrets, or undefined if it has none. An answer may also repeat one of `otherUrls`. */
export function maskCopy({ columns }: Place, row: CopyRow, otherUrls: string[]): CopyRow | undefined {
  const masked = { ...row };
  for (const column of Object.keys(columns)) {
    const json = row[column];
    if (!json) continue;
    masked[column] =
      column === 'response' ? maskEchoes(json, [...urlsIn(row.request), ...otherUrls]) : maskUrlsIn(json);
  }
  return Object.keys(columns).some((column) => masked[column] !== row[column]) ? masked : undefined;
}

/** The URLs in a request's record, a notice, the changes of an audit entry, or an event that tells of one of these. */
function urlsIn(json: string | null | undefined): string[] {
  const find = (value: unknown): unknown[] => {
    if (typeof value !== 'object' || value === null) return [];
    const { url, tokenUrl, changes, data } = value as Record<string, unknown>;
    // A change is `{from, to}`.
    const spread = (member: unknown): unknown[] =>
      typeof member === 'object' ? Object.values(member ?? {}) : [member];
    return [...spread(url), ...spread(tokenUrl), ...find(changes), ...find(data)];
  };
  return find(JSON.parse(json ?? 'null')).filter((url) => typeof url === 'string');
}

/** Edits the text, since parsing and writing it again would round the numbers in a subscription's metadata. */
function maskUrlsIn(json: string): string {
  return urlsIn(json).reduce(
    (text, url) => text.replaceAll(JSON.stringify(url), () => JSON.stringify(maskUrl(url))),
    json,
  );
}

/** Hides what an endpoint repeated of these URLs. */
function maskEchoes(json: string, urls: string[]): string {
  const response = JSON.parse(json) as RecordedResponse;
  const secrets = urls.flatMap(urlSecrets);
  for (const [name, value] of Object.entries(response.headers)) response.headers[name] = hideSecrets(value, secrets);
  if (response.encoding === 'utf8') response.body = hideSecrets(response.body, secrets);
  return JSON.stringify(response);
}
