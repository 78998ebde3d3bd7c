import { Injectable } from '@nestjs/common';
import { newId } from '../../core/ids/id.js';
import { generateSecret } from '../../core/signing/keys.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { unsavedKey } from '../secrets/signing-keys.service.js';
import { VaultService } from '../secrets/vault.service.js';
import type { CallerPolicy } from '../subscription-policy/caller-policy.js';
import { EndpointLoader } from './endpoint-loader.service.js';
import type { Endpoint } from './endpoint.js';
import { checkSecret } from './key-plan.js';
import { SettingsValidator, type ValidatedSettings } from './settings-validator.service.js';
import { sealConfiguration } from './stored-configuration.js';
import { Subscription } from './subscription.entity.js';
import type { NewSubscription } from './subscriptions.schemas.js';

/** Subscriptions that have passed every check, and are not saved. */
@Injectable()
export class SubscriptionDraftsService {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly vault: VaultService,
    private readonly validator: SettingsValidator,
    private readonly endpoints: EndpointLoader,
  ) {}

  endpointOf(tenant: TenantScope, input: NewSubscription, checked: ValidatedSettings): Endpoint {
    const key = unsavedKey(input.secret ?? generateSecret(checked.format), this.clock.now());
    return this.endpoints.assemble(this.rowOf(tenant, input, checked), checked.format, [key]);
  }

  async check(tenant: TenantScope, policy: CallerPolicy, input: NewSubscription): Promise<ValidatedSettings> {
    const checked = await this.validator.apply(this.database, policy, undefined, input);
    policy.checkNames(input);
    policy.checkOwnSecret(input.secret);
    checkSecret(checked.format, input.secret);
    await this.validator.loadTransform(tenant, input.transform);
    return checked;
  }

  rowOf(tenant: TenantScope, input: NewSubscription, checked: ValidatedSettings): Subscription {
    const { status = 'active', alias = null, externalId = null } = input;
    const now = this.clock.date();
    const id = newId('sub', now.getTime());
    return Object.assign(new Subscription(), {
      id,
      tenantId: tenant.id,
      alias,
      externalId,
      status,
      statusReason: status === 'active' ? null : 'manual',
      statusDetail: null,
      statusChangedAt: now,
      outageStartedAt: null,
      restartedAt: now,
      ...sealConfiguration(this.vault, id, checked),
      createdAt: now,
      updatedAt: now,
      deletedAt: null,
    });
  }
}
