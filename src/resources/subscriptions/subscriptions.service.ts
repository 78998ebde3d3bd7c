import { Injectable } from '@nestjs/common';
import { type FindManyOptions, type FindOptionsWhere, In } from 'typeorm';
import { notFound } from '../../core/problems/problem.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import { pageById } from '../../infrastructure/database/page-by-id.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { type Page, toPage } from '../../infrastructure/http/page.js';
import { VaultService } from '../secrets/vault.service.js';
import { readableHeaders } from './credentials.js';
import { openConfiguration } from './stored-configuration.js';
import { subscriptionIdOf } from './subscription-names.js';
import { SubscriptionPresenter } from './subscription-presenter.service.js';
import type { HeaderValues, SubscriptionView } from './subscription-view.js';
import { Subscription } from './subscription.entity.js';
import type { SubscriptionQuery } from './subscriptions.schemas.js';

/** Finds subscriptions. `SubscriptionEditor` changes them. */
@Injectable()
export class SubscriptionsService {
  constructor(
    private readonly database: Database,
    private readonly vault: VaultService,
    private readonly views: SubscriptionPresenter,
  ) {}

  /** By its id, alias or external id. The other methods take the id, which the access guard puts in a route's path. */
  async find(tenant: TenantScope, name: string): Promise<Subscription> {
    const id = await subscriptionIdOf(this.database.manager, tenant, name);
    return found(id, await tenant.findOne(this.database.manager, Subscription, { where: { id } }));
  }

  /** Others who change it wait for the commit. Rows that only refer to it do not. */
  async lock(transaction: EntityTransaction, tenant: TenantScope, id: string): Promise<Subscription> {
    const lock = { mode: 'for_no_key_update' } as const;
    return found(id, await tenant.findOne(transaction.manager, Subscription, { where: { id }, lock }));
  }

  async read(tenant: TenantScope, id: string, caller: Principal): Promise<SubscriptionView> {
    return this.views.of(await this.find(tenant, id), caller);
  }

  async headers(tenant: TenantScope, id: string): Promise<HeaderValues> {
    return readableHeaders(openConfiguration(this.vault, await this.find(tenant, id)).credentials);
  }

  /** By id. Those that do not exist are left out. */
  async readMany(tenant: TenantScope, ids: string[], caller: Principal): Promise<Map<string, SubscriptionView>> {
    const rows = await tenant.find(this.database.manager, Subscription, { where: { id: In(ids) } });
    const present = await this.views.presenter(rows, caller);
    return new Map(rows.map((row) => [row.id, present(row)]));
  }

  async list(tenant: TenantScope, query: SubscriptionQuery, caller: Principal): Promise<Page<SubscriptionView>> {
    return this.page(await tenant.find(this.database.manager, Subscription, pageOptions(query)), query, caller);
  }

  async listAcrossTenants(query: SubscriptionQuery, caller: Principal): Promise<Page<SubscriptionView>> {
    return this.page(await this.database.manager.find(Subscription, pageOptions(query)), query, caller);
  }

  private async page(
    rows: Subscription[],
    query: SubscriptionQuery,
    caller: Principal,
  ): Promise<Page<SubscriptionView>> {
    return toPage(rows, query, ({ id }) => id, await this.views.presenter(rows, caller));
  }
}

function found(id: string, subscription: Subscription | null): Subscription {
  if (!subscription) throw notFound('subscription', id);
  return subscription;
}

function pageOptions({ status, ...page }: SubscriptionQuery): FindManyOptions<Subscription> & {
  where: FindOptionsWhere<Subscription>;
} {
  return pageById(page, { ...(status && { status }) });
}
