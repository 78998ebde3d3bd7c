import type { AnyEvents, NewEvent } from './new-event.js';
import { DEFAULT_TENANT } from './options.js';
import { stringifyJson } from './raw-json.js';

/** Whatever runs SQL with `$1` parameters as `pg`'s client does. */
export interface SqlClient {
  query(text: string, values: (string | null)[]): PromiseLike<unknown>;
}

// Every parameter is text, so that no driver encodes the JSON a second time.
const PUBLISH = `SELECT hooklane.publish(
  $1::text, $2::text, $3::text::json, $4::text::json, $5::text, $6::text::timestamptz, $7::text::timestamptz)`;

/**
 * Publishes through the database that the application shares with Hooklane. The event is sent if and only if the
 * transaction commits, so `client` must be the connection that holds it, and not a pool.
 */
export async function publishInTransaction<Events extends object = AnyEvents>(
  client: SqlClient,
  event: NewEvent<Events>,
  options: { tenant?: string | undefined } = {},
): Promise<void> {
  const { type, data, labels, idempotencyKey, deliverAt, timestamp, ...others } = event as NewEvent;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) throw new TypeError(`An event has no field "${unknown}". Your own fields go inside data.`);
  await client.query(PUBLISH, [
    options.tenant ?? DEFAULT_TENANT,
    type,
    data === undefined ? null : stringifyJson(data),
    labels ? stringifyJson(labels) : null,
    idempotencyKey ?? null,
    timeText('deliverAt', deliverAt),
    timeText('timestamp', timestamp),
  ]);
}

function timeText(name: string, time: Date | string | undefined): string | null {
  if (typeof time !== 'string') return time?.toISOString() ?? null;
  // PostgreSQL would read a time without an offset in whatever zone the session has.
  if (/:\d\d(\.\d+)?(Z|[+-]\d\d(:?\d\d)?)$/i.test(time)) return time;
  throw new TypeError(`${name} must be a Date, or an ISO 8601 time with an offset, such as 2030-01-31T09:00:00Z.`);
}
