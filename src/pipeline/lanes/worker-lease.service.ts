import { Injectable } from '@nestjs/common';
import { newId } from '../../core/ids/id.js';
import { seconds } from '../../core/time/duration.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { LONGEST_SILENCE, PubSub } from '../../infrastructure/database/pub-sub.service.js';
import {
  evictWorker,
  type ExpiredWorker,
  joinWorkers,
  LEASE_TIME,
  type PeerWorker,
  renewLease,
  TWO_RENEWALS,
} from './worker-lease.sql.js';

// The holder stops this long before the database would let another start.
const SAFETY_MARGIN = seconds(2);

/**
 * This worker's row, which is the lease on every lane that it holds: one update renews them all. The row also names
 * the session on which the worker listens. A lease ends with that session, so a dead process is not waited for.
 */
@Injectable()
export class WorkerLease {
  workerId = newId('wrk', Date.now());
  /** The other workers that can take lanes, as of the last renewal. */
  peers: PeerWorker[] = [];
  private joined = false;
  private sessionLock: string | undefined;
  private validUntil = 0;
  private renewedAt = Infinity;
  private evictsFrom = 0;
  /** When each ended session of another worker was first seen. */
  private endedSessions = new Map<string | null, number>();

  constructor(
    private readonly pool: HotPool,
    private readonly pubSub: PubSub,
  ) {}

  get valid(): boolean {
    return performance.now() < this.validUntil && this.sessionLock === this.pubSub.sessionLock;
  }

  private get wasCutOff(): boolean {
    const sessionHasEnded = this.sessionLock !== undefined && this.sessionLock !== this.pubSub.sessionLock;
    return sessionHasEnded || performance.now() - this.renewedAt > TWO_RENEWALS;
  }

  /** False if this worker has been evicted. Its lanes are then gone, and it joins next time under a new id. */
  async renew(sessionLock: string, lanesHeld: number, leaving: boolean): Promise<boolean> {
    const askedAt = performance.now();
    const { workerId } = this;
    if (!this.joined) await joinWorkers(this.pool, workerId);
    const peers = await renewLease(this.pool, { workerId, sessionLock, lanesHeld, leaving });
    if (this.wasCutOff) this.evictsFrom = performance.now() + TWO_RENEWALS;
    this.sessionLock = sessionLock;
    this.renewedAt = performance.now();
    this.joined = peers !== undefined;
    this.peers = peers ?? [];
    this.validUntil = this.joined ? askedAt + LEASE_TIME - SAFETY_MARGIN : 0;
    if (!this.joined) this.workerId = newId('wrk', Date.now());
    return this.joined;
  }

  /** An outage of the database ends every session and lease, so the others first get time to renew theirs. */
  async evictExpired(workers: ExpiredWorker[]): Promise<void> {
    const now = performance.now();
    this.endedSessions = new Map(workers.map(({ endedSession: lock }) => [lock, this.endedSessions.get(lock) ?? now]));
    if (this.wasCutOff || now < this.evictsFrom) return;
    for (const { id, endedSession } of workers) {
      // A live worker may not have been told that its session has ended. It stops sending when it hears nothing.
      const hasStopped = now - (this.endedSessions.get(endedSession) ?? now) >= LONGEST_SILENCE;
      if (id !== this.workerId) await this.evict({ id, endedSession: hasStopped ? endedSession : null });
    }
  }

  async leave(): Promise<void> {
    this.validUntil = 0;
    await this.evict({ id: this.workerId, endedSession: null });
  }

  private evict(worker: ExpiredWorker): Promise<void> {
    return this.pool.transaction((transaction) => evictWorker(transaction, worker, worker.id === this.workerId));
  }
}
