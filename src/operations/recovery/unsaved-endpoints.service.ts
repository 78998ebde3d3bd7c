import { Injectable } from '@nestjs/common';
import { invalidField } from '../../core/problems/problem.js';
import { generateSecret, publicKeyOf, secretFault } from '../../core/signing/keys.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { JournalService } from '../../resources/journal/journal.service.js';
import { SigningKeysService, unsavedKey } from '../../resources/secrets/signing-keys.service.js';
import { VaultService } from '../../resources/secrets/vault.service.js';
import { SubscriptionPolicyService } from '../../resources/subscription-policy/subscription-policy.service.js';
import type { SubscriptionConfiguration } from '../../resources/subscriptions/configuration.js';
import { EndpointLoader } from '../../resources/subscriptions/endpoint-loader.service.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import { SettingsValidator } from '../../resources/subscriptions/settings-validator.service.js';
import { openConfiguration, sealConfiguration } from '../../resources/subscriptions/stored-configuration.js';
import { SubscriptionDraftsService } from '../../resources/subscriptions/subscription-drafts.service.js';
import { auditedUrl } from '../../resources/subscriptions/subscription-view.js';
import type { SubscriptionChange } from '../../resources/subscriptions/subscriptions.schemas.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import type { ShownKey } from './test-deliveries.schemas.js';
import type { WantedEvents } from './test-event.js';

export interface UnsavedEndpoint {
  endpoint: Endpoint;
  wants: WantedEvents;
  /** What the caller needs to verify the request, and does not have. */
  shown: ShownKey;
}

/** Makes endpoints from settings that are checked as for a create or a change, and are not saved. */
@Injectable()
export class UnsavedEndpointsService {
  constructor(
    private readonly database: Database,
    private readonly subscriptions: SubscriptionsService,
    private readonly drafts: SubscriptionDraftsService,
    private readonly policy: SubscriptionPolicyService,
    private readonly validator: SettingsValidator,
    private readonly endpoints: EndpointLoader,
    private readonly signingKeys: SigningKeysService,
    private readonly vault: VaultService,
    private readonly journal: JournalService,
    private readonly clock: Clock,
  ) {}

  async ofNew(
    tenant: TenantScope,
    { url, status, ...settings }: SubscriptionChange,
    caller: Principal,
  ): Promise<UnsavedEndpoint> {
    if (url === undefined) throw invalidField('url', 'is required, unless subscriptionId names a saved subscription');
    const input = { ...settings, url };
    const checked = await this.drafts.check(tenant, await this.policy.forCaller(caller), input);
    const endpoint = this.drafts.endpointOf(tenant, input, checked);
    return { endpoint, wants: checked.settings, shown: shownKey(endpoint, settings) };
  }

  async ofChange(
    tenant: TenantScope,
    name: string,
    change: SubscriptionChange,
    caller: Principal,
  ): Promise<UnsavedEndpoint> {
    const saved = await this.subscriptions.find(tenant, name);
    const { id } = saved;
    const old = openConfiguration(this.vault, saved);
    const policy = await this.policy.forCaller(caller);
    const next = await this.validator.apply(this.database, policy, old, change);
    const keys = await this.signingKeys.read(this.database, saved.id);
    policy.checkNames(change, saved);
    policy.checkOwnSecret(change.secret, keys[0].secret);
    await this.validator.loadTransform(tenant, change.transform);
    const { settings, format } = next;

    // Saved credentials cannot be read back, so sending them to another address must leave a trace, as a change does.
    const audited = {
      tenantId: tenant.id,
      actor: caller.actor,
      resourceId: id,
      before: addresses(old),
      after: addresses(next),
    };
    await this.database.transaction((tx) => this.journal.audit(tx, { ...audited, action: 'subscription.tested' }));

    const keepsKeys = !change.secret && !secretFault(format, keys[0].secret);
    const endpoint = this.endpoints.assemble(
      Object.assign(saved, sealConfiguration(this.vault, id, next)),
      format,
      keepsKeys
        ? keys.filter(({ secret }) => !secretFault(format, secret))
        : [unsavedKey(change.secret ?? generateSecret(format), this.clock.now())],
    );
    return { endpoint, wants: settings, shown: keepsKeys ? {} : shownKey(endpoint, change) };
  }
}

function addresses({ settings, credentials: { auth } }: SubscriptionConfiguration): object {
  return { ...auditedUrl('url', settings.url), ...(auth?.type === 'oauth2' && auditedUrl('tokenUrl', auth.tokenUrl)) };
}

function shownKey({ render: { format, keys } }: Endpoint, given: SubscriptionChange): ShownKey {
  const secret = keys[0]?.secret;
  const publicKey = secret && publicKeyOf(format, secret);
  if (publicKey) return { publicKey };
  return given.secret ? {} : { secret };
}
