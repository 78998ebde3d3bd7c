import { type Labels, matchesLabels } from '../../core/filters/labels.js';
import { type Route, Router } from '../../core/filters/router.js';
import { matchesAnyPattern } from '../../core/filters/type-pattern.js';
import { firstIdAt } from '../../core/ids/id.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { EventRouter } from '../../pipeline/intake/event-router.service.js';
import { DELIVERY_STATUS, joinDelivery } from './delivery-rows.js';
import type { Replay, ReplayChoice } from './replay.entity.js';

/** The deliveries that each kind of replay sends again. A pending one is on its way already. */
export const REPLAYED_STATUSES: Record<ReplayChoice, readonly string[]> = {
  failed: ['failed'],
  unsuccessful: ['failed', 'skipped', 'expired'],
  missing: ['none', 'skipped', 'expired'],
  all: ['none', 'skipped', 'expired', 'failed', 'succeeded'],
};

// Together they bound a step's memory, and the time that it takes.
const EVENTS_PER_STEP = 1000;
const BYTES_PER_STEP = 4 * 1024 * 1024;

const IN_RANGE = 'tenant_id = $1 AND id > $2 AND id < $3';
const rangeOf = ({ cursor, until }: Replay): string[] => [cursor, firstIdAt('evt', until.getTime())];

interface ScannedEvent {
  id: string;
  type: string;
  labels: Labels | null;
  erased: boolean;
  /** The only subscription that it is for. */
  onlyFor: string | null;
  status: string;
  /** Read only where a filter needs it. */
  data: string | null;
}

export interface ReplayScan {
  scanned: number;
  /** Null if no event is left. */
  lastId: string | null;
  wantedIds: string[];
}

export async function countEvents(sql: Sql, replay: Replay): Promise<number> {
  const [row] = await new TenantScope(replay.tenantId).run<{ total: number }>(
    sql,
    `SELECT count(*)::int AS total FROM hooklane.events WHERE ${IN_RANGE}`,
    rangeOf(replay),
  );
  return row?.total ?? 0;
}

function isAskedFor({ eventTypes, labels }: Replay, event: ScannedEvent): boolean {
  return (
    (eventTypes === null || matchesAnyPattern(eventTypes, event.type)) && matchesLabels(labels, event.labels ?? {})
  );
}

/** Reads the next events after the replay's cursor, and picks those to send. */
export async function scanEvents(
  sql: Sql,
  eventRouter: EventRouter,
  replay: Replay,
  route: Route,
): Promise<ReplayScan> {
  const statuses = REPLAYED_STATUSES[replay.only];
  const events = await new TenantScope(replay.tenantId).run<ScannedEvent>(
    sql,
    `WITH page AS (
       SELECT e.*, ${DELIVERY_STATUS} AS status, CASE WHEN $5 AND ${DELIVERY_STATUS} = ANY($6) THEN e.data END AS needed
       FROM (
         SELECT id, type, labels, data, erased_at IS NOT NULL AS erased, only_subscription_id AS "onlyFor"
         FROM hooklane.events WHERE ${IN_RANGE} ORDER BY id LIMIT ${EVENTS_PER_STEP}
       ) e ${joinDelivery('$4')}
     ), weighed AS (
       SELECT id, type, labels, erased, "onlyFor", status, needed,
              sum(octet_length(needed)) OVER (ORDER BY id ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT ROW) AS bytes_before
       FROM page
     )
     SELECT id, type, labels, erased, "onlyFor", status, needed AS data FROM weighed
     WHERE coalesce(bytes_before, 0) < ${BYTES_PER_STEP} ORDER BY id`,
    [...rangeOf(replay), replay.subscriptionId, route.filter !== null, statuses],
  );
  const candidates = events.filter(
    (event) => !event.erased && statuses.includes(event.status) && isAskedFor(replay, event),
  );
  const routable = candidates.map(({ type, labels, data }) => ({ type, labels: labels ?? {}, data: data ?? 'null' }));
  const matches = await eventRouter.match(replay.tenantId, new Router([route]), routable);
  const wanted = candidates.filter(({ onlyFor }, index) =>
    onlyFor === null ? matches[index]?.length === 1 : onlyFor === replay.subscriptionId,
  );
  return { scanned: events.length, lastId: events.at(-1)?.id ?? null, wantedIds: wanted.map(({ id }) => id) };
}
