import type { BatchEncoding } from '../../core/formats/delivery-options.js';
import type { Sql, Statement } from '../../infrastructure/database/sql.js';
import type { DueDelivery, LaneHold } from '../lanes/due-delivery.js';
import { FENCE, stillHeld } from '../lanes/fencing.sql.js';

export interface StoredBatch {
  id: string;
  laneId: string;
  encoding: BatchEncoding;
  eventIds: string[];
  bytes: number;
  /** Each member's data, if the subscription has a transform. */
  transformed: string[] | null;
}

/** SQL for a member's track. The first stands for the batch in its lane, and the rest stay out of the index of due rows. */
export const trackInBatch = (position: string): string => `CASE WHEN ${position} = 1 THEN 'started' ELSE 'member' END`;

// If a member has gone meanwhile, or the lane has, event_ids is null, which fails the statement: a batch is formed whole
// or not at all.
const FORM_BATCHES: Statement = {
  name: 'form-batches',
  text: `
    WITH ${FENCE},
    batch AS (
      SELECT * FROM json_to_recordset($3)
        AS batch(id text, "laneId" text, encoding text, "eventIds" text[], bytes int, transformed text[])
    ),
    target AS (
      SELECT batch.id, member.position, delivery.place
      FROM batch, unnest(batch."eventIds") WITH ORDINALITY AS member(event_id, position),
           LATERAL (
             SELECT ctid AS place FROM hooklane.pending
             WHERE subscription_id = batch."laneId" AND event_id = member.event_id AND batch_id IS NULL OFFSET 0
           ) AS delivery
      WHERE ${stillHeld('batch."laneId"')}
    ),
    joined AS (
      UPDATE hooklane.pending
      SET batch_id = target.id, generation = 0, track = ${trackInBatch('position')}
      FROM target WHERE pending.ctid = target.place RETURNING 1
    )
    INSERT INTO hooklane.batches (subscription_id, id, encoding, bytes, transformed, event_ids)
    SELECT "laneId", id, encoding, bytes, transformed,
           CASE WHEN (SELECT count(*) FROM joined) = (SELECT sum(cardinality("eventIds")) FROM batch) THEN "eventIds" END
    FROM batch`,
};

// pg reads JSON many times faster than it reads an array.
const READ_BATCHES: Statement = {
  name: 'read-batches',
  text: `
    SELECT batch.* FROM unnest($1::text[], $2::text[]) AS asked(lane, id),
    LATERAL (
      SELECT id, subscription_id AS "laneId", encoding, to_json(event_ids) AS "eventIds", bytes,
             to_json(transformed) AS transformed
      FROM hooklane.batches WHERE subscription_id = asked.lane AND id = asked.id OFFSET 0
    ) AS batch`,
};

const firstDueIn = (track: string): string =>
  `(SELECT due_at FROM hooklane.pending WHERE subscription_id = $3 AND track = '${track}' ORDER BY due_at LIMIT 1)`;

// The members go ahead of all that waits, a microsecond apart, so that an ordered lane keeps its order.
const DISSOLVE_BATCH: Statement = {
  name: 'dissolve-batch',
  text: `
    WITH ${FENCE},
    dissolved AS (
      DELETE FROM hooklane.batches WHERE subscription_id = $3 AND id = $4 AND NOT EXISTS (SELECT FROM lost)
      RETURNING event_ids
    ),
    members AS MATERIALIZED (
      SELECT coalesce((SELECT event_ids FROM dissolved), ARRAY[$5]) AS ids,
             least(hooklane.now(), ${firstDueIn('new')}, ${firstDueIn('replay')}) AS before
    )
    UPDATE hooklane.pending SET batch_id = NULL, track = 'replay', due_at = (
      SELECT before - (cardinality(ids) + 1 - array_position(ids, event_id)) * interval '1 microsecond' FROM members
    )
    WHERE subscription_id = $3 AND event_id = ANY ((SELECT ids FROM members)::text[]) AND batch_id = $4
      AND NOT EXISTS (SELECT FROM lost)`,
};

export async function formBatches(
  sql: Sql,
  workerId: string,
  formed: { hold: LaneHold; batch: StoredBatch }[],
): Promise<void> {
  const holds = JSON.stringify(formed.map(({ hold }) => hold));
  await sql.run(FORM_BATCHES, [workerId, holds, JSON.stringify(formed.map(({ batch }) => batch))]);
}

export function readBatches(sql: Sql, asked: Pick<StoredBatch, 'id' | 'laneId'>[]): Promise<StoredBatch[]> {
  return sql.run<StoredBatch>(READ_BATCHES, [asked.map(({ laneId }) => laneId), asked.map(({ id }) => id)]);
}

/** Leaves its members to be sent as the subscription now asks. */
export async function dissolveBatch(sql: Sql, workerId: string, hold: LaneHold, lead: DueDelivery): Promise<void> {
  await sql.run(DISSOLVE_BATCH, [workerId, JSON.stringify([hold]), hold.id, lead.batchId, lead.eventId]);
}
