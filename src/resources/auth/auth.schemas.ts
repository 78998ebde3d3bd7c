import { z } from 'zod';
import { webUrlFault } from '../../core/branding/link-urls.js';
import { MAX_ALIAS_LENGTH } from '../../core/ids/alias.js';
import type { RawJson } from '../../core/json/raw-json.js';
import { refuseFault, textSchema } from '../../core/json/text.js';
import { durationSchema } from '../../core/time/duration.js';
import { timeSchema } from '../../core/time/read-time.js';
import { ROLES } from '../../infrastructure/http/access.js';
import { pageFields, pageSchema } from '../../infrastructure/http/page.js';
import { featureFlagsSchema } from '../event-types/event-types.schemas.js';
import { tenantFault } from './roles.js';

const nameSchema = textSchema(255).trim().min(1);
const roleSchema = z.enum(ROLES).describe('What the holder may do.');

export const newKeySchema = z
  .strictObject({
    name: nameSchema.describe('Shown in the audit log for what the key does.'),
    role: roleSchema,
    tenant: textSchema(MAX_ALIAS_LENGTH)
      .min(1)
      .nullish()
      .describe('Its id or alias. Required for `manager` and `viewer`, and optional for `publisher`.'),
    expiresAt: timeSchema().nullish().describe('Without it the key works until it is revoked.'),
  })
  .superRefine(({ role, tenant }, context) => {
    const message = tenantFault(role, typeof tenant === 'string');
    if (message) context.addIssue({ code: 'custom', path: ['tenant'], message });
  })
  .meta({ id: 'NewApiKey', example: { name: 'Billing service', role: 'publisher', tenant: 'acme' } });
export type NewKey = z.infer<typeof newKeySchema>;

const keyFields = {
  id: z.string(),
  name: z.string(),
  role: roleSchema,
  tenant: z.string().nullable().describe('Null for a key that spans all tenants.'),
  expiresAt: z.iso.datetime().nullable(),
  createdAt: z.iso.datetime(),
};
const KEY_EXAMPLE = {
  id: 'key_01mcz3v7k8000000q4d9x2h7ta',
  name: 'Billing service',
  role: 'publisher',
  tenant: 'acme',
  expiresAt: null,
  createdAt: '2030-01-31T09:00:00.000Z',
};

const keySchema = z.object(keyFields).meta({ id: 'ApiKey', example: KEY_EXAMPLE });
export type KeyView = z.infer<typeof keySchema>;
export const keyPageSchema = pageSchema('ApiKeyPage', keySchema);

export const createdKeySchema = z
  .object({ ...keyFields, key: z.string().describe('The bearer token. It is shown only this once.') })
  .meta({ id: 'CreatedApiKey', example: { ...KEY_EXAMPLE, key: 'hl_key_…' } });
export type CreatedKey = z.infer<typeof createdKeySchema>;

export const keyQuerySchema = z.strictObject({
  ...pageFields('key'),
  tenant: z.string().optional().describe('Only the keys of the tenant with this id or alias.'),
});
export type KeyQuery = z.infer<typeof keyQuerySchema>;

export const newPortalLinkSchema = z
  .strictObject({
    // An hour covers one sitting. A week covers a link in a support ticket; whoever needs longer needs a key.
    expiresIn: durationSchema('1s', '7d').default('1h'),
    readOnly: z.boolean().default(false).describe('Makes the token a `viewer` instead of a `manager`.'),
    name: nameSchema.default('Portal link').describe('Who the link is for, as the audit log will name them.'),
    embed: z.boolean().optional().describe('For a frame in your own page: no sidebar, brand or sign-out.'),
    theme: z
      .enum(['light', 'dark', 'system'])
      .optional()
      .describe("Without it, an embedded portal is light, and any other follows the reader's choice."),
    subscription: textSchema(256)
      .regex(/^(?!\.{0,2}$)/, "must be a subscription's id or alias")
      .optional()
      .describe('The id or alias of the subscription on whose page the link lands.'),
    featureFlags: featureFlagsSchema.optional().describe('Also shows the event types that have one of these flags.'),
    returnUrl: textSchema(2000)
      .superRefine(refuseFault(webUrlFault))
      .optional()
      .describe("The page of your application that the portal leads back to. By default, the branding's `manageUrl`."),
  })
  .meta({ id: 'NewPortalLink', example: { expiresIn: '30m', name: 'dana@example.com' } });
