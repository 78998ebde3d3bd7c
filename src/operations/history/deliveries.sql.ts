import type { Scan } from '../../infrastructure/http/page.js';
import { numberOf } from '../../resources/subscriptions/subscription-number.sql.js';
import type { DeliveryState } from './delivery-view.js';
import { fromEach } from './from-each.js';

const PENDING_COLUMNS = `p.subscription_id, p.event_id, p.type, 'pending' AS status, NULL AS reason, p.attempts,
  p.attempt_ids, p.batch_id, p.due_at, NULL::timestamptz AS finished_at`;

export const PENDING = `(SELECT ${PENDING_COLUMNS} FROM hooklane.pending p) pending`;

const FINISHED = `(
  SELECT subscription_id, event_id, type, status, reason, attempts, attempt_ids, NULL AS batch_id,
         NULL::timestamptz AS due_at, finished_at
  FROM hooklane.deliveries
) finished`;

const succeededAtOnce = (subscriptionId: string): string => `(
  SELECT ${subscriptionId}::text COLLATE "C" AS subscription_id, event_id, type, 'succeeded' AS status, NULL AS reason,
         1 AS attempts, ARRAY[attempt_id] AS attempt_ids, NULL AS batch_id, NULL::timestamptz AS due_at,
         started_at + duration_ms * interval '1 ms' AS finished_at
  FROM hooklane.successes WHERE subscription_number = ${numberOf(subscriptionId)} AND NOT requeued
) succeeded_at_once`;

/** Where a subscription's finished deliveries are. A query must still compare `subscription_id`. */
export const finishedOf = (subscriptionId: string): string[] => [FINISHED, succeededAtOnce(subscriptionId)];

export const deliveriesOf = (subscriptionId: string): string[] => [PENDING, ...finishedOf(subscriptionId)];

/**
 * The pending deliveries of the subscription `$1` that may have been tried, found without passing those that are new.
 * The tracks after `new` are one range of the index by due time, which leaves out the members of batches.
 */
export const STARTED = `(
  SELECT ${PENDING_COLUMNS} FROM hooklane.pending p WHERE p.track > 'new' AND p.track <> 'member'
  UNION ALL
  SELECT p.* FROM hooklane.batches b, unnest(b.event_ids) AS member (id), LATERAL (
    SELECT ${PENDING_COLUMNS} FROM hooklane.pending p
    WHERE p.subscription_id = b.subscription_id AND p.event_id = member.id AND p.track = 'member' OFFSET 0
  ) p WHERE b.subscription_id = $1
) started`;

export const STATE = `CASE WHEN status = 'pending' AND attempts > 0 THEN 'retrying' ELSE status END`;

export const statusIn = (state: DeliveryState): string => (state === 'retrying' ? 'pending' : state);

/** The start of an event's data. PostgreSQL reads no more of a large value than this needs. */
export const PREVIEW = 'CASE WHEN erased_at IS NULL THEN substr(data, 1, 120) END';

/** Those of one subscription's deliveries that the condition picks. */
export function deliveriesWhere(subscriptionId: string, condition: string, end = ''): string {
  return fromEach(deliveriesOf(subscriptionId), '*', `subscription_id = ${subscriptionId} AND ${condition}`, end);
}

/** The deliveries that the condition picks in each subscription of the tenant `$1`. */
export function deliveriesInTenant(condition: string): string {
  return `
    SELECT delivery.* FROM hooklane.subscriptions s,
      LATERAL (${deliveriesWhere('s.id', condition, 'OFFSET 0')}) delivery
    WHERE s.tenant_id = $1 AND s.deleted_at IS NULL`;
}

/** Makes a `DeliveryRow` of each. `more` is further columns, in which `d` is the delivery. */
export function withLastAttempt(deliveries: string, direction: Scan['direction'] = 'DESC', more = ''): string {
  return `
    SELECT d.event_id AS "eventId", d.subscription_id AS "subscriptionId", d.type, d.status, ${STATE} AS state,
           d.reason, d.attempts, last.status_code AS "lastStatusCode", last.error AS "lastError",
           CASE d.status WHEN 'pending' THEN d.batch_id ELSE last.batch_id END AS "batchId",
           d.due_at AS "nextAttemptAt", d.finished_at AS "finishedAt" ${more && `, ${more}`}
    FROM (${deliveries}) d
    LEFT JOIN LATERAL (
      SELECT status_code, error, batch_id FROM hooklane.attempts
      WHERE subscription_id = d.subscription_id AND id = d.attempt_ids[cardinality(d.attempt_ids)]
      UNION ALL
      SELECT status_code, NULL, NULL FROM hooklane.successes
      WHERE d.attempts = 1 AND subscription_number = ${numberOf('d.subscription_id')} AND event_id = d.event_id
      LIMIT 1
    ) last ON true
    ORDER BY d.event_id ${direction}, d.subscription_id DESC`;
}
