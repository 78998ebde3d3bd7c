// History has no index across tenants, which would slow delivery. An id is looked up under each tenant or subscription
// instead, and as it holds its time, in one partition only.
import { MOST_OF_A_KIND } from './search.schemas.js';

// One more than is shown, which tells that there are more.
const LIMIT = `LIMIT ${MOST_OF_A_KIND + 1}`;

// A batch is sent as soon as it is formed, so its first attempt is among those that end next. A subscription has at most
// 1,000 requests in flight.
const ATTEMPTS_AFTER_A_BATCH = 2000;

const TENANT = 't.id AS "tenantId", t.name AS "tenantName"';
const SUBSCRIPTION = `${TENANT}, s.id AS "subscriptionId", s.settings ->> 'url' AS url`;
const SUBSCRIPTIONS = `
  hooklane.subscriptions s JOIN hooklane.tenants t ON t.id = s.tenant_id AND t.deleted_at IS NULL AND s.deleted_at IS NULL`;

/** `$1` is the text, and `$2` a pattern that finds it as a part. */
export const FIND_TENANTS = `
  SELECT t.id, t.name, ${TENANT} FROM hooklane.tenants t
  WHERE deleted_at IS NULL AND (id ~ $2 OR name ~ $2 OR alias ~ $2)
  ORDER BY $1 IN (id, alias, name) IS TRUE DESC, created_at DESC, id ${LIMIT}`;

/** `$1` is the text, and `$2` a pattern for part of a host. */
export const FIND_SUBSCRIPTIONS = `
  SELECT s.id, s.settings ->> 'name' AS name, ${SUBSCRIPTION} FROM ${SUBSCRIPTIONS}
  WHERE $1 IN (s.id, s.alias, s.external_id) OR substring(s.settings ->> 'url' FROM '//([^/?#]*)') ~ $2
  ORDER BY $1 IN (s.id, s.alias, s.external_id) IS TRUE DESC, s.id DESC ${LIMIT}`;

const EVENT = `e.id, e.type AS name, e.id AS "eventId", ${TENANT}`;

export const FIND_EVENT = `
  SELECT ${EVENT} FROM hooklane.tenants t,
    LATERAL (SELECT id, type FROM hooklane.events WHERE tenant_id = t.id AND id = $1 OFFSET 0) e
  WHERE t.deleted_at IS NULL LIMIT 1`;

export const FIND_EVENTS_BY_EXTERNAL_ID = `
  SELECT ${EVENT} FROM hooklane.tenants t,
    LATERAL (SELECT event_id FROM hooklane.external_ids WHERE tenant_id = t.id AND external_id = $1 OFFSET 0) x,
    LATERAL (SELECT id, type FROM hooklane.events WHERE tenant_id = t.id AND id = x.event_id OFFSET 0) e
  WHERE t.deleted_at IS NULL ${LIMIT}`;

// A row of `successes` is in the partition of its event, which is of the attempt's day. `$2` and `$3` are that day's event ids.
export const FIND_ATTEMPT = `
  SELECT $1::text AS id, a.event_id AS "eventId", ${SUBSCRIPTION} FROM ${SUBSCRIPTIONS}, LATERAL (
    SELECT event_ids[1] AS event_id FROM hooklane.attempts WHERE subscription_id = s.id AND id = $1
    UNION ALL
    SELECT event_id FROM hooklane.successes
    WHERE subscription_number = s.number AND attempt_id = $1 AND event_id >= $2 AND event_id < $3
    OFFSET 0
  ) a LIMIT 1`;

/** `$2` and `$3` are the range of ids in which its first attempt ended. Only a pending batch has a row of its own. */
export const FIND_BATCH = `
  SELECT $1::text AS id, b.event_ids[1] AS "eventId", ${SUBSCRIPTION} FROM ${SUBSCRIPTIONS}, LATERAL (
    SELECT event_ids FROM hooklane.batches WHERE subscription_id = s.id AND id = $1
    UNION ALL
    SELECT event_ids FROM (
      SELECT batch_id, event_ids FROM hooklane.attempts WHERE subscription_id = s.id AND id >= $2 AND id < $3
      ORDER BY id LIMIT ${ATTEMPTS_AFTER_A_BATCH}
    ) next WHERE batch_id = $1
    LIMIT 1
  ) b LIMIT 1`;
