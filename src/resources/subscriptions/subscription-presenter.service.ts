import { Injectable } from '@nestjs/common';
import type { Format } from '../../core/formats/format.js';
import { publicKeyOf, secretFault, type SigningKey } from '../../core/signing/keys.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { SigningKeysService } from '../secrets/signing-keys.service.js';
import { VaultService } from '../secrets/vault.service.js';
import { findFormat } from './format-lookup.js';
import { openConfiguration } from './stored-configuration.js';
import { showSettings, showState, type SubscriptionView } from './subscription-view.js';
import type { Subscription } from './subscription.entity.js';

@Injectable()
export class SubscriptionPresenter {
  constructor(
    private readonly database: Database,
    private readonly vault: VaultService,
    private readonly signingKeys: SigningKeysService,
  ) {}

  /** Takes a connection of its own, so call it outside transactions. */
  async of(subscription: Subscription, caller: Principal): Promise<SubscriptionView> {
    return (await this.presenter([subscription], caller))(subscription);
  }

  /** Reads what all of these need at once, and returns the function that shows any one of them. */
  async presenter(
    subscriptions: Subscription[],
    caller: Principal,
  ): Promise<(subscription: Subscription) => SubscriptionView> {
    const formats = new Map<string, Format>();
    for (const { format: name } of subscriptions.map(({ settings }) => settings)) {
      if (!formats.has(name)) formats.set(name, await findFormat(this.database, name));
    }
    const withKeyPairs = subscriptions.filter(({ settings }) => formats.get(settings.format)?.algorithm === 'ed25519');
    const keys = await this.signingKeys.readMany(
      this.database,
      withKeyPairs.map(({ id }) => id),
    );

    return (subscription) => {
      const format = formats.get(subscription.settings.format);
      if (!format) throw new Error(`Subscription ${subscription.id} was not read`);
      return this.present(subscription, format, keys.get(subscription.id)?.[0], caller);
    };
  }

  present(
    subscription: Subscription,
    format: Format,
    key: SigningKey | undefined,
    caller: Principal,
  ): SubscriptionView {
    const configuration = openConfiguration(this.vault, subscription);
    // The key is read after the subscription, whose format may have changed in between.
    const publicKey = key && !secretFault(format, key.secret) ? publicKeyOf(format, key.secret) : undefined;
    return {
      ...showState(subscription),
      ...showSettings(configuration, format, { masksUrls: caller.role === 'viewer' }),
      publicKey,
    };
  }
}
