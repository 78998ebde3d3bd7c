import { RawJson } from '../../core/json/raw-json.js';
import type { Tenant } from './tenant.entity.js';
import type { TenantSettings, TenantView } from './tenants.schemas.js';

export type StoredSettings = Pick<Tenant, keyof TenantSettings>;

export const UNSET: StoredSettings = {
  alias: null,
  name: null,
  metadata: null,
  notifyEmails: [],
  publishRateLimit: null,
  throttleRate: null,
};

export function applySettings(current: StoredSettings, input: TenantSettings): StoredSettings {
  const given: TenantSettings = Object.fromEntries(
    Object.entries<unknown>(input).filter(([, value]) => value !== undefined),
  );
  const { alias, name, metadata, notifyEmails, publishRateLimit: limit, throttleRate } = { ...current, ...given };
  return {
    alias,
    name,
    metadata,
    notifyEmails: [...new Set(notifyEmails)],
    // jsonb has its own order of keys, which the audit log would take for a change.
    publishRateLimit: limit && { requests: limit.requests, per: limit.per },
    throttleRate,
  };
}

export function showSettings(stored: StoredSettings): Omit<TenantView, 'id' | 'createdAt' | 'updatedAt'> {
  return { ...applySettings(stored, {}), metadata: stored.metadata === null ? null : new RawJson(stored.metadata) };
}

export function presentTenant(tenant: Tenant): TenantView {
  const { id, createdAt, updatedAt } = tenant;
  return { id, ...showSettings(tenant), createdAt: createdAt.toISOString(), updatedAt: updatedAt.toISOString() };
}
