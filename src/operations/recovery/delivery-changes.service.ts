import { Injectable } from '@nestjs/common';
import { isId } from '../../core/ids/id.js';
import { notFound, Problem } from '../../core/problems/problem.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { LaneWakeupsService } from '../../infrastructure/queue/lane-wakeups.service.js';
import { JournalService } from '../../resources/journal/journal.service.js';
import type { Subscription } from '../../resources/subscriptions/subscription.entity.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { retryOnDeadlock } from './deadlocks.js';
import { finishedOf } from '../history/deliveries.sql.js';
import { fromEach } from '../history/from-each.js';
import { DeliveryRows } from './delivery-rows.js';
import type { DeliveryChange } from './recovery.schemas.js';
import { REPLAYED_STATUSES } from './replay-scan.js';
import { wrongStatus } from './wrong-status.js';

export interface DeliveryChangeRequest {
  tenant: TenantScope;
  id: string;
  eventId: string;
  caller: Principal;
}

/** Returns the events whose deliveries it changed. */
type Change = (transaction: EntityTransaction, subscription: Subscription) => Promise<string[]>;

const noDelivery = (eventId: string): Problem =>
  notFound(
    'delivery of the event',
    eventId,
    'To send events that the subscription never got, replay the missing ones.',
  );

/** Retries, resends or skips one delivery, and with it the others in its batch. */
@Injectable()
export class DeliveryChangesService {
  constructor(
    private readonly database: Database,
    private readonly subscriptions: SubscriptionsService,
    private readonly journal: JournalService,
    private readonly wakeups: LaneWakeupsService,
  ) {}

  async retry(request: DeliveryChangeRequest): Promise<DeliveryChange> {
    const { eventId } = request;
    const eventIds = await this.commit(request, 'retried', async (transaction, subscription) => {
      if (subscription.status === 'archived') throw wrongStatus(subscription, 'retry a delivery', 'unarchive');
      const rows = new DeliveryRows(transaction, subscription);
      const pending = await rows.lockPending([eventId]);
      await rows.makeDue(pending, 'retry');
      if (pending.length > 0) return pending;
      const status = await finishedAs(transaction, subscription, eventId);
      if ((await rows.queue([eventId], [status], 'now', 'retry')) > 0) return [eventId];
      await refuseErased(transaction, request);
      throw new Problem(409, 'event_expired', 'The event is past the retention period. Publish it again to send it.');
    });
    return { eventId, status: 'pending', eventIds };
  }

  /** One attempt, which starts no ladder. The event need not match the subscription, nor have been sent to it before. */
  async resend(request: DeliveryChangeRequest): Promise<DeliveryChange> {
    const { eventId } = request;
    const eventIds = await this.commit(request, 'resent', async (transaction, subscription) => {
      if (subscription.status === 'archived') throw wrongStatus(subscription, 'resend an event', 'unarchive');
      const rows = new DeliveryRows(transaction, subscription);
      const pending = await rows.lockPending([eventId]);
      await rows.makeDue(pending, 'resend');
      if (pending.length > 0) return pending;
      if ((await rows.queue([eventId], REPLAYED_STATUSES.all, 'now', 'once')) > 0) return [eventId];
      await refuseErased(transaction, request);
      throw notFound('event', eventId, 'Check the id and the tenant. Events past the retention period are removed.');
    });
    return { eventId, status: 'pending', eventIds };
  }

  async skip(request: DeliveryChangeRequest): Promise<DeliveryChange> {
    const { eventId } = request;
    const eventIds = await this.commit(request, 'skipped', async (transaction, subscription) => {
      const rows = new DeliveryRows(transaction, subscription);
      const pending = await rows.lockPending([eventId]);
      await rows.skip(pending, 'manual');
      if (pending.length > 0) return pending;
      const status = await finishedAs(transaction, subscription, eventId);
      if (status === 'skipped') return [];
      const detail = `The delivery has already ${status}, and only a pending one can be skipped. Nothing more will be sent.`;
      throw new Problem(409, 'delivery_finished', detail);
    });
    return { eventId, status: 'skipped', eventIds };
  }

  private commit(
    { tenant, id, eventId, caller }: DeliveryChangeRequest,
    done: string,
    change: Change,
  ): Promise<string[]> {
    return retryOnDeadlock(() =>
      this.database.transaction(async (transaction) => {
        const subscription = await this.subscriptions.lock(transaction, tenant, id);
        if (!isId('evt', eventId)) throw noDelivery(eventId);
        const eventIds = await change(transaction, subscription);
        if (eventIds.length === 0) return eventIds;
        await this.wakeups.subscriptionChanged(transaction, id);
        await this.journal.audit(transaction, {
          tenantId: tenant.id,
          actor: caller.actor,
          action: `delivery.${done}`,
          resourceId: eventId,
          after: { subscriptionId: id, deliveries: eventIds.length },
        });
        return eventIds;
      }),
    );
  }
}

async function refuseErased(transaction: EntityTransaction, { tenant, eventId }: DeliveryChangeRequest): Promise<void> {
  const erased = await tenant.run(
    transaction,
    'SELECT FROM hooklane.events WHERE tenant_id = $1 AND id = $2 AND erased_at IS NOT NULL',
    [eventId],
  );
  if (erased.length > 0)
    throw new Problem(409, 'event_erased', "The event's data has been erased, so it cannot be sent.");
}

async function finishedAs(transaction: EntityTransaction, { id }: Subscription, eventId: string): Promise<string> {
  const [delivery] = await transaction.run<{ status: string }>(
    fromEach(finishedOf('$1'), 'status', 'subscription_id = $1 AND event_id = $2'),
    [id, eventId],
  );
  if (!delivery) throw noDelivery(eventId);
  return delivery.status;
}
