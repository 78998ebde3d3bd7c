// An application is a tenant, and its uid is the tenant's alias.
import { z } from 'zod';
import { validate } from '../../infrastructure/http/validation.js';
import { type TenantSettings, tenantSettingsSchema, type TenantView } from '../../resources/tenants/tenants.schemas.js';
import { eitherOf, metadataSchema, type Rate, rateFields, showMetadata, showRate, uidSchema } from '../fields.js';

export interface Application extends Rate {
  id: string;
  uid: string | null;
  name: string;
  metadata: Record<string, string>;
  createdAt: string;
  updatedAt: string;
}

export const applicationInSchema = z.object({
  name: z.string().min(1),
  uid: uidSchema('app_').nullish(),
  metadata: metadataSchema.optional(),
  ...rateFields,
});
export type ApplicationIn = z.output<typeof applicationInSchema>;

export const applicationPatchSchema = applicationInSchema.partial();
export type ApplicationPatch = z.output<typeof applicationPatchSchema>;

const CLEARED = { uid: null, metadata: metadataSchema.parse(null), throttleRate: null };

/** A field that is left out keeps its value. */
export function changedSettings({ name, uid, metadata, throttleRate, rateLimit }: ApplicationPatch): TenantSettings {
  const settings = { name, alias: uid, metadata, throttleRate: eitherOf(throttleRate, rateLimit) };
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return validate(tenantSettingsSchema, Object.fromEntries(given));
}

/** A field that is left out is cleared. What only Hooklane's API can set stays. */
export function replacedSettings(input: ApplicationIn): TenantSettings {
  return changedSettings({ ...CLEARED, ...input });
}

export function showApplication(tenant: TenantView): Application {
  const { id, alias, name, createdAt, updatedAt } = tenant;
  const metadata = showMetadata(tenant.metadata);
  return { id, uid: alias, name: name || id, metadata, ...showRate(tenant.throttleRate), createdAt, updatedAt };
}
