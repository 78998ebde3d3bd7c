import type { Sql, Statement } from '../database/sql.js';
import type { BackgroundJob, BackgroundJobData } from './background-jobs.service.js';

/** The id of a run that a schedule has caused. */
export const SCHEDULED = 'scheduled';

// Of each kind. More than a mail server takes in the second between two sweeps.
const MOST_PER_SWEEP = 100;

export type DueJob = Required<BackgroundJobData> & { name: string };

/** One statement for all kinds of job, as an idle worker runs it every second. */
export function findDueJobs(jobs: BackgroundJob[]): Statement {
  const parts = jobs.flatMap(({ name, overdue, everyMs }) => [
    ...(overdue === undefined ? [] : [tenantsInTurn(name, overdue)]),
    ...(everyMs === undefined ? [] : [onSchedule(name)]),
  ]);
  return { name: 'find-due-jobs', text: parts.map((part) => `(${part})`).join(' UNION ALL ') };
}

// Materialized, or the planner would walk a whole table by tenant to save itself the sort.
const tenantsInTurn = (name: string, overdue: string): string => `
  WITH overdue (id) AS MATERIALIZED (${overdue})
  SELECT '${name}' AS name, id, "tenantId"
  FROM (SELECT DISTINCT id, coalesce(to_jsonb(overdue) ->> 'tenant_id', '') AS "tenantId" FROM overdue) AS job
  ORDER BY row_number() OVER (PARTITION BY "tenantId" ORDER BY id), random() LIMIT ${MOST_PER_SWEEP}`;

const onSchedule = (name: string): string => `
  SELECT '${name}' AS name, '${SCHEDULED}' AS id, '' AS "tenantId"
  WHERE NOT EXISTS (SELECT FROM hooklane.schedules WHERE name = '${name}' AND due_at > hooklane.now())`;

export async function scheduleNextRun(sql: Sql, name: string, everyMs: number): Promise<void> {
  await sql.run(
    `INSERT INTO hooklane.schedules (name, due_at) VALUES ($1, hooklane.now() + $2 * interval '1 ms')
     ON CONFLICT (name) DO UPDATE SET due_at = excluded.due_at`,
    [name, everyMs],
  );
}

/** By kind of scheduled job. One that has never run counts from the start of this process. */
export async function secondsSinceLastRun(sql: Sql, jobs: BackgroundJob[]): Promise<Record<string, number>> {
  const scheduled = jobs.filter(({ everyMs }) => everyMs !== undefined);
  const rows = await sql.run<{ name: string; age: number | null }>(
    `SELECT name, date_part('epoch', hooklane.now() - due_at) + every_ms / 1000 AS age
     FROM unnest($1::text[], $2::float8[]) AS job (name, every_ms) LEFT JOIN hooklane.schedules USING (name)`,
    [scheduled.map(({ name }) => name), scheduled.map(({ everyMs }) => everyMs)],
  );
  return Object.fromEntries(rows.map(({ name, age }) => [name, age ?? process.uptime()]));
}
