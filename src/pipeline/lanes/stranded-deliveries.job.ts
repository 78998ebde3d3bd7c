import { Injectable } from '@nestjs/common';
import { minutes } from '../../core/time/duration.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { Transaction } from '../../infrastructure/database/transaction.js';
import { Log } from '../../infrastructure/observability/log.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import { type BackgroundJob, BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';
import { LaneWakeupsService } from '../../infrastructure/queue/lane-wakeups.service.js';

// One pass over `pending`. Only what is wrong comes back.
const FIND_STRANDED = `
  WITH found AS (
    SELECT subscription_id AS id, batch_id, count(*)::int AS deliveries,
           count(*) FILTER (WHERE track = 'member')::int AS members, bool_or(track <> 'member') AS has_lead
    FROM hooklane.pending GROUP BY 1, 2
  ), lane AS (
    SELECT id, sum(deliveries)::int AS deliveries,
           array_agg(batch_id) FILTER (WHERE members > 0 AND (batch_id IS NULL OR NOT has_lead)) AS leaderless
    FROM found GROUP BY 1
  ), judged AS (
    SELECT lane.*, s.id IS NULL AS orphaned,
           coalesce(s.status IN ('active', 'failing') AND s.deleted_at IS NULL AND l.holder IS NULL AND l.due_at IS NULL
             AND lane.id NOT IN (SELECT unnest(lane_ids) FROM hooklane.wakeups), false) AS asleep
    FROM lane LEFT JOIN hooklane.subscriptions s USING (id) LEFT JOIN hooklane.lanes l USING (id)
  )
  SELECT * FROM judged WHERE leaderless IS NOT NULL OR orphaned OR asleep`;

// Looks again, as the batch may have ended meanwhile. The members go back to their place in the order of publishing.
const FREE_MEMBERS = `
  WITH leaderless AS (
    SELECT unnest($2::text[]) AS id
    EXCEPT SELECT batch_id FROM hooklane.pending WHERE subscription_id = $1 AND track <> 'member' AND batch_id = ANY ($2)
  ), dissolved AS (
    DELETE FROM hooklane.batches WHERE subscription_id = $1 AND id IN (SELECT id FROM leaderless)
  )
  UPDATE hooklane.pending p SET batch_id = NULL, track = 'replay', due_at = coalesce((
    SELECT greatest(e.deliver_at, e.received_at) FROM hooklane.events e
    WHERE e.tenant_id = (SELECT tenant_id FROM hooklane.subscriptions WHERE id = $1) AND e.id = p.event_id
  ), due_at)
  WHERE subscription_id = $1 AND track = 'member' AND (batch_id IS NULL OR batch_id IN (SELECT id FROM leaderless))
  RETURNING 1`;

interface Stranded {
  id: string;
  deliveries: number;
  /** Batches whose first member, which is the only one that a lane reads, has gone. */
  leaderless: (string | null)[] | null;
  /** Its subscription was removed while the deliveries were being stored. */
  orphaned: boolean;
  /** No worker holds its lane, and nothing would make one claim it. */
  asleep: boolean;
}

/** Finds pending deliveries that no lane would ever read, and puts them back in line. It should find none. */
@Injectable()
export class StrandedDeliveriesJob implements BackgroundJob {
  readonly name = 'repair';
  readonly everyMs = minutes(1);

  constructor(
    private readonly database: Database,
    private readonly wakeups: LaneWakeupsService,
    private readonly metrics: Metrics,
    private readonly log: Log,
    jobs: BackgroundJobsService,
  ) {
    jobs.register(this);
  }

  async run(_id: string, stopping: AbortSignal): Promise<void> {
    for (const stranded of await this.database.run<Stranded>(FIND_STRANDED)) {
      if (stopping.aborted) return;
      const deliveries = await this.database.transaction((transaction) => this.repair(transaction, stranded));
      if (deliveries === 0) continue;
      this.metrics.deliveriesRepaired.inc(deliveries);
      this.log.warn('Repaired deliveries that no lane could reach', { subscriptionId: stranded.id, deliveries });
    }
  }

  /** Returns how many it has put back in line. */
  private async repair(
    transaction: Transaction,
    { id, deliveries, leaderless, orphaned, asleep }: Stranded,
  ): Promise<number> {
    if (orphaned) {
      await transaction.run('DELETE FROM hooklane.pending WHERE subscription_id = $1', [id]);
      return 0;
    }
    await transaction.run('SELECT FROM hooklane.subscriptions WHERE id = $1 FOR NO KEY UPDATE', [id]);
    const freed = leaderless ? await transaction.run(FREE_MEMBERS, [id, leaderless]) : [];
    await this.wakeups.subscriptionChanged(transaction, id);
    return asleep ? deliveries : freed.length;
  }
}
