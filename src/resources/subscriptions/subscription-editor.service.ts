import { Inject, Injectable } from '@nestjs/common';
import { Problem } from '../../core/problems/problem.js';
import { generateSecret, type SigningKey } from '../../core/signing/keys.js';
import { type Settings, SETTINGS } from '../../infrastructure/config/settings.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { LaneWakeupsService } from '../../infrastructure/queue/lane-wakeups.service.js';
import { CatalogCache, type CatalogSnapshot } from '../event-types/catalog-cache.service.js';
import { type AuditedChange, JournalService } from '../journal/journal.service.js';
import { SigningKeysService } from '../secrets/signing-keys.service.js';
import { VaultService } from '../secrets/vault.service.js';
import type { CallerPolicy } from '../subscription-policy/caller-policy.js';
import type { PolicyDefaults } from '../subscription-policy/subscription-policy.schemas.js';
import { SubscriptionPolicyService } from '../subscription-policy/subscription-policy.service.js';
import { noSuchTenant } from '../tenants/no-such-tenant.js';
import { routesChanged } from '../tenants/routes-version.js';
import { CatchUpRequests } from './catch-up-requests.service.js';
import { ChallengeService, requiresChallenge } from './challenge.service.js';
import { effectiveOptions } from './effective-options.js';
import { findFormat } from './format-lookup.js';
import { checkSecret, planKeys } from './key-plan.js';
import { SettingsValidator, type ValidatedSettings } from './settings-validator.service.js';
import { refuseStatusChange } from './status-routes.js';
import { openConfiguration, storableConfiguration } from './stored-configuration.js';
import { SubscriptionDraftsService } from './subscription-drafts.service.js';
import { applyNames, refuseTakenNames } from './subscription-names.js';
import { SubscriptionPresenter } from './subscription-presenter.service.js';
import { auditedSettings, auditedState, type SavedSubscription, type SubscriptionView } from './subscription-view.js';
import { Subscription } from './subscription.entity.js';
import type { NewSubscription, SubscriptionChange } from './subscriptions.schemas.js';
import { SubscriptionsService } from './subscriptions.service.js';
import { ladderWarnings, methodWarnings, newKeyWarning, patternWarnings } from './warnings.js';

/**
 * Creates, changes and deletes subscriptions. What is slow (loading a transform, the challenge) comes first, with no
 * lock held. The request is then applied again in a transaction, to whatever is there by then.
 */
