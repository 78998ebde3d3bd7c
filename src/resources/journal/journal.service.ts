import { Injectable } from '@nestjs/common';
import { newId } from '../../core/ids/id.js';
import { RawJson, stringifyJson } from '../../core/json/raw-json.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import type { Transaction } from '../../infrastructure/database/transaction.js';
import type { Actor } from '../../infrastructure/http/access.js';
import { Log } from '../../infrastructure/observability/log.js';
import { BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';
import { changesBetween } from './changes.js';
import type { NoticeDetails, NoticeKind } from './notice.entity.js';

export const EMAIL_JOB = 'email';

export interface AuditedChange {
  tenantId: string | null;
  actor: Actor;
  /** The resource's type and what was done to it, such as `subscription.updated`. */
  action: `${string}.${string}`;
  resourceId: string;
  /** The resource as the API shows it. Wrap what is secret in `SecretValue`. */
  before?: object;
  after?: object;
}

export interface NewNotice {
  tenantId: string;
  subscriptionId: string;
  kind: NoticeKind;
  details: NoticeDetails;
  /** Whether it is also a `hooklane.*` event, as it is unless this says otherwise. */
  announce?: boolean;
}

export interface OperationalEvent {
  tenantId: string;
  type: `hooklane.${string}`;
  data: object;
}

const NOTICE_EVENT_TYPES: Record<NoticeKind, OperationalEvent['type']> = {
  failing: 'hooklane.subscription.failing',
  failed: 'hooklane.subscription.failed',
  recovered: 'hooklane.subscription.recovered',
  expired: 'hooklane.deliveries.expired',
};

/** Writes audit entries, notices and `hooklane.*` events in the transaction of the change that they describe. */
@Injectable()
export class JournalService {
  constructor(
    private readonly clock: Clock,
    private readonly jobs: BackgroundJobsService,
    private readonly log: Log,
  ) {}

  /** An update that changed nothing leaves no entry. */
  async audit(transaction: Transaction, change: AuditedChange): Promise<void> {
    const { tenantId, actor, action, resourceId, before, after } = change;
    const changes = stringifyJson(changesBetween(before, after));
    if (before && after && changes === '{}') return;
    const createdAt = this.clock.date();
    const id = newId('aud', createdAt.getTime());
    const resource = { type: action.slice(0, action.indexOf('.')), id: resourceId };
    await transaction.run(
      `INSERT INTO hooklane.audit_entries (id, tenant_id, actor, action, resource_type, resource_id, changes, created_at)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $8)`,
      [id, tenantId, actor, action, resource.type, resource.id, changes, createdAt],
    );
    if (tenantId === null) return;
    const data = { id, actor, action, resource, changes: new RawJson(changes), createdAt };
    await this.publishOperational(transaction, [{ tenantId, type: `hooklane.audit.${action}`, data }]);
  }

  async addNotice(transaction: Transaction, notice: NewNotice): Promise<void> {
    const { tenantId, subscriptionId, kind, details, announce = true } = notice;
    const id = newId('ntc', this.clock.now());
    await transaction.run(
      `INSERT INTO hooklane.notices (id, tenant_id, subscription_id, kind, details, created_at, email_due_at)
       VALUES ($1, $2, $3, $4, $5, $6, $6)`,
      [id, tenantId, subscriptionId, kind, details, this.clock.date()],
    );
    const type = NOTICE_EVENT_TYPES[kind];
    if (announce)
      await this.publishOperational(transaction, [{ tenantId, type, data: { subscriptionId, ...details } }]);
    transaction.afterCommit(() => {
      this.log.warn('Notice', { noticeId: id, kind, tenantId, subscriptionId, details });
      void this.jobs.enqueue(EMAIL_JOB, id, tenantId);
    });
  }

  async publishOperational(transaction: Transaction, events: OperationalEvent[]): Promise<void> {
    if (events.length === 0) return;
    await transaction.run(
      `INSERT INTO hooklane.outbox (operational, tenant_id, event)
       SELECT true, * FROM unnest($1::text[], $2::text[])`,
      [events.map(({ tenantId }) => tenantId), events.map(({ type, data }) => stringifyJson({ type, data }))],
    );
    await transaction.broadcast('outbox');
  }
}
