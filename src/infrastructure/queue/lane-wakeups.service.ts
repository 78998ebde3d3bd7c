import { InjectQueue } from '@nestjs/bullmq';
import { Injectable } from '@nestjs/common';
import type { Queue } from 'bullmq';
import { Coalescer } from '../database/coalescer.js';
import { HotPool } from '../database/hot-pool.service.js';
import { PubSub } from '../database/pub-sub.service.js';
import type { Sql, Statement } from '../database/sql.js';
import type { Transaction } from '../database/transaction.js';
import { Log } from '../observability/log.js';
import { JobSender } from './job-sender.js';
import { LANES_QUEUE } from './queues.js';

export interface LanesJob {
  laneIds: string[];
}

interface Hint {
  laneId: string;
  nextHolder: string | undefined;
}

// A notification holds 8,000 bytes.
const LANES_PER_NOTIFY = 240;

const FIND_HOLDERS: Statement = {
  name: 'find-holders',
  text: `SELECT coalesce(holder, $2::jsonb ->> id) AS holder, array_agg(id) AS "laneIds" FROM hooklane.lanes
         WHERE id = ANY ($1) GROUP BY 1`,
};

/**
 * Gets a worker to look at lanes, in two ways. A row in `wakeups`, written in the commit that made the work, is certain
 * to reach the sweep. A hint, sent after the commit, is quick: a NOTIFY to a lane's holder, or a job if it has none.
 */
@Injectable()
export class LaneWakeupsService {
  private readonly jobs: JobSender<LanesJob>;
  private readonly hints = new Coalescer((hints: Hint[]) => this.sendHints(hints), { weight: Infinity });
  private readonly unheld = new Coalescer(
    (laneIds: string[][]) => this.jobs.send('wake', { laneIds: [...new Set(laneIds.flat())] }),
    { weight: Infinity },
  );

  constructor(
    @InjectQueue(LANES_QUEUE) queue: Queue,
    private readonly pool: HotPool,
    private readonly pubSub: PubSub,
    private readonly log: Log,
  ) {
    this.jobs = new JobSender(queue, log);
  }

  /** Call this in any transaction that changes a subscription or its pending deliveries. Its lane then starts afresh. */
  async subscriptionChanged(transaction: Transaction, subscriptionId: string): Promise<void> {
    await transaction.broadcast('subscription', subscriptionId);
    await this.wake(transaction, [subscriptionId], null);
  }

  /** As `subscriptionChanged`, in two statements for any number. */
  async subscriptionsChanged(transaction: Transaction, subscriptionIds: string[]): Promise<void> {
    if (subscriptionIds.length === 0) return;
    await transaction.broadcastEach('subscription', subscriptionIds);
    await this.wake(transaction, subscriptionIds, null);
  }

  /** For a transaction that only adds deliveries, none due before `dueFrom`. The lane keeps what it has read and built. */
  deliveriesAdded(transaction: Transaction, subscriptionId: string, dueFrom: Date): Promise<void> {
    return this.wake(transaction, [subscriptionId], dueFrom);
  }

  private async wake(transaction: Transaction, laneIds: string[], dueFrom: Date | null): Promise<void> {
    await transaction.run('INSERT INTO hooklane.wakeups (lane_ids, due_from) VALUES ($1, $2)', [laneIds, dueFrom]);
    transaction.afterCommit(() => laneIds.forEach((id) => this.hint(id)));
  }

  /** If nobody holds the lane, `nextHolder` is asked to claim it, or else any worker. */
  hint(laneId: string, nextHolder?: string): void {
    void this.hints.add({ laneId, nextHolder });
  }

  /** The worker reads those of the lanes that it holds, and tries to claim the others. */
  async wakeOnWorker(workerId: string, laneIds: string[], sql: Sql = this.pool): Promise<void> {
    for (let start = 0; start < laneIds.length; start += LANES_PER_NOTIFY) {
      const subject = laneIds.slice(start, start + LANES_PER_NOTIFY).join();
      this.pubSub.dispatch(`worker:${workerId}`, subject);
      await this.pubSub.sendToOthers(sql, `worker:${workerId}`, subject);
    }
  }

  private async sendHints(hints: Hint[]): Promise<void> {
    const nextHolders = Object.fromEntries(hints.map(({ laneId, nextHolder }) => [laneId, nextHolder]));
    try {
      const groups = await this.pool.run<LanesJob & { holder: string | null }>(FIND_HOLDERS, [
        Object.keys(nextHolders),
        nextHolders,
      ]);
      for (const group of groups) {
        if (group.holder === null) void this.unheld.add(group.laneIds);
        else await this.wakeOnWorker(group.holder, group.laneIds);
      }
    } catch (error) {
      this.log.warnThrottled('Waking lanes', error);
    }
  }
}
