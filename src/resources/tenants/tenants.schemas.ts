import { z } from 'zod';
import { textSchema } from '../../core/json/text.js';
import { durationSchema } from '../../core/time/duration.js';
import { pageSchema } from '../../infrastructure/http/page.js';

// A team's worth. More is a mailing list, which has one address.
const MOST_EMAILS = 20;
// Well inside the integer column that counts them.
const MOST_REQUESTS = 1_000_000_000;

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

export const tenantSettingsSchema = z
  .strictObject({
    name: textSchema(255).nullish().describe('For people.'),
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
  })
  .meta({
    id: 'TenantSettings',
    description: 'A field that is left out keeps its value, and null clears it.',
    example: SETTINGS_EXAMPLE,
  });
export type TenantSettings = z.infer<typeof tenantSettingsSchema>;

export const tenantSchema = z
  .object({
    id: z.string(),
    name: z.string().nullable(),
    notifyEmails: z.array(z.string()).describe(NOTIFY_EMAILS),
    publishRateLimit: z.object({ requests: z.int(), per: z.string() }).nullable().describe('Null for no limit.'),
    createdAt: z.iso.datetime(),
    updatedAt: z.iso.datetime(),
  })
  .meta({
    id: 'Tenant',
    example: {
      id: 'acme',
      ...SETTINGS_EXAMPLE,
      createdAt: '2030-01-31T09:00:00.000Z',
      updatedAt: '2030-01-31T09:00:00.000Z',
    },
  });
export type TenantView = z.infer<typeof tenantSchema>;

export const tenantPageSchema = pageSchema('TenantPage', tenantSchema);
