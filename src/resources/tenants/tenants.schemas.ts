import { z } from 'zod';
import { aliasSchema } from '../../core/ids/alias.js';
import { textSchema } from '../../core/json/text.js';
import { durationSchema } from '../../core/time/duration.js';
import { pageSchema } from '../../infrastructure/http/page.js';
import { searchTextSchema } from '../../infrastructure/http/search-text.js';
import { createdAtQuerySchema } from './created-at-cursor.js';
import { metadataSchema } from './metadata.schemas.js';

// A team's worth. More is a mailing list, which has one address.
const MOST_EMAILS = 20;
// Well inside the integer column that counts them.
const MOST_REQUESTS = 1_000_000_000;
// Svix's SDKs read it into 16 bits.
const MAX_THROTTLE_RATE = 65_535;

export const tenantIdSchema = textSchema(255)
  .min(1)
  .refine((id) => id === id.trim(), 'must not start or end with a space')
  .refine((id) => id !== '.' && id !== '..', 'must not be "." or "..", which clients take out of a URL');

const publishRateLimitSchema = z
  .strictObject({
    requests: z.int().min(1).max(MOST_REQUESTS).describe('Events in each period. Each event of a batch counts.'),
    per: durationSchema('1s', '1d').default('1m'),
  })
  .meta({ id: 'PublishRateLimit', example: { requests: 6000, per: '1m' } });

const SETTINGS_EXAMPLE = {
  name: 'Acme Inc.',
  notifyEmails: ['ops@acme.example'],
  publishRateLimit: { requests: 6000, per: '1m' },
};
const NOTIFY_EMAILS = "Who hears of a change in a subscription's state, unless it names its own addresses.";

const THROTTLE_RATE = "Kept for Svix's API, and returned as it was given. It limits nothing.";

export const RAW_KEYS = ['metadata'];

const settingFields = {
  alias: aliasSchema.nullish().describe('A second name, which works wherever the id does, and can be changed.'),
  name: textSchema(255).nullish().describe('For people.'),
  metadata: metadataSchema.optional().describe('Any JSON of your own, returned as it was written.'),
  notifyEmails: z
    .array(
      z
        .string()
        .trim()
        .max(254)
        .check(z.email({ pattern: z.regexes.html5Email })),
    )
    .max(MOST_EMAILS)
    .nullish()
    .describe(NOTIFY_EMAILS),
  publishRateLimit: publishRateLimitSchema.nullish(),
  throttleRate: z.int().min(0).max(MAX_THROTTLE_RATE).nullish().describe(THROTTLE_RATE),
};

export const newTenantSchema = z
  .strictObject({
    id: tenantIdSchema.optional().describe('By default a new id that starts with `app_`.'),
    ...settingFields,
  })
  .meta({ id: 'NewTenant', example: { alias: 'acme-inc', name: 'Acme Inc.' } });
export type NewTenant = z.infer<typeof newTenantSchema>;

export const tenantSettingsSchema = z.strictObject(settingFields).meta({
  id: 'TenantSettings',
  description: 'A field that is left out keeps its value, and null clears it.',
  example: SETTINGS_EXAMPLE,
});
export type TenantSettings = z.infer<typeof tenantSettingsSchema>;

export const tenantSchema = z
  .object({
    id: z.string(),
    alias: z.string().nullable(),
    name: z.string().nullable(),
    metadata: z.unknown().describe('Any JSON, as it was written.'),
    notifyEmails: z.array(z.string()).describe(NOTIFY_EMAILS),
    publishRateLimit: z.object({ requests: z.int(), per: z.string() }).nullable().describe('Null for no limit.'),
    throttleRate: z.int().nullable().describe(THROTTLE_RATE),
    createdAt: z.iso.datetime(),
    updatedAt: z.iso.datetime(),
  })
  .meta({
    id: 'Tenant',
    example: {
      id: 'acme',
      alias: null,
      ...SETTINGS_EXAMPLE,
      metadata: null,
      throttleRate: null,
      createdAt: '2030-01-31T09:00:00.000Z',
      updatedAt: '2030-01-31T09:00:00.000Z',
    },
  });
export type TenantView = z.infer<typeof tenantSchema>;

export const tenantPageSchema = pageSchema('TenantPage', tenantSchema);

export const tenantQuerySchema = createdAtQuerySchema.extend({
  q: searchTextSchema.optional().describe('Part of an id, an alias or a name, in upper or lower case.'),
});
export type TenantQuery = z.infer<typeof tenantQuerySchema>;
