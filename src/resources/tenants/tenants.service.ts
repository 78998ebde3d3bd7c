import { setTimeout as pause } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { newId } from '../../core/ids/id.js';
import { Problem } from '../../core/problems/problem.js';
import { seconds } from '../../core/time/duration.js';
import { fileAnswerUnder } from '../../infrastructure/database/borrower.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { containsPattern } from '../../infrastructure/database/contains.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import { isUniqueViolation } from '../../infrastructure/database/errors.js';
import { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Actor } from '../../infrastructure/http/access.js';
import { type Page, toPage } from '../../infrastructure/http/page.js';
import { validate } from '../../infrastructure/http/validation.js';
import { JournalService } from '../journal/journal.service.js';
import { createdAtCursor, pageByCreatedAt } from './created-at-cursor.js';
import { noSuchTenant } from './no-such-tenant.js';
import { RateLimitsService } from './rate-limits.service.js';
import { routesChanged } from './routes-version.js';
import { tenantIdOf } from './tenant-resolver.service.js';
import { applySettings, presentTenant, showSettings, UNSET } from './tenant-view.js';
import { Tenant } from './tenant.entity.js';
import {
  type NewTenant,
  tenantIdSchema,
  type TenantQuery,
  type TenantSettings,
  type TenantView,
} from './tenants.schemas.js';

// An ordinary tenant's data is gone within 3 s, so a script that deletes one and makes it again just works.
const PURGE_WAIT = seconds(5);
const PURGE_POLL = 100;

const pathSchema = z.object({ tenant: tenantIdSchema });

export interface SavedTenant {
  tenant: TenantView;
  created: boolean;
}

type Names = Pick<NewTenant, 'id' | 'alias'>;