export type NewPortalLink = z.infer<typeof newPortalLinkSchema>;

export const linkExpirySchema = z
  .strictObject({
    expiresIn: durationSchema('0s', '28d').default('0s').describe('How much longer they work, at most.'),
    names: z.array(nameSchema).min(1).max(1000).optional().describe('Only the links that have one of these names.'),
  })
  .meta({ id: 'PortalLinkExpiry', example: { names: ['dana@example.com'] } });
export type LinkExpiry = z.infer<typeof linkExpirySchema>;

// Not strict, as this route has always ignored other parameters.
export const portalLinkQuerySchema = z.object({
  createTenant: z.enum(['true', 'false']).optional().describe('Creates the tenant, if it does not exist.'),
});
export type PortalLinkQuery = z.infer<typeof portalLinkQuerySchema>;

export const portalLinkSchema = z
  .object({
    id: z.string(),
    url: z.string().describe('Opens the portal, signed in.'),
    token: z.string().describe('The bearer token in the URL. It is shown only this once.'),
    expiresAt: z.iso.datetime(),
  })
  .meta({
    id: 'PortalLink',
    example: {
      id: 'lnk_01mcz3v7k8000000q4d9x2h7ta',
      url: 'https://webhooks.example.com/#token=hl_link_…',
      token: 'hl_link_…',
      expiresAt: '2030-01-31T09:30:00.000Z',
    },
  });
export type PortalLink = z.infer<typeof portalLinkSchema>;

const ACTOR_EXAMPLE = { type: 'portal-link', id: 'lnk_01mcz3v7k8000000q4d9x2h7ta', name: 'dana@example.com' };

const actorSchema = z
  .object({
    type: z.enum(['key', 'portal-link', 'jwt', 'sql']),
    id: z.string().describe("The id of the key or link, a JWT's `sub`, or `admin` for the admin key."),
    name: z.string(),
  })
  .meta({ id: 'Actor', example: ACTOR_EXAMPLE });

export const meSchema = z
  .object({
    role: roleSchema,
    tenants: z.array(z.string()).nullable().describe('Null for credentials that span all tenants.'),
    actor: actorSchema,
    expiresAt: z.iso.datetime().nullable(),
    returnUrl: z.string().optional().describe('For a portal link: the page of the application that it leads back to.'),
  })
  .meta({
    id: 'Me',
    example: { role: 'manager', tenants: ['acme'], actor: ACTOR_EXAMPLE, expiresAt: '2030-01-31T09:30:00.000Z' },
  });
export type Me = z.infer<typeof meSchema>;

const auditEntrySchema = z
  .object({
    id: z.string(),
    tenant: z.string().nullable().describe('Null for what belongs to no tenant.'),
    actor: actorSchema,
    action: z.string().describe('The type of the resource and what was done to it.'),
    resource: z.object({ type: z.string(), id: z.string() }),
    changes: z
      .record(z.string(), z.object({ from: z.unknown(), to: z.unknown() }))
      .describe('By field. A secret value reads `[hidden]`.'),
    createdAt: z.iso.datetime(),
  })
  .meta({
    id: 'AuditEntry',
    example: {
      id: 'aud_01mcz3v7k8000000q4d9x2h7ta',
      tenant: 'acme',
      actor: ACTOR_EXAMPLE,
      action: 'subscription.updated',
      resource: { type: 'subscription', id: 'sub_01mcz3v7k8000000q4d9x2h7ta' },
      changes: { timeout: { from: '30s', to: '10s' } },
      createdAt: '2030-01-31T09:00:00.000Z',
    },
  });
export type AuditEntryView = Omit<z.infer<typeof auditEntrySchema>, 'changes'> & { changes: RawJson };
export const auditPageSchema = pageSchema('AuditEntryPage', auditEntrySchema);

export const auditQuerySchema = z.strictObject({
  ...pageFields('aud'),
  action: z.string().optional().describe('Only this action, such as `subscription.updated`.'),
  resourceId: z.string().optional().describe('Only changes to this resource.'),
});
export type AuditQuery = z.infer<typeof auditQuerySchema>;