@Injectable()
export class SubscriptionEditor {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly vault: VaultService,
    private readonly signingKeys: SigningKeysService,
    private readonly journal: JournalService,
    private readonly wakeups: LaneWakeupsService,
    private readonly catchUps: CatchUpRequests,
    private readonly catalog: CatalogCache,
    private readonly policy: SubscriptionPolicyService,
    private readonly validator: SettingsValidator,
    private readonly drafts: SubscriptionDraftsService,
    private readonly challenge: ChallengeService,
    private readonly subscriptions: SubscriptionsService,
    private readonly views: SubscriptionPresenter,
  ) {}

  /** `fallbacks` are an API dialect's own defaults. They yield to the policy's, and are not the caller's choice. */
  async create(
    tenant: TenantScope,
    input: NewSubscription,
    caller: Principal,
    fallbacks?: PolicyDefaults,
  ): Promise<SavedSubscription> {
    const policy = await this.policy.forCaller(caller, fallbacks);
    const draft = await this.drafts.check(tenant, policy, input);
    if (requiresChallenge(draft)) await this.challenge.pass(tenant.id, draft);
    const catalog = await this.catalog.current();

    return this.changingRoutes(tenant, async (transaction) => {
      await refuseTakenNames(transaction.manager, tenant, input);
      await this.refuseOverLimit(transaction, tenant, policy);
      const checked = await this.validator.apply(transaction, policy, undefined, input);
      checkSecret(checked.format, input.secret);
      const row = this.drafts.rowOf(tenant, input, checked);
      Object.assign(row, await storableConfiguration(transaction, this.vault, row.id, checked));
      await transaction.manager.insert(Subscription, row);
      await transaction.run('INSERT INTO hooklane.lanes (id) VALUES ($1)', [row.id]);
      const key = await this.signingKeys.add(transaction, row.id, input.secret ?? generateSecret(checked.format));
      const after = { ...auditedState(row), ...auditedSettings(checked, checked.format), keyId: key.id };
      await this.record(transaction, row, caller, { action: 'subscription.created', after });
      return this.answer(this.views.present(row, checked.format, key, caller), catalog, key);
    });
  }

  async update(
    tenant: TenantScope,
    name: string,
    change: SubscriptionChange,
    caller: Principal,
  ): Promise<SavedSubscription> {
    const found = await this.subscriptions.find(tenant, name);
    const { id } = found;
    const policy = await this.policy.forCaller(caller);
    const provenUrl = await this.rehearse(tenant, policy, found, change);
    const catalog = await this.catalog.current();

    return this.changingRoutes(tenant, async (transaction) => {
      const row = await this.subscriptions.lock(transaction, tenant, id);
      policy.checkNames(change, row);
      await refuseTakenNames(transaction.manager, tenant, change, id);
      const old = await this.open(transaction, row);
      const next = await this.validator.apply(transaction, policy, old, change);
      const moves = next.settings.url !== old.settings.url;
      if (moves && requiresChallenge(next) && next.settings.url !== provenUrl) throw changedMeanwhile();
      const keys = await this.signingKeys.read(transaction, id);
      const [previous] = keys;
      policy.checkOwnSecret(change.secret, previous.secret);
      const { drop, add } = planKeys(keys, old.settings.format, next, change.secret);
      await this.signingKeys.remove(transaction, drop);
      const key = add
        ? await this.signingKeys.add(transaction, id, add.secret ?? generateSecret(next.format))
        : previous;

      const updatedAt = this.clock.date();
      await transaction.manager.update(Subscription, id, {
        ...(await storableConfiguration(transaction, this.vault, id, next)),
        ...applyNames(row, change),
        updatedAt,
        ...(moves && cleanRecord(row, updatedAt)),
      });
      if (moves && effectiveOptions(next.settings, next.format).retry.catchUp) {
        await this.catchUps.add(transaction, id, { automatic: false });
      }
      // Read back, so that the audit log compares like with like: PostgreSQL sorts the members of the settings.
      const saved = await this.subscriptions.lock(transaction, tenant, id);
      await this.record(transaction, saved, caller, {
        action: 'subscription.updated',
        before: { ...auditedState(row), ...auditedSettings(old, old.format), keyId: previous.id },
        after: {
          ...auditedState(saved),
          ...auditedSettings(openConfiguration(this.vault, saved), next.format),
          keyId: key.id,
        },
      });

      const answer = this.answer(this.views.present(saved, next.format, key, caller), catalog, add && key);
      if (add?.secret === null) answer.warnings.push(newKeyWarning(answer));
      return answer;
    });
  }

  /** Its deliveries, history and keys are removed in the background. */
  async delete(tenant: TenantScope, id: string, caller: Principal): Promise<void> {
    await this.changingRoutes(tenant, async (transaction) => {
      const row = await this.subscriptions.lock(transaction, tenant, id);
      const old = await this.open(transaction, row);
      await transaction.manager.update(Subscription, id, { deletedAt: this.clock.date() });
      const before = { ...auditedState(row), ...auditedSettings(old, old.format) };
      await this.record(transaction, row, caller, { action: 'subscription.deleted', before });
    });
  }

  /** Makes the slow checks of a change. Returns the URL that passed a challenge, if one had to. */
  private async rehearse(
    tenant: TenantScope,
    policy: CallerPolicy,
    row: Subscription,
    change: SubscriptionChange,
  ): Promise<string | undefined> {
    refuseStatusChange(row.status, change.status);
    const old = openConfiguration(this.vault, row);
    const next = await this.validator.apply(this.database, policy, old, change);
    await this.validator.loadTransform(tenant, change.transform);
    if (next.settings.url === old.settings.url || !requiresChallenge(next)) return undefined;
    await this.challenge.pass(row.tenantId, next);
    return next.settings.url;
  }

  /** Holds the tenant's row, which makes the changes to its subscriptions take turns. */
  private changingRoutes<Result>(
    tenant: TenantScope,
    work: (transaction: EntityTransaction) => Promise<Result>,
  ): Promise<Result> {
    return this.database.transaction(async (transaction) => {
      if (!(await routesChanged(transaction, tenant.id))) throw noSuchTenant(tenant.id);
      return work(transaction);
    });
  }

  private async refuseOverLimit(
    transaction: EntityTransaction,
    tenant: TenantScope,
    policy: CallerPolicy,
  ): Promise<void> {
    const count = await tenant.count(transaction.manager, Subscription);
    policy.checkCount(count);
    const limit = this.settings.maxSubscriptions;
    if (count < limit) return;
    const detail = `A tenant may have at most ${limit.toLocaleString('en')} subscriptions, archived ones included. Delete one, or raise HOOKLANE_MAX_SUBSCRIPTIONS.`;
    throw new Problem(409, 'too_many_subscriptions', detail);
  }

  private async open(transaction: EntityTransaction, row: Subscription): Promise<ValidatedSettings> {
    const format = await findFormat(transaction, row.settings.format);
    return { ...openConfiguration(this.vault, row), format };
  }

  private async record(
    transaction: EntityTransaction,
    { id, tenantId }: Subscription,
    { actor }: Principal,
    change: Pick<AuditedChange, 'action' | 'before' | 'after'>,
  ): Promise<void> {
    await this.journal.audit(transaction, { tenantId, actor, resourceId: id, ...change });
    await this.wakeups.subscriptionChanged(transaction, id);
  }

  private answer(view: SubscriptionView, catalog: CatalogSnapshot, newKey: SigningKey | undefined): SavedSubscription {
    return {
      ...view,
      secret: view.publicKey === undefined ? newKey?.secret : undefined,
      warnings: [
        ...patternWarnings(view.eventTypes, catalog),
        ...ladderWarnings(view.retry, this.settings.retentionMs),
        ...methodWarnings(view.method),
      ],
    };
  }
}

/** A new URL is not to blame for the old one's failures. A subscription that has stopped still waits for a person. */
function cleanRecord({ status }: Subscription, now: Date): Partial<Subscription> {
  if (status !== 'failing') return { restartedAt: now };
  return {
    restartedAt: now,
    status: 'active',
    statusReason: 'manual',
    statusDetail: null,
    statusChangedAt: now,
    outageStartedAt: null,
  };
}

function changedMeanwhile(): Problem {
  const detail = 'The subscription was changed meanwhile, and its URL now needs a challenge. Send the request again.';
  return new Problem(409, 'changed_meanwhile', detail);
}
