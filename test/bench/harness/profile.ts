import fs from 'node:fs';
import type { Lab } from './lab.js';
import { markdownTable } from './markdown.js';

// Enough to cover nearly all of the time.
const TOP = 20;

/** Writes the statements that took longest while `work` ran. */
export async function profileStatements<Result>(lab: Lab, profile: string, work: () => Promise<Result>) {
  await lab.sql('SELECT pg_stat_statements_reset()');
  const result = await work();
  const rows = await lab.sql(`
    SELECT round(total_exec_time) AS "total ms", calls, round(mean_exec_time::numeric, 2) AS "mean ms", rows,
           shared_blks_hit + shared_blks_read AS buffers, round(wal_bytes / 1024) AS "WAL KB",
           left(regexp_replace(query, '[\\s|]+', ' ', 'g'), 200) AS statement
    FROM pg_stat_statements ORDER BY total_exec_time DESC LIMIT ${TOP}`);
  fs.writeFileSync(`${profile}.statements.md`, markdownTable(Object.keys(rows[0]), rows.map(Object.values)));
  return result;
}