interface TakenName {
  path: keyof Names;
  name: string;
  holder: string;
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
    return presentTenant(tenant);
  }

  async list(query: TenantQuery): Promise<Page<TenantView>> {
    const rows = this.database.manager.createQueryBuilder(Tenant, 'tenant');
    if (query.q !== undefined) {
      rows.where('(tenant.id ~ :part OR tenant.alias ~ :part OR tenant.name ~ :part)', {
        part: containsPattern(query.q),
      });
    }
    const tenants = await pageByCreatedAt(rows, 'id', query);
    return toPage(tenants, query, ({ createdAt, id }) => createdAtCursor(createdAt, id), presentTenant);
  }

  /** With `orExisting`, a tenant that already has the id or the alias is returned unchanged, in place of a 409. */
  async create(input: NewTenant, actor: Actor, { orExisting = false } = {}): Promise<SavedTenant> {
    const { id: chosenId, ...settings } = input;
    const now = this.clock.date();
    const id = chosenId ?? newId('app', now.getTime());
    const names = { id: chosenId, alias: settings.alias };
    return this.retryWhileTaken(names, async () => {
      const taken = await this.takenName(names);
      if (taken && !orExisting) throw nameTaken(taken);
      if (!taken) return this.database.transaction((transaction) => this.insert(transaction, id, settings, actor, now));
      fileAnswerUnder(taken.holder);
      return { tenant: await this.get(new TenantScope(taken.holder)), created: false };
    });
  }

  /** The tenant with this id or alias, or else a new one with it as its id. */
  async findOrCreate(name: string, actor: Actor): Promise<TenantScope> {
    validate(pathSchema, { tenant: name });
    return new TenantScope((await this.create({ id: name }, actor, { orExisting: true })).tenant.id);
  }

  async put({ id }: TenantScope, input: TenantSettings, actor: Actor): Promise<SavedTenant> {
    validate(pathSchema, { tenant: id });
    return this.save(
      id,
      input,
      async (transaction) =>
        (await this.insert(transaction, id, input, actor)) ?? (await this.change(transaction, id, input, actor)),
    );
  }

  /** As `put`, but a tenant that is gone stays gone. */
  async update({ id }: TenantScope, input: TenantSettings, actor: Actor): Promise<TenantView> {
    const { tenant } = await this.save(id, input, async (transaction) => {
      const saved = await this.change(transaction, id, input, actor);
      if (!saved) throw noSuchTenant(id);
      return saved;
    });
    return tenant;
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
      const before = showSettings(await transaction.manager.findOneByOrFail(Tenant, { id }));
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

  private save(
    id: string,
    { alias }: TenantSettings,
    write: (transaction: EntityTransaction) => Promise<SavedTenant | undefined>,
  ): Promise<SavedTenant> {
    return this.retryWhileTaken({ id, alias }, async (hasFailed) => {
      const taken = hasFailed ? await this.takenName({ id, alias }, id) : undefined;
      if (taken) throw nameTaken(taken);
      return this.database.transaction(write);
    });
  }

  /** The database decides who gets a name. A loser tries again, and so finds the winner, or waits for a deleted tenant to go. */
  private async retryWhileTaken(
    { id, alias }: Names,
    attempt: (hasFailed: boolean) => Promise<SavedTenant | undefined>,
  ): Promise<SavedTenant> {
    const deadline = performance.now() + PURGE_WAIT;
    for (let failures = 0; performance.now() < deadline; failures++) {
      try {
        const saved = await attempt(failures > 0);
        if (saved) return saved;
      } catch (error) {
        if (!isUniqueViolation(error)) throw error;
      }
      if (failures > 0) await pause(PURGE_POLL);
    }
    const names = [id, alias].filter(Boolean).map((name) => JSON.stringify(name));
    const detail = `The data of the deleted tenant ${names.join(' or ')} is still being removed. Try again shortly.`;
    throw new Problem(409, 'tenant_being_deleted', detail, { retryAfterSeconds: 5 });
  }

  private async takenName(names: Names, ownId?: string): Promise<TakenName | undefined> {
    for (const path of ['id', 'alias'] as const) {
      const name = names[path];
      const holder = name && (await tenantIdOf(this.database, name));
      if (name && holder && holder !== ownId) return { path, name, holder };
    }
    return undefined;
  }

  /** Undefined if the id is taken. */
  private async insert(
    transaction: EntityTransaction,
    id: string,
    input: TenantSettings,
    actor: Actor,
    now = this.clock.date(),
  ): Promise<SavedTenant | undefined> {
    const settings = applySettings(UNSET, input);
    const tenant = transaction.manager.create(Tenant, { id, ...settings, createdAt: now, updatedAt: now });
    const insert = transaction.manager.createQueryBuilder().insert().into(Tenant).values(tenant);
    const inserted = await insert.orIgnore().returning('id').updateEntity(false).execute();
    if ((inserted.raw as unknown[]).length === 0) return undefined;
    const after = showSettings(settings);
    await this.journal.audit(transaction, { tenantId: id, actor, action: 'tenant.created', resourceId: id, after });
    fileAnswerUnder(id);
    return { tenant: presentTenant(tenant), created: true };
  }

  /** Undefined if the tenant has been deleted. */
  private async change(
    transaction: EntityTransaction,
    id: string,
    input: TenantSettings,
    actor: Actor,
  ): Promise<SavedTenant | undefined> {
    const tenant = await transaction.manager.findOne(Tenant, { where: { id }, lock: { mode: 'for_no_key_update' } });
    if (!tenant) return undefined;
    const settings = applySettings(tenant, input);
    const [before, after] = [showSettings(tenant), showSettings(settings)];
    if (isDeepStrictEqual(before, after)) return { tenant: presentTenant(tenant), created: false };

    const changed = { ...settings, updatedAt: this.clock.date() };
    await transaction.manager.update(Tenant, { id }, changed);
    const limitChanged = !isDeepStrictEqual(before.publishRateLimit, after.publishRateLimit);
    // Intake keeps the limit and the alias with the routes.
    if (limitChanged || before.alias !== after.alias) await routesChanged(transaction, id);
    if (limitChanged) await this.rateLimits.reset(transaction, id, ['publish']);
    const action = 'tenant.updated';
    await this.journal.audit(transaction, { tenantId: id, actor, action, resourceId: id, before, after });
    return { tenant: presentTenant(Object.assign(tenant, changed)), created: false };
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

function nameTaken({ path, name, holder }: TakenName): Problem {
  const message = `is taken: ${JSON.stringify(name)} names the tenant ${JSON.stringify(holder)}`;
  const code = path === 'id' ? 'tenant_exists' : 'alias_taken';
  return new Problem(409, code, `${path} ${message}. Choose another.`, { errors: [{ path, message }] });
}
