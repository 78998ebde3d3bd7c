import { TenantApi } from '../support/api.js';
import type { Server } from '../support/server.js';
import { waitFor } from '../support/wait.js';

/** The same tenant, through another process. */
export const through = (server: Server, { id }: TenantApi) => new TenantApi(server, id);

/** One of a process's metrics, summed over its labels. */
export async function metricOf(server: Server, name: string) {
  const values = (await server.get('/metrics')).text.match(new RegExp(`(?<=^${name}(\\{.*\\})? )\\d+`, 'gm')) ?? [];
  return values.reduce((sum, value) => sum + Number(value), 0);
}

/** The worker that holds a lane, if one does. */
export async function holderOf(server: Server, laneId: string): Promise<string | null> {
  return (await server.sql('SELECT holder FROM hooklane.lanes WHERE id = $1', [laneId]))[0].holder;
}

/** Spares a test the 15 s that the lease of a dead or frozen worker would last. */
export async function endLease(server: Server, workerId: string) {
  await server.sql(`UPDATE hooklane.workers SET expires_at = '-infinity' WHERE id = $1`, [workerId]);
}

export function drained(server: Server) {
  return waitFor(async () => (await server.sql('SELECT FROM hooklane.pending LIMIT 1')).length === 0);
}
