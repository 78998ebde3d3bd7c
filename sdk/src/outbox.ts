import type { AnyEvents, NewEvent, PublishableEvent, RawBody } from './new-event.js';
import { DEFAULT_TENANT } from './options.js';
import { stringifyJson } from './raw-json.js';
import { runnerOf, type Transaction } from './transaction.js';

export interface OutboxOptions {
  /** Its id or alias. */
  tenant?: string | undefined;
  /** Creates the tenant if it is missing, where the call would otherwise fail and abort the transaction. */
  createTenant?: boolean | undefined;
}

// Every parameter is text, so that no driver encodes the JSON a second time.
const ARGUMENTS =
  '$1::text, $2::text, $3::text::json, $4::text::json, $5::text, $6::text::timestamptz, $7::text::timestamptz';

/**
 * Publishes through the database that the application shares with Hooklane. The event is sent if and only if the
 * transaction commits, so pass the transaction or the connection that holds it, and not a pool.
 */
export async function publishInTransaction<Events extends object = AnyEvents>(
  transaction: Transaction,
  event: PublishableEvent<Events>,
  options: OutboxOptions = {},
): Promise<void> {
  const {
    type,
    data,
    raw,
    labels,
    idempotencyKey,
    deliverAt,
    timestamp,
    externalId,
    eraseAfter,
    subscriptionId,
    ...others
  } = event as NewEvent & { raw?: RawBody };
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) throw new TypeError(`An event has no field "${unknown}". Your own fields go inside data.`);
  // A driver would replace a lone surrogate in silence, and the text must be sent exactly.
  if (raw && /\p{Cs}/u.test(raw.text)) throw new TypeError('raw.text must not contain a lone surrogate.');
  const values = [
    options.tenant ?? DEFAULT_TENANT,
    type,
    data === undefined ? null : stringifyJson(data),
    labels ? stringifyJson(labels) : null,
    idempotencyKey ?? null,
    timeText('deliverAt', deliverAt),
    timeText('timestamp', timestamp),
  ];
  // Named only when they are given, so that other calls work on a server that lacks them.
  const named = Object.entries({
    external_id: externalId,
    raw_text: raw?.text,
    raw_content_type: raw?.contentType,
    erase_after: eraseAfter instanceof Date ? eraseAfter.toISOString() : eraseAfter,
    subscription_id: subscriptionId,
  }).flatMap(([name, value]) => (value === undefined ? [] : `${name} => $${values.push(value)}::text`));
  if (options.createTenant) named.push('create_tenant => true');
  await runnerOf(transaction)(`SELECT hooklane.publish(${[ARGUMENTS, ...named].join(', ')})`, values);
}

function timeText(name: string, time: Date | string | undefined): string | null {
  if (typeof time !== 'string') return time?.toISOString() ?? null;
  // PostgreSQL would read a time without an offset in whatever zone the session has.
  if (/:\d\d(\.\d+)?(Z|[+-]\d\d(:?\d\d)?)$/i.test(time)) return time;
  throw new TypeError(`${name} must be a Date, or an ISO 8601 time with an offset, such as 2030-01-31T09:00:00Z.`);
}
