import { Injectable } from '@nestjs/common';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { LaneWakeupsService } from '../../infrastructure/queue/lane-wakeups.service.js';
import { JournalService } from '../../resources/journal/journal.service.js';
import { ChallengeService } from '../../resources/subscriptions/challenge.service.js';
import { SubscriptionPresenter } from '../../resources/subscriptions/subscription-presenter.service.js';
import type { SubscriptionView } from '../../resources/subscriptions/subscription-view.js';
import { type SubscriptionStatus, Subscription } from '../../resources/subscriptions/subscription.entity.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { routesChanged } from '../../resources/tenants/routes-version.js';
import { type BacklogChoice, type BacklogCursor, startOfBacklog, stepThroughBacklog } from './backlog.js';
import { retryOnDeadlock } from './deadlocks.js';
import { type StatusAction, resultOfAction } from './status-transitions.js';
import { wrongStatus } from './wrong-status.js';

export interface StatusRequest {
  tenant: TenantScope;
  id: string;
  caller: Principal;
  action: StatusAction;
  backlog?: BacklogChoice;
}

const DONE: Record<StatusAction, string> = {
  pause: 'paused',
  resume: 'resumed',
  archive: 'archived',
  unarchive: 'unarchived',
  reactivate: 'reactivated',
};

/** The status that the action leads to, or null if the subscription is there already. */
function targetOf(action: StatusAction, subscription: Subscription): SubscriptionStatus | null {
  const verdict = resultOfAction(action, subscription.status);
  if (verdict.kind === 'refuse') throw wrongStatus(subscription, `be ${DONE[action]}`, verdict.instead);
  return verdict.kind === 'change' ? verdict.to : null;
}

/**
 * Changes of status that a person asks for.
 *
 * A large backlog is dealt with in many commits, since one would hold its locks for as long as a million rows take.
 * The status changes in the last of them. If the process dies before that, the subscription is as it was, every
 * delivery is either pending or finished, and the same call does the rest.
 */
@Injectable()
export class StatusChangesService {
  constructor(
    private readonly database: Database,
    private readonly subscriptions: SubscriptionsService,
    private readonly views: SubscriptionPresenter,
    private readonly challenge: ChallengeService,
    private readonly journal: JournalService,
    private readonly wakeups: LaneWakeupsService,
    private readonly clock: Clock,
  ) {}

  async apply(request: StatusRequest): Promise<SubscriptionView> {
    const { tenant, id, caller, action } = request;
    const found = await this.subscriptions.find(tenant, id);
    const target = targetOf(action, found);
    if (target === null) return this.views.of(found, caller);
    if (target === 'active') await this.challenge.passIfRequired(found);

    let place: BacklogCursor | null = null;
    do {
      const from: BacklogCursor | null = place;
      place = await retryOnDeadlock(() => this.database.transaction((step) => this.step(step, request, from)));
    } while (place);
    return this.views.of(await this.subscriptions.find(tenant, id), caller);
  }

  private async step(
    transaction: EntityTransaction,
    request: StatusRequest,
    from: BacklogCursor | null,
  ): Promise<BacklogCursor | null> {
    const { tenant, id, action, backlog = 'deliver' } = request;
    if (action === 'archive' || action === 'unarchive') await routesChanged(transaction, tenant.id);
    const subscription = await this.subscriptions.lock(transaction, tenant, id);
    const target = targetOf(action, subscription);

    // Work that has begun is finished even if a failing endpoint recovers meanwhile.
    const place = from ?? (target === 'active' ? startOfBacklog(subscription, backlog) : null);
    const next = place && (await stepThroughBacklog(transaction, subscription, place));
    if (target && !next) await this.setStatus(transaction, subscription, target, request);
    await this.wakeups.subscriptionChanged(transaction, id);
    return next;
  }

  private async setStatus(
    transaction: EntityTransaction,
    subscription: Subscription,
    status: SubscriptionStatus,
    { caller, action, backlog }: StatusRequest,
  ): Promise<void> {
    const now = this.clock.date();
    await transaction.manager.update(Subscription, subscription.id, {
      status,
      statusReason: 'manual',
      statusChangedAt: now,
      updatedAt: now,
      ...(status === 'active' && { restartedAt: now, outageStartedAt: null, statusDetail: null }),
    });
    await this.journal.audit(transaction, {
      tenantId: subscription.tenantId,
      actor: caller.actor,
      action: `subscription.${DONE[action]}`,
      resourceId: subscription.id,
      before: { status: subscription.status },
      after: { status, backlog },
    });
  }
}
