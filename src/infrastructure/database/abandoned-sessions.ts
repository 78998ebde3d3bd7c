import { type Backend, type Connection, STARTED_AT } from './connection.js';

// Ending a commit that waits for a standby would show its rows, though the standby does not have them.
const END_SESSIONS = `
  SELECT pg_terminate_backend(pid) FROM pg_stat_activity
  WHERE (pid, ${STARTED_AT}) IN (SELECT * FROM unnest($1::int[], $2::text[]))
    AND wait_event IS DISTINCT FROM 'SyncRep'`;

/**
 * The server may not learn that a silent connection has been closed. Its session would keep its locks, and run a
 * statement that the network delivers late. So such sessions are ended as soon as the server can be reached.
 */
export class AbandonedSessions {
  private readonly backends: Backend[] = [];

  add({ backend, processID }: Connection): void {
    // A pooler passes a session on to its next client.
    if (backend?.pid === processID) this.backends.push(backend);
  }

  /** Never rejects: the server's own limits end the sessions too, only later. */
  async end(connection: Connection): Promise<void> {
    const backends = this.backends.splice(0);
    if (backends.length === 0) return;
    const values = [backends.map(({ pid }) => pid), backends.map(({ startedAt }) => startedAt)];
    await connection.query(END_SESSIONS, values).catch(() => undefined);
  }
}
