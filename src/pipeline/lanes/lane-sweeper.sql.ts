import type { Sql, Statement } from '../../infrastructure/database/sql.js';
import { TRACKS } from './due-delivery.js';
import { EXPIRED_WORKERS, type ExpiredWorker } from './worker-lease.sql.js';

// About a second of commits at full speed. More are left to the next sweep, which then follows at once.
export const WAKEUPS_PER_SWEEP = 2000;

const firstDueIn = (track: string): string =>
  `(SELECT due_at FROM hooklane.pending WHERE subscription_id = lane.id AND track = '${track}'
      AND due_at >= named.due_from ORDER BY due_at LIMIT 1)`;

// A lane that nobody holds gets a due time, if its subscription takes deliveries. It is never earlier than now, so
// that a lane with an old backlog does not go ahead of those that have been waiting for a worker. A lane that is
// claimed at this very moment needs nothing, as its new holder starts by reading it.
const CONSUME_WAKEUPS: Statement = {
  name: 'fold-wakeups',
  text: `
    WITH taken AS (
      DELETE FROM hooklane.wakeups WHERE id = ANY (ARRAY(
        SELECT id FROM hooklane.wakeups WHERE id > $1 ORDER BY id LIMIT ${WAKEUPS_PER_SWEEP} FOR UPDATE SKIP LOCKED
      )) RETURNING id, lane_ids, due_from
    ),
    named AS (
      SELECT lane_id, min(coalesce(due_from, '-infinity')) AS due_from FROM taken, unnest(lane_ids) AS lane_id GROUP BY 1
    ),
    woken AS MATERIALIZED (
      SELECT id, holder, least(${TRACKS.map(firstDueIn).join(', ')}) AS first_due_at
      FROM named, LATERAL (SELECT id, holder FROM hooklane.lanes WHERE id = named.lane_id OFFSET 0) AS lane
    ),
    due AS (
      SELECT jsonb_object_agg(id, greatest(first_due_at, hooklane.now())) AS times, array_agg(id) AS ids FROM woken
      WHERE holder IS NULL AND first_due_at IS NOT NULL
        AND (SELECT status IN ('active', 'failing') AND deleted_at IS NULL FROM hooklane.subscriptions WHERE id = woken.id)
    ),
    scheduled AS (
      UPDATE hooklane.lanes SET due_at = least(due_at, ((SELECT times FROM due) ->> id)::timestamptz)
      WHERE id = ANY ((SELECT ids FROM due)::text[]) AND coalesce(holder, '') = ''
    )
    SELECT (SELECT count(*)::int FROM taken) AS count, (SELECT max(id)::float8 FROM taken) AS "lastId", ARRAY(
      SELECT json_build_object('holder', holder, 'laneIds', array_agg(id)) FROM woken
      WHERE holder IS NOT NULL AND first_due_at IS NOT NULL GROUP BY holder
    ) AS held`,
};

// All that an idle worker asks.
const FIND_SWEEP_WORK: Statement = {
  name: 'survey',
  text: `
    SELECT ARRAY(${EXPIRED_WORKERS}) AS "expiredWorkers",
           (SELECT max(id) FROM hooklane.wakeups WHERE id > $2) IS NOT NULL AS "hasWakeups",
           ARRAY(
             SELECT id FROM hooklane.lanes WHERE holder IS NULL AND due_at <= hooklane.now() ORDER BY due_at LIMIT $1
           ) AS "dueLanes"`,
};

export interface SweepWork {
  expiredWorkers: ExpiredWorker[];
  hasWakeups: boolean;
  dueLanes: string[];
}

export interface ConsumedWakeups {
  count: number;
  lastId: number | null;
  /** Lanes with rows, whose holders must be told in the same transaction. */
  held: { holder: string; laneIds: string[] }[];
}

export async function consumeWakeups(sql: Sql, afterId: number): Promise<ConsumedWakeups> {
  const [result] = (await sql.run<ConsumedWakeups>(CONSUME_WAKEUPS, [afterId])) as [ConsumedWakeups];
  return result;
}

export async function findSweepWork(sql: Sql, mostLanes: number, afterWakeup: number): Promise<SweepWork> {
  const [result] = (await sql.run<SweepWork>(FIND_SWEEP_WORK, [mostLanes, afterWakeup])) as [SweepWork];
  return result;
}
