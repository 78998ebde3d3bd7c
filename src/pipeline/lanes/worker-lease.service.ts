import { Injectable } from '@nestjs/common';
import { newId } from '../../core/ids/id.js';
import { seconds } from '../../core/time/duration.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import type { Statement } from '../../infrastructure/database/sql.js';

export interface PeerWorker {
  id: string;
  lanesHeld: number;
}

// Several missed renewals: long enough to ride out a pause, short enough for a quick takeover.
const LEASE_TIME = seconds(15);
export const RENEWAL_INTERVAL = seconds(3);
// The holder stops this long before the database would let another start.
const SAFETY_MARGIN = seconds(2);
// Every worker that can reach the database renews within this time.
const TWO_RENEWALS = 2 * RENEWAL_INTERVAL;

// A lease runs on the database's real clock: moving hooklane.now() must not evict anyone.
const EXPIRY = `now() + interval '${LEASE_TIME} ms'`;

const JOIN: Statement = {
  name: 'join',
  text: `INSERT INTO hooklane.workers (id, expires_at) VALUES ($1, ${EXPIRY}) ON CONFLICT DO NOTHING`,
};

const RENEW: Statement = {
  name: 'renew',
  text: `
    UPDATE hooklane.workers SET expires_at = ${EXPIRY}, lanes_held = $2, leaving = $3 WHERE id = $1
    RETURNING ARRAY(
      SELECT json_build_object('id', id, 'lanesHeld', lanes_held) FROM hooklane.workers
      WHERE id <> $1 AND NOT leaving AND expires_at > ${EXPIRY} - interval '${TWO_RENEWALS} ms'
    ) AS peers`,
};

/** This worker's row, which is the lease on every lane that it holds: one update renews them all. */
@Injectable()
export class WorkerLease {
  workerId = newId('wrk', Date.now());
  /** The other workers that can take lanes, as of the last renewal. */
  peers: PeerWorker[] = [];
  private joined = false;
  private validUntil = 0;
  private renewedAt = Infinity;
  private evictsFrom = 0;

  constructor(private readonly pool: HotPool) {}

  get valid(): boolean {
    return performance.now() < this.validUntil;
  }

  private get hasMissedRenewal(): boolean {
    return performance.now() - this.renewedAt > TWO_RENEWALS;
  }

  /** False if this worker has been evicted. Its lanes are then gone, and it joins next time under a new id. */
  async renew(lanesHeld: number, leaving: boolean): Promise<boolean> {
    const askedAt = performance.now();
    if (!this.joined) await this.pool.run(JOIN, [this.workerId]);
    const [renewed] = await this.pool.run<{ peers: PeerWorker[] }>(RENEW, [this.workerId, lanesHeld, leaving]);
    if (this.hasMissedRenewal) this.evictsFrom = performance.now() + TWO_RENEWALS;
    this.renewedAt = performance.now();
    this.joined = renewed !== undefined;
    this.peers = renewed?.peers ?? [];
    this.validUntil = renewed ? askedAt + LEASE_TIME - SAFETY_MARGIN : 0;
    if (!renewed) this.workerId = newId('wrk', Date.now());
    return this.joined;
  }

  /** After an outage of the database every lease has run out, so the others first get time to renew theirs. */
  async evictExpired(workerIds: string[]): Promise<void> {
    if (this.hasMissedRenewal || performance.now() < this.evictsFrom) return;
    for (const id of workerIds) if (id !== this.workerId) await this.evict(id);
  }

  async leave(): Promise<void> {
    this.validUntil = 0;
    await this.evict(this.workerId);
  }

  // The lock comes first, in a statement of its own, so that the next one sees every claim that the worker made.
  private evict(workerId: string): Promise<void> {
    return this.pool.transaction(async (transaction) => {
      const locked = await transaction.run(
        'SELECT FROM hooklane.workers WHERE id = $1 AND (expires_at < now() OR id = $2) FOR UPDATE SKIP LOCKED',
        [workerId, this.workerId],
      );
      if (locked.length === 0) return;
      await transaction.run(
        'UPDATE hooklane.lanes SET holder = NULL, epoch = epoch + 1, due_at = hooklane.now() WHERE holder = $1',
        [workerId],
      );
      await transaction.run('DELETE FROM hooklane.workers WHERE id = $1', [workerId]);
    });
  }
}
