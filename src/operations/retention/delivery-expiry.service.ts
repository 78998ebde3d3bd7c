import { Injectable } from '@nestjs/common';
import { firstIdAt, timeOfId } from '../../core/ids/id.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import { PartitionsService } from '../../infrastructure/database/partitions.service.js';
import { maskUrl } from '../../infrastructure/egress/url-secrets.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import { LaneWakeupsService } from '../../infrastructure/queue/lane-wakeups.service.js';
import { JournalService } from '../../resources/journal/journal.service.js';
import { Subscription } from '../../resources/subscriptions/subscription.entity.js';

// A step holds the subscription's lock for some tens of milliseconds.
const DELIVERIES_PER_STEP = 2000;

// A batch keeps its members on every attempt, so the younger ones expire with the oldest.
const EXPIRE = `
  WITH ended_batches AS (
    DELETE FROM hooklane.batches
    WHERE subscription_id = $1
      AND id = ANY(ARRAY(SELECT DISTINCT batch_id FROM hooklane.pending WHERE subscription_id = $1 AND event_id = ANY($2)))
    RETURNING event_ids
  ), ended AS (
    DELETE FROM hooklane.pending
    WHERE subscription_id = $1 AND event_id = ANY($2::text[] || ARRAY(SELECT unnest(event_ids) FROM ended_batches))
    RETURNING *
  ), recorded AS (
    INSERT INTO hooklane.deliveries (subscription_id, event_id, type, status, attempts, attempt_ids, finished_at)
    SELECT subscription_id, event_id, type, 'expired', attempts, attempt_ids, hooklane.now() FROM ended
  ), counted AS (
    INSERT INTO hooklane.expiries AS e (subscription_id, untold) SELECT $1, count(*) FROM ended
    ON CONFLICT (subscription_id) DO UPDATE SET untold = e.untold + excluded.untold
  )
  SELECT count(*)::int FROM ended`;

// An endpoint that stays dead loses deliveries on every run, and its owner hears of that once a day.
const NOTICE_IS_DUE = `untold > 0 AND (told_at IS NULL OR told_at <= hooklane.now() - interval '24 hours')`;

/** SQL for the subscriptions that have a pending delivery of an event whose id is below `$1`. */
export const WITH_PENDING_BEFORE = `
  SELECT id FROM hooklane.subscriptions s
  WHERE (SELECT event_id FROM hooklane.pending WHERE subscription_id = s.id ORDER BY event_id LIMIT 1) < $1`;

/** Ends the deliveries that are still pending when their events pass the retention period, and adds a notice. */
@Injectable()
export class DeliveryExpiryService {
  constructor(
    private readonly database: Database,
    private readonly partitions: PartitionsService,
    private readonly wakeups: LaneWakeupsService,
    private readonly journal: JournalService,
    private readonly metrics: Metrics,
  ) {}

  async expireBefore(time: number, stopping: AbortSignal): Promise<void> {
    const firstKept = firstIdAt('evt', time);
    for (const { id } of await this.database.run<{ id: string }>(WITH_PENDING_BEFORE, [firstKept])) {
      while (!stopping.aborted && (await this.expireOldest(id, firstKept)));
    }
    const untold = await this.database.run<{ id: string }>(
      `SELECT subscription_id AS id FROM hooklane.expiries WHERE ${NOTICE_IS_DUE}`,
    );
    for (const { id } of untold) {
      if (!stopping.aborted) await this.database.transaction((transaction) => this.addNotice(transaction, id));
    }
  }

  /** False when there was nothing left to expire. */
  private async expireOldest(subscriptionId: string, firstKept: string): Promise<boolean> {
    const rows = await this.database.run<{ id: string }>(
      `SELECT event_id AS id FROM hooklane.pending WHERE subscription_id = $1 AND event_id < $2
       ORDER BY event_id LIMIT ${DELIVERIES_PER_STEP}`,
      [subscriptionId, firstKept],
    );
    if (rows.length === 0) return false;
    const eventIds = rows.map(({ id }) => id);
    const expire = (): Promise<boolean> =>
      this.database.transaction(async (transaction) => {
        if (!(await lock(transaction, subscriptionId))) return false;
        const [expired] = await transaction.run<{ count: number }>(EXPIRE, [subscriptionId, eventIds]);
        await this.wakeups.subscriptionChanged(transaction, subscriptionId);
        transaction.afterCommit(() => this.metrics.deliveriesFinished.inc({ status: 'expired' }, expired?.count ?? 0));
        return true;
      });
    return this.partitions.withPartitions(expire, () => eventIds.map(timeOfId));
  }

  private async addNotice(transaction: EntityTransaction, subscriptionId: string): Promise<void> {
    const subscription = await lock(transaction, subscriptionId);
    const [due] = await transaction.run<{ untold: number }>(
      `SELECT untold FROM hooklane.expiries WHERE subscription_id = $1 AND ${NOTICE_IS_DUE}`,
      [subscriptionId],
    );
    if (!subscription || !due) return;
    await transaction.run(
      'UPDATE hooklane.expiries SET untold = 0, told_at = hooklane.now() WHERE subscription_id = $1',
      [subscriptionId],
    );
    await this.journal.addNotice(transaction, {
      tenantId: subscription.tenantId,
      subscriptionId,
      kind: 'expired',
      details: {
        name: subscription.settings.name,
        url: maskUrl(subscription.settings.url),
        reason: subscription.statusReason,
        since: subscription.outageStartedAt?.toISOString() ?? null,
        lastError: subscription.statusDetail,
        expired: due.untold,
      },
    });
  }
}

/** Null for one that has been deleted, whose deliveries are about to be purged. */
function lock(transaction: EntityTransaction, id: string): Promise<Subscription | null> {
  return transaction.manager.findOne(Subscription, { where: { id }, lock: { mode: 'for_no_key_update' } });
}
