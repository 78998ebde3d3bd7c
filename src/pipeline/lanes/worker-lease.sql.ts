import { seconds } from '../../core/time/duration.js';
import type { Sql, Statement } from '../../infrastructure/database/sql.js';

export interface PeerWorker {
  id: string;
  lanesHeld: number;
}

/** A worker whose lease has run out, or whose session has ended. */
export interface ExpiredWorker {
  id: string;
  /** The lock of its session, if that has ended. */
  endedSession: string | null;
}

export interface Renewal {
  workerId: string;
  sessionLock: string;
  lanesHeld: number;
  leaving: boolean;
}

// Several missed renewals: long enough to ride out a pause, short enough for a quick takeover.
export const LEASE_TIME = seconds(15);
export const RENEWAL_INTERVAL = seconds(3);
// Every worker that can reach the database renews within this time.
export const TWO_RENEWALS = 2 * RENEWAL_INTERVAL;

// A lease runs on the database's real clock: moving hooklane.now() must not evict anyone.
const EXPIRY = `now() + interval '${LEASE_TIME} ms'`;
// Shared, so that workers which look at the same moment do not take each other for the session.
const SESSION_HAS_ENDED = 'pg_try_advisory_xact_lock_shared(session_lock)';

/** SQL for the rows of `ExpiredWorker`, as JSON. */
export const EXPIRED_WORKERS = `
  SELECT json_build_object('id', id, 'endedSession', CASE WHEN ${SESSION_HAS_ENDED} THEN session_lock::text END)
  FROM hooklane.workers WHERE expires_at < now() OR ${SESSION_HAS_ENDED} ORDER BY id`;

const JOIN: Statement = {
  name: 'join',
  text: `INSERT INTO hooklane.workers (id, expires_at, opens_sealed_urls) VALUES ($1, ${EXPIRY}, true) ON CONFLICT DO NOTHING`,
};

const RENEW: Statement = {
  name: 'renew',
  text: `
    UPDATE hooklane.workers SET expires_at = ${EXPIRY}, lanes_held = $2, leaving = $3, session_lock = $4 WHERE id = $1
    RETURNING ARRAY(
      SELECT json_build_object('id', id, 'lanesHeld', lanes_held) FROM hooklane.workers
      WHERE id <> $1 AND NOT leaving AND expires_at > ${EXPIRY} - interval '${TWO_RENEWALS} ms'
    ) AS peers`,
};

export async function joinWorkers(sql: Sql, workerId: string): Promise<void> {
  await sql.run(JOIN, [workerId]);
}

/** Returns the other workers that can take lanes, or undefined if this one has been evicted. */
export async function renewLease(sql: Sql, renewal: Renewal): Promise<PeerWorker[] | undefined> {
  const { workerId, lanesHeld, leaving, sessionLock } = renewal;
  const [renewed] = await sql.run<{ peers: PeerWorker[] }>(RENEW, [workerId, lanesHeld, leaving, sessionLock]);
  return renewed?.peers;
}

/** Frees a worker's lanes, unless it has renewed its lease meanwhile. A worker that is `leaving` evicts itself. */
export async function evictWorker(
  transaction: Sql,
  { id, endedSession }: ExpiredWorker,
  leaving: boolean,
): Promise<void> {
  // The lock comes first, in a statement of its own, so that the next one sees every claim that the worker made.
  const locked = await transaction.run(
    `SELECT FROM hooklane.workers WHERE id = $1 AND (expires_at < now() OR session_lock = $2 OR $3)
     FOR UPDATE SKIP LOCKED`,
    [id, endedSession, leaving],
  );
  if (locked.length === 0) return;
  await transaction.run(
    'UPDATE hooklane.lanes SET holder = NULL, epoch = epoch + 1, due_at = hooklane.now() WHERE holder = $1',
    [id],
  );
  await transaction.run('DELETE FROM hooklane.workers WHERE id = $1', [id]);
}
