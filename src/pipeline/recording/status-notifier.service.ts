import { Injectable } from '@nestjs/common';
import { fromMs } from '../../infrastructure/database/sql.js';
import type { Transaction } from '../../infrastructure/database/transaction.js';
import { maskQuery } from '../../infrastructure/egress/endpoint-url.js';
import { isOperational } from '../../core/filters/event-type.js';
import { Journal, type OperationalEvent } from '../../resources/journal/journal.service.js';
import type { StatusChange } from '../lanes/endpoint-health.js';
import type { Outcome } from './write-outcomes.sql.js';

export interface News {
  tenantId: string;
  outcomes: (Outcome & { eventTypes?: string[] })[];
  change?: StatusChange;
}

// A person may have paused or reactivated the subscription meanwhile, and their change stands.
const CHANGE_STATUS = `
  UPDATE hooklane.subscriptions
  SET status = $4, status_reason = $5, status_detail = $6, outage_started_at = ${fromMs('$7')},
      status_changed_at = hooklane.now()
  WHERE id = $1 AND status = $2 AND restarted_at < ${fromMs('($3::float8 + 1)')} AND deleted_at IS NULL
  RETURNING id`;

/** Running out of retries is told for an application's events alone, so that these events cannot beget each other. */
export function exhaustionEvents({ tenantId, outcomes }: News): OperationalEvent[] {
  return outcomes.flatMap(({ laneId, ending, eventIds, eventTypes = [], attempt }) => {
    if (ending?.reason !== 'exhausted') return [];
    const shared = { attempts: attempt?.number, lastError: attempt?.error?.message };
    return eventTypes.flatMap((eventType, index): OperationalEvent[] => {
      const data = { subscriptionId: laneId, eventId: eventIds[index], eventType, ...shared };
      return isOperational(eventType) ? [] : [{ tenantId, type: 'hooklane.delivery.exhausted', data }];
    });
  });
}

/** Makes known what outcomes have led to, in the commit that records them. */
@Injectable()
export class Tidings {
  constructor(private readonly journal: Journal) {}

  async tell(transaction: Transaction, news: News[]): Promise<void> {
    await this.journal.announce(transaction, news.flatMap(exhaustionEvents));
    for (const { change } of news) if (change) await this.changeStatus(transaction, change);
  }

  private async changeStatus(transaction: Transaction, change: StatusChange): Promise<void> {
    const { endpoint, transition, lastError, announce } = change;
    const { to, reason, outageStartedAt } = transition;
    const detail = to === 'active' ? null : lastError;
    const values = [endpoint.id, endpoint.status, endpoint.restartedAt, to, reason, detail, outageStartedAt];
    if ((await transaction.run(CHANGE_STATUS, values)).length === 0) return;

    const since = outageStartedAt ?? endpoint.outageStartedAt;
    await this.journal.notice(transaction, {
      tenantId: endpoint.tenantId,
      subscriptionId: endpoint.id,
      kind: to === 'active' ? 'recovered' : to,
      details: {
        name: endpoint.name,
        url: maskQuery(endpoint.url),
        reason,
        since: since === null ? null : new Date(since).toISOString(),
        lastError,
      },
      announce,
    });
    await transaction.signal('subscription', endpoint.id);
  }
}
