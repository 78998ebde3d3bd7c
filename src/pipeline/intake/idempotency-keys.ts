import { hash } from 'node:crypto';
import { Problem } from '../../core/problems/problem.js';
import { type Sql, type Statement, toMs } from '../../infrastructure/database/sql.js';
import { type EventInput, fieldPath, hasOptions } from './event-fields.js';
import type { RoutedPublish } from './routed-publish.js';

export interface UsedIdempotencyKey {
  fingerprint: string;
  id: string;
  timestamp: number;
}

/** SQL for the earlier uses of the keys of `keyValues`, which are the parameters from `$first` on. */
export const usedKeyRows = (first: number): string => `
  ROWS FROM (string_to_table($${first}, E'\\n'), string_to_table($${first + 1}, E'\\n')) AS asked(tenant, key),
  LATERAL (
    SELECT fingerprint, event_id AS id, ${toMs('timestamp')} AS timestamp FROM hooklane.idempotency_keys
    WHERE tenant_id = asked.tenant AND key = asked.key OFFSET 0
  ) AS used`;

const READ_KEYS: Statement = { name: 'read-keys', text: `SELECT asked.*, used.* FROM ${usedKeyRows(1)}` };

// Neither a tenant's id nor a key can hold a line break.
export const keyName = (tenantId: string, key: string): string => `${tenantId}\n${key}`;

export function keyValues(publishes: RoutedPublish[]): [tenants: string, keys: string] {
  const tenants: string[] = [];
  const keys: string[] = [];
  for (const { routes, events } of publishes) {
    for (const { input } of events) {
      if (input.idempotencyKey === undefined) continue;
      tenants.push(routes.tenantId);
      keys.push(input.idempotencyKey);
    }
  }
  return [tenants.join('\n'), keys.join('\n')];
}

/** The earlier uses of these publications' keys, by `keyName`. */
export async function readUsedKeys(sql: Sql, publishes: RoutedPublish[]): Promise<Map<string, UsedIdempotencyKey>> {
  const [tenants, keys] = keyValues(publishes);
  if (tenants === '') return new Map();
  const rows = await sql.run<UsedIdempotencyKey & { tenant: string; key: string }>(READ_KEYS, [tenants, keys]);
  return new Map(rows.map((row) => [keyName(row.tenant, row.key), row]));
}

/** The fingerprint of a key that any event repeats. An erased event's key gets it too, as a hash says something of the data. */
export const ANY_CONTENT = '';

/** Equal for equal content, whatever the whitespace or the order of labels. */
export function fingerprintOf(input: EventInput): string {
  if (input.anyContent) return ANY_CONTENT;
  const { type, labels, timestamp, deliverAt, data } = input;
  const sortedLabels = Object.entries(labels).sort(([a], [b]) => (a < b ? -1 : 1));
  const fields: unknown[] = [type, sortedLabels, timestamp, deliverAt];
  // Only if there are any, so that the keys which earlier releases stored still match.
  if (hasOptions(input)) fields.push(input.externalId, input.raw, input.eraseAfter, input.subscriptionId);
  return hash('sha256', JSON.stringify(fields) + data, 'base64url');
}

export function keyConflict(input: EventInput): Problem {
  const path = fieldPath(input, 'idempotencyKey');
  const message = 'was used before for an event with other content';
  return new Problem(409, 'idempotency_conflict', `${path} ${message}. Give each event a key of its own.`, {
    errors: [{ path, message }],
  });
}
