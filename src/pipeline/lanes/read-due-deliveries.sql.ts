import { fromMs, type Sql, type Statement } from '../../infrastructure/database/sql.js';
import type { DueDelivery, Track } from './due-delivery.js';

export interface TrackQuery {
  track: Track;
  limit: number;
  after: Pick<DueDelivery, 'dueAt' | 'eventId'> | undefined;
}

export interface TrackRows {
  rows: DueDelivery[];
  nextDueAt: number;
}

export interface LaneQuery {
  laneId: string;
  queries: TrackQuery[];
  /** Event ids to pass over. */
  known: string[];
}

// Microseconds are kept, as they decide the order of an ordered lane.
const DUE_AT = `date_part('epoch', due_at) * 1000`;
const IN_TRACK = `subscription_id = asked.lane AND track = asked.track AND track <> 'member'`;

// Holding the lease makes this a plain read. A row with no event says when the track's next row will be due.
const READ_DUE: Statement = {
  name: 'read-due',
  text: `
    SELECT asked.lane, asked.track, found.*
    FROM json_to_recordset($1) AS asked(lane text, track text, "limit" int, "afterAt" float8, "afterId" text),
    LATERAL (
      (SELECT event_id AS "eventId", ${DUE_AT} AS "dueAt", attempts, ladder_start AS "ladderStart", generation,
              batch_id AS "batchId", retry_state AS "retryState",
              CASE WHEN batch_id IS NULL THEN bytes ELSE coalesce(
                (SELECT bytes FROM hooklane.batches WHERE subscription_id = asked.lane AND id = batch_id), bytes
              ) END AS bytes
       FROM hooklane.pending
       WHERE ${IN_TRACK} AND due_at <= hooklane.now()
         AND (due_at, event_id) > (${fromMs('asked."afterAt"')}, asked."afterId")
         AND subscription_id || event_id NOT IN (SELECT string_to_table($2, ','))
       ORDER BY due_at, event_id LIMIT asked."limit")
      UNION ALL
      (SELECT NULL, ${DUE_AT}, 0, 0, 0, NULL, NULL, 0 FROM hooklane.pending
       WHERE ${IN_TRACK} AND due_at > hooklane.now() ORDER BY due_at LIMIT 1)
    ) AS found`,
};

type Row = { lane: string } & (DueDelivery | { eventId: null; track: Track; dueAt: number });

const nothing = (): TrackRows => ({ rows: [], nextDueAt: Infinity });
export const noRows = (): Record<Track, TrackRows> => ({ new: nothing(), started: nothing(), replay: nothing() });

/** Lanes for which nothing was found are left out. */
export async function readDueDeliveries(sql: Sql, lanes: LaneQuery[]): Promise<Map<string, Record<Track, TrackRows>>> {
  // A lane that has reset itself may have asked twice, and only wants its last answer.
  const latest = [...new Map(lanes.map((lane) => [lane.laneId, lane])).values()];
  const asked = latest.flatMap(({ laneId, queries }) =>
    queries.map(({ track, limit, after }) => ({
      lane: laneId,
      track,
      limit,
      afterAt: after?.dueAt ?? -1,
      afterId: after?.eventId ?? '',
    })),
  );
  const known = latest.flatMap((lane) => lane.known.map((eventId) => lane.laneId + eventId));
  const found = new Map<string, Record<Track, TrackRows>>();
  for (const row of await sql.run<Row>(READ_DUE, [JSON.stringify(asked), known.join()])) {
    const tracks = found.get(row.lane) ?? noRows();
    found.set(row.lane, tracks);
    if (row.eventId === null) tracks[row.track].nextDueAt = row.dueAt;
    else tracks[row.track].rows.push(row);
  }
  return found;
}
