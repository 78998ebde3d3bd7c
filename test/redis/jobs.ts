import type { RedisServer } from '../support/redis.js';
import type { Server } from '../support/server.js';
import { atEnd } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';

/** Starts a server or a group of them, and removes it when the file's tests are done. */
export function started<Store extends { start(): Promise<Store>; remove(): Promise<void> }>(store: Store) {
  atEnd(() => store.remove());
  return store.start();
}

/** Waits until every scheduled job has run since it was last made due. They can only run through the queue. */
export async function scheduledJobsRan(server: Server) {
  const ran = `SELECT FROM hooklane.schedules WHERE name IN ('retention', 'roll-up', 'heartbeat')`;
  await waitFor(async () => (await server.sql(ran)).length === 3);
}

export const makeJobsDue = (server: Server) => server.sql('DELETE FROM hooklane.schedules');

export async function jobsRun(server: Server) {
  await makeJobsDue(server);
  await scheduledJobsRan(server);
}

export const keysOn = (redis: RedisServer): Promise<string[]> => redis.command('KEYS', '*');
