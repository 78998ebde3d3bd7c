import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { firstIdAt, isId, newId } from '../../core/ids/id.js';
import { invalidField, notFound, Problem } from '../../core/problems/problem.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import { pageById } from '../../infrastructure/database/page-by-id.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { type Page, toPage } from '../../infrastructure/http/page.js';
import { BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';
import { JournalService } from '../../resources/journal/journal.service.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { ERASE_RESPONSE } from './erase-events.sql.js';
import { eraseOutboxRows } from './erase-outbox-rows.js';
import { Erasure } from './erasure.entity.js';
import { ERASURE_JOB } from './erasure.job.js';
import { type ErasureQuery, type ErasureView, type NewErasure, presentErasure } from './erasures.schemas.js';
import { EventEraser } from './event-eraser.service.js';

// A day's requests from people who want to be forgotten, and few enough that a script in a loop is stopped.
const MOST_RUNNING = 1000;

type Selection = Pick<Erasure, 'labels' | 'since' | 'until'>;

@Injectable()
export class ErasuresService {
  constructor(
    private readonly database: Database,
    private readonly eraser: EventEraser,
    private readonly subscriptions: SubscriptionsService,
    private readonly journal: JournalService,
    private readonly jobs: BackgroundJobsService,
    private readonly clock: Clock,
  ) {}

  /** Doing it again changes nothing. */
  async eraseEvent(tenant: TenantScope, id: string, { actor }: Principal): Promise<void> {
    const text = 'SELECT FROM hooklane.events WHERE tenant_id = $1 AND id = $2';
    if (!isId('evt', id) || (await tenant.run(this.database, text, [id])).length === 0) {
      throw notFound('event', id, 'Check the id and the tenant. Events past the retention period are removed.');
    }
    await this.eraser.erase(tenant, [id], async (transaction, erased) => {
      if (erased === 0) return;
      await this.journal.audit(transaction, { tenantId: tenant.id, actor, action: 'event.erased', resourceId: id });
    });
  }

  /** Its headers and body. The status code stays. */
  async eraseResponse(tenant: TenantScope, subscriptionId: string, id: string, { actor }: Principal): Promise<void> {
    const subscription = await this.subscriptions.find(tenant, subscriptionId);
    await this.database.transaction(async (transaction) => {
      if (!isId('att', id) || (await transaction.run(ERASE_RESPONSE, [subscription.id, id])).length === 0) {
        throw notFound('attempt', id, 'Check the id and the subscription.');
      }
      await this.journal.audit(transaction, {
        tenantId: tenant.id,
        actor,
        action: 'attempt.erased',
        resourceId: id,
        after: { subscriptionId: subscription.id },
      });
    });
  }

  /** Clears the outbox first, so that each match is either gone from there or an event within the erasure's range. */
  async start(tenant: TenantScope, input: NewErasure, caller: Principal): Promise<ErasureView> {
    const selection = this.select(input);
    if ((await tenant.count(this.database.manager, Erasure, { finishedAt: IsNull() })) >= MOST_RUNNING) {
      const detail = `A tenant can have ${MOST_RUNNING.toLocaleString('en')} erasures running at once. Wait for one to complete.`;
      throw new Problem(429, 'too_many_erasures', detail, { retryAfterSeconds: 5 });
    }
    let step: string | Erasure = '0';
    while (typeof step === 'string') {
      const afterId: string = step;
      step = await this.database.transaction(
        async (transaction) =>
          (await eraseOutboxRows(transaction, tenant, selection, afterId)) ??
          (await this.create(transaction, tenant, this.select(input), caller)),
      );
    }
    void this.jobs.enqueue(ERASURE_JOB, tenant.id, tenant.id);
    return presentErasure(step);
  }

  async get(tenant: TenantScope, id: string): Promise<ErasureView> {
    const erasure = isId('ers', id) && (await tenant.findOne(this.database.manager, Erasure, { where: { id } }));
    if (!erasure) throw notFound('erasure', id);
    return presentErasure(erasure);
  }

  async list(tenant: TenantScope, query: ErasureQuery): Promise<Page<ErasureView>> {
    const erasures = await tenant.find(this.database.manager, Erasure, pageById(query, {}));
    return toPage(erasures, query, ({ id }) => id, presentErasure);
  }

  private select({ labels, since = null, until = null }: NewErasure): Selection {
    const now = this.clock.now();
    const hasLabels = Object.keys(labels ?? {}).length > 0;
    if (!hasLabels && since === null && until === null) {
      throw invalidField('', 'must give labels, since or until. To erase every event, give the present time as until');
    }
    if (since !== null && since > now) throw invalidField('since', 'must not be in the future');
    if (since !== null && since >= (until ?? Infinity)) throw invalidField('until', 'must be later than since');
    return {
      labels: hasLabels ? (labels ?? null) : null,
      since: since === null ? null : new Date(since),
      // Events that come later are spared. The extra millisecond takes in those of this one.
      until: new Date(Math.min(until ?? Infinity, now + 1)),
    };
  }

  private async create(
    transaction: EntityTransaction,
    tenant: TenantScope,
    selection: Selection,
    { actor }: Principal,
  ): Promise<Erasure> {
    const createdAt = this.clock.date();
    const erasure = transaction.manager.create(Erasure, {
      ...selection,
      id: newId('ers', createdAt.getTime()),
      tenantId: tenant.id,
      cursor: firstIdAt('evt', selection.since?.getTime() ?? 0),
      total: null,
      scanned: 0,
      erased: 0,
      createdAt,
      finishedAt: null,
    });
    await transaction.manager.insert(Erasure, erasure);
    const action = 'erasure.created';
    await this.journal.audit(transaction, {
      tenantId: tenant.id,
      actor,
      action,
      resourceId: erasure.id,
      after: selection,
    });
    return erasure;
  }
}
