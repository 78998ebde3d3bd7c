// How a subscription's configuration lies in its row. `settings` there holds nothing secret, so its URL is masked.
import type { Sql } from '../../infrastructure/database/sql.js';
import { maskUrl } from '../../infrastructure/egress/url-secrets.js';
import type { VaultService } from '../secrets/vault.service.js';
import type { SubscriptionConfiguration } from './configuration.js';
import type { EndpointCredentials } from './credentials.js';
import type { Subscription } from './subscription.entity.js';

type StoredConfiguration = Pick<Subscription, 'settings' | 'sealedCredentials' | 'sealedUrl' | 'urlChecked'>;

/** SQL for whether no worker of 0.1.0 is left. One would send to a sealed URL's mask, and cannot read `successes`. */
export const ALL_WORKERS_ARE_CURRENT = 'NOT EXISTS (SELECT FROM hooklane.workers WHERE NOT opens_sealed_urls)';

/** A URL with no credential in it is stored as it is. */
export function sealUrl(vault: VaultService, id: string, url: string): { url: string; sealedUrl: Buffer | null } {
  const masked = maskUrl(url);
  return { url: masked, sealedUrl: masked === url ? null : vault.seal(url, id) };
}

export function openUrl(vault: VaultService, row: Pick<Subscription, 'id' | 'settings' | 'sealedUrl'>): string {
  return row.sealedUrl ? vault.open(row.sealedUrl, row.id) : row.settings.url;
}

export function sealConfiguration(
  vault: VaultService,
  id: string,
  { settings, credentials }: SubscriptionConfiguration,
): StoredConfiguration {
  const { url, sealedUrl } = sealUrl(vault, id, settings.url);
  const sealedCredentials = vault.seal(JSON.stringify(credentials), id);
  return { settings: { ...settings, url }, sealedCredentials, sealedUrl, urlChecked: true };
}

/** As `sealConfiguration`, but during an upgrade it leaves the URL for the job that seals it afterwards. */
export async function storableConfiguration(
  sql: Sql,
  vault: VaultService,
  id: string,
  configuration: SubscriptionConfiguration,
): Promise<StoredConfiguration> {
  const sealed = sealConfiguration(vault, id, configuration);
  if (sealed.sealedUrl === null || (await sql.run(`SELECT WHERE ${ALL_WORKERS_ARE_CURRENT}`)).length > 0) return sealed;
  return { ...sealed, settings: configuration.settings, sealedUrl: null, urlChecked: false };
}

export function openConfiguration(
  vault: VaultService,
  row: Pick<Subscription, 'id' | 'settings' | 'sealedCredentials' | 'sealedUrl'>,
): SubscriptionConfiguration {
  return {
    settings: { ...row.settings, url: openUrl(vault, row) },
    credentials: JSON.parse(vault.open(row.sealedCredentials, row.id)) as EndpointCredentials,
  };
}
