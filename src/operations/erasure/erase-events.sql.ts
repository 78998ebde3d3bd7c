import { ANY_CONTENT } from '../../pipeline/intake/idempotency-keys.js';
import { ERASED_ERROR, ERASED_REQUEST, ERASED_RESPONSE } from '../../pipeline/recording/erased-attempts.sql.js';
import { numberOf } from '../../resources/subscriptions/subscription-number.sql.js';

// In each statement `$1` is the tenant. Each needs a snapshot of its own, to see what the one before it has waited for.

// Statistics lag behind a backlog or a new partition, and would have the planner read all of it for every step.
export const USE_INDEXES = `
  SELECT set_config(name, 'off', true) FROM unnest('{enable_seqscan,enable_hashjoin,enable_mergejoin,jit}'::text[]) AS name`;

export interface ErasedEvent {
  id: string;
  key: string | null;
  externalId: string | null;
}

/** The key stays, so that a retry of the publish does not bring the data back. */
export const ERASE_DATA = `
  WITH erased AS (
    UPDATE hooklane.events SET data = 'null', raw_content_type = NULL, erased_at = hooklane.now()
    WHERE tenant_id = $1 AND id = ANY($2) AND erased_at IS NULL
    RETURNING id, idempotency_key AS key, external_id AS "externalId"
  ), fingerprints AS (
    UPDATE hooklane.idempotency_keys SET fingerprint = '${ANY_CONTENT}' WHERE event_id = ANY(ARRAY(SELECT id FROM erased))
  ), unscheduled AS (
    DELETE FROM hooklane.scheduled_erasures WHERE tenant_id = $1 AND event_id = ANY($2)
  )
  TABLE erased`;

// Deleted subscriptions too, whose rows may not have been purged yet.
const OF_THE_EVENTS = `
  subscription_id = ANY(ARRAY(SELECT id FROM hooklane.subscriptions WHERE tenant_id = $1)) AND event_id = ANY($2)`;

export interface EndedDelivery {
  subscriptionId: string;
  batchId: string | null;
}

export const END_DELIVERIES = `
  WITH ended AS (
    DELETE FROM hooklane.pending WHERE ${OF_THE_EVENTS} RETURNING *
  ), recorded AS (
    INSERT INTO hooklane.deliveries (finished_at, attempts, subscription_id, event_id, type, status, reason, attempt_ids)
    SELECT hooklane.now(), attempts, subscription_id, event_id, type, 'skipped', 'erased', attempt_ids FROM ended
  )
  SELECT DISTINCT subscription_id AS "subscriptionId", batch_id AS "batchId" FROM ended`;

/** The other members go back to their place in the order of publishing, and so into new batches under new ids. */
export const DISSOLVE_BATCHES = `
  WITH dissolved AS (
    DELETE FROM hooklane.batches USING unnest($2::text[], $3::text[]) AS asked(lane, id)
    WHERE subscription_id = asked.lane AND batches.id = asked.id RETURNING subscription_id, batches.id, event_ids
  )
  UPDATE hooklane.pending p SET batch_id = NULL, track = 'replay', due_at = least(hooklane.now(), (
    SELECT greatest(deliver_at, received_at) FROM hooklane.events WHERE tenant_id = $1 AND id = p.event_id
  ))
  FROM dissolved
  WHERE p.subscription_id = dissolved.subscription_id AND p.event_id = ANY(event_ids) AND p.batch_id = dissolved.id`;

/** An attempt that is in flight is in no delivery's list. It is erased as it is recorded, since its delivery has ended. */
export const ERASE_ATTEMPTS = `
  WITH first_successes AS (
    UPDATE hooklane.successes SET request_headers = NULL, response = NULL
    WHERE subscription_number = ANY(ARRAY(SELECT number FROM hooklane.subscriptions WHERE tenant_id = $1)) AND event_id = ANY($2)
  )
  UPDATE hooklane.attempts a SET request = ${ERASED_REQUEST}, response = ${ERASED_RESPONSE}, error = ${ERASED_ERROR}
  FROM (SELECT DISTINCT subscription_id, unnest(attempt_ids) AS id FROM hooklane.deliveries WHERE ${OF_THE_EVENTS}) made
  WHERE a.subscription_id = made.subscription_id AND a.id = made.id`;

/** `$1` is the subscription here, and `$2` the attempt. Returns a row if there is such an attempt. */
export const ERASE_RESPONSE = `
  WITH recorded AS (
    UPDATE hooklane.attempts SET response = ${ERASED_RESPONSE} WHERE subscription_id = $1 AND id = $2 RETURNING 1
  ), first_success AS (
    UPDATE hooklane.successes SET response = NULL WHERE subscription_number = ${numberOf('$1')} AND attempt_id = $2 RETURNING 1
  )
  TABLE recorded UNION ALL TABLE first_success`;

// `hooklane.publish` writes the type, the key and the external id first, so what this finds is never a part of the data.
const TEXT = String.raw`"(?:[^"\\]|\\.)*"`;
const KEY = String.raw`substring(event FROM '^\{"type":${TEXT},"idempotencyKey":(${TEXT})')`;
const EXTERNAL_ID = String.raw`substring(event FROM '^\{"type":${TEXT}(?:,"idempotencyKey":${TEXT})?,"externalId":(${TEXT})')`;

/** Rows that were refused as repeats of the events. `$2` and `$3` are their keys and external ids, as JSON strings. */
export const DELETE_REFUSED_REPEATS = `
  DELETE FROM hooklane.outbox
  WHERE tenant_id = $1 AND refused_because IS NOT NULL AND (${KEY} = ANY($2) OR ${EXTERNAL_ID} = ANY($3))`;
