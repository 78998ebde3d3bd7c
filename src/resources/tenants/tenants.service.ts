import { setTimeout as pause } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Problem } from '../../core/problems/problem.js';
import { seconds } from '../../core/time/duration.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Actor } from '../../infrastructure/http/access.js';
import { type Page, toPage } from '../../infrastructure/http/page.js';
import { validate } from '../../infrastructure/http/validation.js';
import { JournalService } from '../journal/journal.service.js';
import { createdAtCursor, type CreatedAtQuery, pageByCreatedAt } from './created-at-cursor.js';
import { noSuchTenant } from './no-such-tenant.js';
import { RateLimitsService } from './rate-limits.service.js';
import { routesChanged } from './routes-version.js';
import { Tenant } from './tenant.entity.js';
import { tenantIdSchema, type TenantSettings, type TenantView } from './tenants.schemas.js';

// An ordinary tenant's data is gone within 3 s, so a script that deletes one and makes it again just works.
const PURGE_WAIT = seconds(5);
const PURGE_POLL = 100;

const pathSchema = z.object({ tenant: tenantIdSchema });

type Settings = Pick<Tenant, 'name' | 'notifyEmails' | 'publishRateLimit'>;
const UNSET: Settings = { name: null, notifyEmails: [], publishRateLimit: null };

interface Saved {
  tenant: TenantView;
  created: boolean;
}

@Injectable()
export class TenantsService {
  constructor(
    private readonly database: Database,
    private readonly journal: JournalService,
    private readonly rateLimits: RateLimitsService,
    private readonly clock: Clock,
  ) {}

  async get({ id }: TenantScope): Promise<TenantView> {
    const tenant = await this.database.manager.findOneBy(Tenant, { id });
    if (!tenant) throw noSuchTenant(id);
    return present(tenant);
  }

  async list(query: CreatedAtQuery): Promise<Page<TenantView>> {
    const tenants = await pageByCreatedAt(this.database.manager.createQueryBuilder(Tenant, 'tenant'), 'id', query);
    return toPage(tenants, query, ({ createdAt, id }) => createdAtCursor(createdAt, id), present);
  }

  async put({ id }: TenantScope, input: TenantSettings, actor: Actor): Promise<Saved> {
    validate(pathSchema, { tenant: id });
    const deadline = performance.now() + PURGE_WAIT;
    do {
      const saved = await this.database.transaction(
        async (transaction) =>
          (await this.create(transaction, id, input, actor)) ?? (await this.update(transaction, id, input, actor)),
      );
      if (saved) return saved;
      await pause(PURGE_POLL);
    } while (performance.now() < deadline);
    throw new Problem(
      409,
      'tenant_being_deleted',
      `The data of the deleted tenant ${JSON.stringify(id)} is still being removed. Try again shortly.`,
      { retryAfterSeconds: 5 },
    );
  }

  /** Shuts the tenant at once. Its data, and last of all its row, are removed in the background. */
  async delete(tenant: TenantScope, actor: Actor): Promise<void> {
    const { id } = tenant;
    if (id === 'default') {
      throw new Problem(
        409,
        'default_tenant',
        'The tenant "default" cannot be deleted, because clients that name no tenant use it. Delete its subscriptions instead.',
      );
    }
    await this.database.transaction(async (transaction) => {
      if (!(await routesChanged(transaction, id))) throw noSuchTenant(id);
      const before = settingsOf(await transaction.manager.findOneByOrFail(Tenant, { id }));
      await transaction.manager.update(Tenant, { id }, { deletedAt: this.clock.date() });
      await this.deleteSubscriptions(transaction, tenant);
      await tenant.run(transaction, 'DELETE FROM hooklane.api_keys WHERE tenant_id = $1');
      await transaction.broadcast('credentials');
      await this.rateLimits.reset(transaction, id, ['publish', 'outbound']);
      // Filed under no tenant, so that it outlives the tenant's own entries.
      await this.journal.audit(transaction, {
        tenantId: null,
        actor,
        action: 'tenant.deleted',
        resourceId: id,
        before,
      });
    });
  }

  /** Undefined if the id is taken. */
  private async create(
    transaction: EntityTransaction,
    id: string,
    input: TenantSettings,
    actor: Actor,
  ): Promise<Saved | undefined> {
    const after = applied(UNSET, input);
    const now = this.clock.date();
    const tenant = transaction.manager.create(Tenant, { id, ...after, createdAt: now, updatedAt: now });
    const insert = transaction.manager.createQueryBuilder().insert().into(Tenant).values(tenant);
    const inserted = await insert.orIgnore().returning('id').updateEntity(false).execute();
    if ((inserted.raw as unknown[]).length === 0) return undefined;
    await this.journal.audit(transaction, { tenantId: id, actor, action: 'tenant.created', resourceId: id, after });
    return { tenant: present(tenant), created: true };
  }

  /** Undefined if the tenant has been deleted. */
  private async update(
    transaction: EntityTransaction,
    id: string,
    input: TenantSettings,
    actor: Actor,
  ): Promise<Saved | undefined> {
    const tenant = await transaction.manager.findOne(Tenant, { where: { id }, lock: { mode: 'for_no_key_update' } });
    if (!tenant) return undefined;
    const before = settingsOf(tenant);
    const after = applied(before, input);
    if (isDeepStrictEqual(before, after)) return { tenant: present(tenant), created: false };

    const changed = { ...after, updatedAt: this.clock.date() };
    await transaction.manager.update(Tenant, { id }, changed);
    if (!isDeepStrictEqual(before.publishRateLimit, after.publishRateLimit)) {
      // Intake keeps the limit with the routes.
      await routesChanged(transaction, id);
      await this.rateLimits.reset(transaction, id, ['publish']);
    }
    const action = 'tenant.updated';
    await this.journal.audit(transaction, { tenantId: id, actor, action, resourceId: id, before, after });
    return { tenant: present(Object.assign(tenant, changed)), created: false };
  }

  private async deleteSubscriptions(transaction: EntityTransaction, tenant: TenantScope): Promise<void> {
    const subscriptions = await tenant.run<{ id: string }>(
      transaction,
      `UPDATE hooklane.subscriptions SET deleted_at = hooklane.now()
       WHERE tenant_id = $1 AND deleted_at IS NULL RETURNING id`,
    );
    for (const { id } of subscriptions) await transaction.broadcast('subscription', id);
  }
}

function applied(current: Settings, input: TenantSettings): Settings {
  const { name, notifyEmails, publishRateLimit } = { ...current, ...input };
  return { name, notifyEmails: [...new Set(notifyEmails)], publishRateLimit };
}

function settingsOf({ name, notifyEmails, publishRateLimit: limit }: Tenant): Settings {
  // jsonb has its own order of keys, which the audit log would take for a change.
  return { name, notifyEmails, publishRateLimit: limit && { requests: limit.requests, per: limit.per } };
}

function present(tenant: Tenant): TenantView {
  const { id, createdAt, updatedAt } = tenant;
  return { id, ...settingsOf(tenant), createdAt: createdAt.toISOString(), updatedAt: updatedAt.toISOString() };
}
