import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { firstIdAt, isId, newId } from '../../core/ids/id.js';
import { invalidField, notFound, Problem } from '../../core/problems/problem.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { pageById } from '../../infrastructure/database/page-by-id.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { type Page, toPage } from '../../infrastructure/http/page.js';
import { BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';
import { JournalService } from '../../resources/journal/journal.service.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { Replay } from './replay.entity.js';
import { REPLAY_JOB, REPLAYS_PER_TENANT } from './replay.job.js';
import {
  type AllReplaysQuery,
  type NewReplay,
  presentReplay,
  type ReplayQuery,
  type ReplayView,
} from './replays.schemas.js';
import { wrongStatus } from './wrong-status.js';

// More than a person starts by hand, and few enough that a script in a loop cannot fill the queue of background jobs.
const MOST_RUNNING = 10;

@Injectable()
export class ReplaysService {
  constructor(
    private readonly database: Database,
    private readonly subscriptions: SubscriptionsService,
    private readonly journal: JournalService,
    private readonly jobs: BackgroundJobsService,
    private readonly clock: Clock,
  ) {}

  async start(tenant: TenantScope, subscriptionId: string, input: NewReplay, caller: Principal): Promise<ReplayView> {
    const replay = this.plan(tenant, subscriptionId, input);
    const running = await this.database.transaction(async (transaction) => {
      const subscription = await this.subscriptions.lock(transaction, tenant, subscriptionId);
      if (subscription.status === 'archived') throw wrongStatus(subscription, 'replay events', 'unarchive');
      if ((await tenant.count(transaction.manager, Replay, { subscriptionId, status: 'running' })) >= MOST_RUNNING) {
        const detail = `A subscription can have ${MOST_RUNNING} replays running at once. Wait for one to complete.`;
        throw new Problem(429, 'too_many_replays', detail, { retryAfterSeconds: 5 });
      }
      await transaction.manager.insert(Replay, replay);
      await this.journal.audit(transaction, {
        tenantId: tenant.id,
        actor: caller.actor,
        action: 'replay.created',
        resourceId: replay.id,
        after: {
          subscriptionId,
          since: replay.since,
          until: replay.until,
          only: replay.only,
          eventTypes: replay.eventTypes ?? undefined,
          labels: replay.labels ?? undefined,
        },
      });
      return tenant.count(transaction.manager, Replay, { status: 'running' });
    });
    if (running <= REPLAYS_PER_TENANT) void this.jobs.enqueue(REPLAY_JOB, replay.id, tenant.id);
    return presentReplay(replay);
  }

  async get(tenant: TenantScope, subscriptionId: string, id: string): Promise<ReplayView> {
    await this.subscriptions.find(tenant, subscriptionId);
    const replay =
      isId('rpl', id) && (await tenant.findOne(this.database.manager, Replay, { where: { subscriptionId, id } }));
    if (!replay) throw notFound('replay', id, 'Check the id and the subscription.');
    return presentReplay(replay);
  }

  async list(tenant: TenantScope, subscriptionId: string, query: ReplayQuery): Promise<Page<ReplayView>> {
    await this.subscriptions.find(tenant, subscriptionId);
    const replays = await tenant.find(this.database.manager, Replay, pageById(query, { subscriptionId }));
    return toPage(replays, query, ({ id }) => id, presentReplay);
  }

  async getAcrossTenants(id: string): Promise<ReplayView> {
    const replay = isId('rpl', id) && (await this.database.manager.findOneBy(Replay, { id }));
    if (!replay) throw notFound('replay', id, 'Check the id.');
    return presentReplay(replay);
  }

  async listAcrossTenants({ status, only, ...query }: AllReplaysQuery): Promise<Page<ReplayView>> {
    const where = { ...(status && { status }), ...(only && { only: In([only].flat()) }) };
    return toPage(
      await this.database.manager.find(Replay, pageById(query, where)),
      query,
      ({ id }) => id,
      presentReplay,
    );
  }

  private plan(
    tenant: TenantScope,
    subscriptionId: string,
    { since, until, only, eventTypes = null, labels = null }: NewReplay,
  ): Replay {
    const now = this.clock.now();
    if (since > now) throw invalidField('since', 'must not be in the future');
    if (since >= (until ?? Infinity)) throw invalidField('until', 'must be later than since');
    return this.database.manager.create(Replay, {
      id: newId('rpl', now),
      tenantId: tenant.id,
      subscriptionId,
      only,
      eventTypes,
      labels,
      since: new Date(since),
      // Later events are routed as they come. The extra millisecond takes in those of this one.
      until: new Date(Math.min(until ?? Infinity, now + 1)),
      status: 'running',
      cursor: firstIdAt('evt', since),
      total: null,
      scanned: 0,
      queued: 0,
      createdAt: new Date(now),
      finishedAt: null,
    });
  }
}
