import { Injectable } from '@nestjs/common';
import { isOperational } from '../../core/filters/event-type.js';
import { fromMs } from '../../infrastructure/database/sql.js';
import type { Transaction } from '../../infrastructure/database/transaction.js';
import { maskUrl } from '../../infrastructure/egress/url-secrets.js';
import { JournalService, type OperationalEvent } from '../../resources/journal/journal.service.js';
import { CatchUpRequests } from '../../resources/subscriptions/catch-up-requests.service.js';
import type { StatusChange } from '../lanes/endpoint-health.js';
import type { DeliveryOutcome } from './write-outcomes.sql.js';

export interface LaneChanges {
  tenantId: string;
  outcomes: (DeliveryOutcome & { eventTypes?: string[] })[];
  change?: StatusChange;
}

// A person may have paused or reactivated the subscription meanwhile, and their change stands.
const CHANGE_STATUS = `
  UPDATE hooklane.subscriptions
  SET status = $4, status_reason = $5, status_detail = $6, outage_started_at = ${fromMs('$7')},
      status_changed_at = hooklane.now()
  WHERE id = $1 AND status = $2 AND restarted_at < ${fromMs('($3::float8 + 1)')} AND deleted_at IS NULL
  RETURNING id`;

/** Only for an application's events, so that one `hooklane.delivery.exhausted` cannot cause another. */
export function exhaustionEvents({ tenantId, outcomes }: LaneChanges): OperationalEvent[] {
  return outcomes.flatMap(({ laneId, finalStatus, eventIds, eventTypes = [], attempt }) => {
    if (finalStatus?.reason !== 'exhausted') return [];
    const shared = { attempts: attempt?.number, lastError: attempt?.error?.message };
    return eventTypes.flatMap((eventType, index): OperationalEvent[] => {
      const data = { subscriptionId: laneId, eventId: eventIds[index], eventType, ...shared };
      return isOperational(eventType) ? [] : [{ tenantId, type: 'hooklane.delivery.exhausted', data }];
    });
  });
}

/** Stores changes of status, with their notices, events and catch-ups, in the commit that records the outcomes. */
@Injectable()
export class EndpointStatusNotifier {
  constructor(
    private readonly journal: JournalService,
    private readonly catchUps: CatchUpRequests,
  ) {}

  async notify(transaction: Transaction, changes: LaneChanges[]): Promise<void> {
    await this.journal.publishOperational(transaction, changes.flatMap(exhaustionEvents));
    for (const { change } of changes) if (change) await this.changeStatus(transaction, change);
  }

  private async changeStatus(transaction: Transaction, change: StatusChange): Promise<void> {
    const { endpoint, transition, lastError, announce } = change;
    const { to, reason, outageStartedAt } = transition;
    const detail = to === 'active' ? null : lastError;
    const values = [endpoint.id, endpoint.status, endpoint.restartedAt, to, reason, detail, outageStartedAt];
    if ((await transaction.run(CHANGE_STATUS, values)).length === 0) return;
    if (to !== 'active') await this.catchUps.cancelAutomatic(transaction, endpoint.id);
    else if (endpoint.catchUp) await this.catchUps.add(transaction, endpoint.id, { automatic: true });

    const since = outageStartedAt ?? endpoint.outageStartedAt;
    await this.journal.addNotice(transaction, {
      tenantId: endpoint.tenantId,
      subscriptionId: endpoint.id,
      kind: to === 'active' ? 'recovered' : to,
      details: {
        name: endpoint.name,
        url: maskUrl(endpoint.url),
        reason,
        since: since === null ? null : new Date(since).toISOString(),
        lastError,
        ...(transition.to === 'failing' && {
          stopsAt: new Date(transition.stopsAt).toISOString(),
          failOnExhaustion: endpoint.breaker.failOnExhaustion,
        }),
      },
      announce,
    });
    await transaction.broadcast('subscription', endpoint.id);
  }
}
