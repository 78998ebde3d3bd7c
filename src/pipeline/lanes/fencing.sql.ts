/**
 * Opens a statement whose `$1` is the worker and whose `$2` lists lanes as `{id, epoch, state?}`. It names the `lost`
 * ones, for which the statement must write nothing. The lock keeps the worker from being evicted until the commit.
 */
export const FENCE = `
  lease AS (SELECT FROM hooklane.workers WHERE id = $1 FOR KEY SHARE),
  claimed AS (SELECT * FROM json_to_recordset($2) AS claimed(id text, epoch int, state jsonb)),
  lost AS (
    SELECT id FROM claimed
    WHERE NOT EXISTS (SELECT FROM lease)
       OR epoch IS DISTINCT FROM (SELECT epoch FROM hooklane.lanes WHERE id = claimed.id)
  )`;

export const stillHeld = (laneId: string): string => `${laneId} NOT IN (SELECT id FROM lost)`;
