import { fromMs, type Sql, type Statement } from '../../infrastructure/database/sql.js';
import type { LaneHold } from './due-delivery.js';
import type { LaneState } from './lane-state.js';

export interface LaneClaim extends LaneHold {
  tenantId: string;
  state: LaneState | null;
}

export interface LaneRelease extends LaneHold {
  state: LaneState;
  /** When the lane needs a worker even if it has no rows, or null. */
  dueAt: number | null;
}

// A lane that this worker already holds is one whose claim was committed but never answered.
const CLAIM_LANES: Statement = {
  name: 'claim-lanes',
  text: `
    UPDATE hooklane.lanes SET holder = $1, epoch = epoch + 1, due_at = NULL
    WHERE id = ANY (ARRAY(
      SELECT id FROM hooklane.lanes WHERE id = ANY ($2) AND coalesce(holder, $1) = $1 FOR NO KEY UPDATE SKIP LOCKED
    ))
    RETURNING id, epoch, state, (SELECT tenant_id FROM hooklane.subscriptions WHERE id = lanes.id) AS "tenantId"`,
};

// The wake-up makes the sweep look for rows, so a publish that races with the release is never missed.
const RELEASE_LANES: Statement = {
  name: 'release-lanes',
  text: `
    WITH released AS (
      UPDATE hooklane.lanes SET holder = NULL, epoch = epoch + 1,
        state = $1::jsonb -> id -> 'state', due_at = ${fromMs(`($1::jsonb -> id ->> 'dueAt')::float8`)}
      WHERE id = ANY ($2) AND epoch = ($1::jsonb -> id ->> 'epoch')::int
      RETURNING id
    )
    INSERT INTO hooklane.wakeups (lane_ids) SELECT ARRAY(SELECT id FROM released)`,
};

const LANES_HELD: Statement = { name: 'lanes-held', text: 'SELECT id FROM hooklane.lanes WHERE holder = $1' };

export function claimLanes(sql: Sql, workerId: string, laneIds: string[]): Promise<LaneClaim[]> {
  return sql.run<LaneClaim>(CLAIM_LANES, [workerId, laneIds]);
}

export async function releaseLanes(sql: Sql, releases: LaneRelease[]): Promise<void> {
  const byId = Object.fromEntries(releases.map((release) => [release.id, release]));
  await sql.run(RELEASE_LANES, [JSON.stringify(byId), Object.keys(byId)]);
}

export async function lanesHeldBy(sql: Sql, workerId: string): Promise<string[]> {
  return (await sql.run<{ id: string }>(LANES_HELD, [workerId])).map(({ id }) => id);
}
