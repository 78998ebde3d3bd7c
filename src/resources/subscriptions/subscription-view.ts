import { z } from 'zod';
import { labelFilterSchema } from '../../core/filters/labels.js';
import { batchSchema, breakerSchema } from '../../core/formats/delivery-options.js';
import type { Format } from '../../core/formats/format.js';
import { savedSuccessCodesSchema } from '../../core/formats/success-codes.js';
import { RawJson } from '../../core/json/raw-json.js';
import { maskUrl } from '../../infrastructure/egress/url-secrets.js';
import { pageSchema } from '../../infrastructure/http/page.js';
import { SecretValue } from '../journal/changes.js';
import { applyChange, BLANK_CONFIGURATION, type SubscriptionConfiguration } from './configuration.js';
import { showCredentials } from './credentials.js';
import { authSchema, tlsSchema } from './credentials.schemas.js';
import { effectiveOptions } from './effective-options.js';
import { formatFrom } from './format-lookup.js';
import { METHODS, STATUS_REASONS, SUBSCRIPTION_STATUSES, type Subscription } from './subscription.entity.js';
import { rateLimitSchema } from './subscriptions.schemas.js';

export const shownSettingsSchema = z.object({
  url: z.string().describe('For a viewer, query values and tokens in the path are masked.'),
  name: z.string().nullable(),
  description: z.string().nullable(),
  metadata: z.unknown().describe('Any JSON, as it was written.'),
  eventTypes: z.array(z.string()).nullable().describe('Null for every type.'),
  labels: labelFilterSchema.nullable(),
  filter: z.string().nullable(),
  transform: z.string().nullable(),
  transformEnabled: z.boolean(),
  format: z.string(),
  body: z.enum(['envelope', 'data']),
  reserialize: z.boolean(),
  method: z.enum(METHODS),
  headers: z.record(z.string(), z.string()).describe('Names are in lower case, and every value is `[hidden]`.'),
  auth: authSchema.nullable(),
  tls: tlsSchema.nullable(),
  batch: batchSchema.nullable(),
  retry: z.object({
    schedule: z.union([z.string(), z.array(z.string())]),
    maxAttempts: z.int().optional(),
    jitter: z.number(),
    catchUp: z.boolean(),
  }),
  timeout: z.string(),
  successCodes: savedSuccessCodesSchema,
  maxPayloadBytes: z.int().nullable(),
  challenge: z.boolean(),
  rateLimit: rateLimitSchema.nullable(),
  maxConcurrency: z.int(),
  ordered: z.boolean(),
  breaker: breakerSchema.required(),
  notifyEmails: z.array(z.string()).nullable().describe("Null for the tenant's."),
});

const fields = {
  id: z.string(),
  tenantId: z.string(),
  alias: z.string().nullable(),
  externalId: z.string().nullable().describe('The id that it had in the system that it was moved from.'),
  status: z.enum(SUBSCRIPTION_STATUSES),
  statusReason: z.enum(STATUS_REASONS).nullable(),
  statusDetail: z.string().nullable().describe('The last error, while it is failing or failed.'),
  statusChangedAt: z.iso.datetime(),
  outageStartedAt: z.iso.datetime().nullable().describe('The first failure of the present outage.'),
  ...shownSettingsSchema.shape,
  publicKey: z.string().optional().describe('What the subscriber verifies with, if the format signs with Ed25519.'),
  createdAt: z.iso.datetime(),
  updatedAt: z.iso.datetime(),
};

const EXAMPLE = {
  id: 'sub_01qh5z8jy0000000r6n3p8vkfa',
  tenantId: 'default',
  alias: null,
  externalId: null,
  status: 'active' as const,
  statusReason: null,
  statusDetail: null,
  statusChangedAt: '2030-01-31T09:30:00.000Z',
  outageStartedAt: null,
  ...showSettings(
    applyChange(BLANK_CONFIGURATION, { url: 'https://example.com/webhooks', eventTypes: ['email.*'] }),
    formatFrom('standard', null),
    { masksUrls: false },
  ),
  createdAt: '2030-01-31T09:30:00.000Z',
  updatedAt: '2030-01-31T09:30:00.000Z',
};

export const subscriptionSchema = z.object(fields).meta({
  id: 'Subscription',
  description: "A subscription with its format's defaults applied, and nothing secret.",
  examples: [EXAMPLE],
});

export const savedSubscriptionSchema = z
  .object({
    ...fields,
    secret: z.string().optional().describe('The signing secret, when this request made it.'),
    warnings: z.array(z.string()).describe('What was accepted, but may not be what was meant.'),
  })
  .meta({
    id: 'SavedSubscription',
    examples: [{ ...EXAMPLE, secret: 'whsec_c2FtcGxlLXNlY3JldC1vbmx5IQ==', warnings: [] }],
  });

export const headerValuesSchema = z
  .object({
    headers: z.record(z.string(), z.string()).describe('The headers that were saved as `readable`, with their values.'),
    hidden: z.array(z.string()).describe('The names of the others.'),
  })
  .meta({ id: 'HeaderValues', examples: [{ headers: { 'x-environment': 'staging' }, hidden: ['x-api-key'] }] });
export type HeaderValues = z.output<typeof headerValuesSchema>;

export const subscriptionPageSchema = pageSchema('SubscriptionPage', subscriptionSchema);

export type SubscriptionView = z.output<typeof subscriptionSchema>;
export type SavedSubscription = z.output<typeof savedSubscriptionSchema>;

export function showSettings(
  { settings, credentials }: SubscriptionConfiguration,
  format: Format,
  options: { masksUrls: boolean },
): z.output<typeof shownSettingsSchema> {
  return {
    url: options.masksUrls ? maskUrl(settings.url) : settings.url,
    name: settings.name,
    description: settings.description,
    metadata: settings.metadata === null ? null : new RawJson(settings.metadata),
    eventTypes: settings.eventTypes,
    labels: settings.labels,
    filter: settings.filter,
    transform: settings.transform,
    transformEnabled: settings.transformEnabled ?? true,
    format: settings.format,
    body: settings.body,
    method: settings.method,
    ...showCredentials(credentials, options),
    ...effectiveOptions(settings, format),
    rateLimit: settings.rateLimit,
    maxConcurrency: settings.maxConcurrency,
    ordered: settings.ordered,
    notifyEmails: settings.notifyEmails,
  };
}

export function showState(
  subscription: Subscription,
): Omit<SubscriptionView, keyof typeof shownSettingsSchema.shape | 'publicKey'> {
  const { id, tenantId, alias, externalId, status, statusReason, statusDetail } = subscription;
  return {
    id,
    tenantId,
    alias,
    externalId,
    status,
    statusReason,
    statusDetail,
    statusChangedAt: subscription.statusChangedAt.toISOString(),
    outageStartedAt: subscription.outageStartedAt?.toISOString() ?? null,
    createdAt: subscription.createdAt.toISOString(),
    updatedAt: subscription.updatedAt.toISOString(),
  };
}

export const auditedState = ({ status, alias, externalId }: Subscription): object => ({ status, alias, externalId });

/** The settings for the audit log, where a change to something secret is listed without its value. */
export function auditedSettings(configuration: SubscriptionConfiguration, format: Format): object {
  const { headers, auth, tls } = configuration.credentials;
  return {
    ...showSettings(configuration, format, { masksUrls: true }),
    ...auditedUrl('url', configuration.settings.url),
    headers: undefined,
    ...Object.fromEntries(Object.entries(headers).map(([name, value]) => [`headers.${name}`, new SecretValue(value)])),
    auth: auth && new SecretValue(auth),
    tls: tls && new SecretValue(tls),
  };
}

/** The masked URL would not show a change to one of its secrets alone, so that is listed as `urlPath` or `urlQuery`. */
export function auditedUrl(field: string, url: string): object {
  const [, path = '', query] = /^([^?]*)(\?.*)?$/s.exec(url) ?? [];
  return {
    [field]: maskUrl(url),
    [`${field}Path`]: maskUrl(path) === path ? undefined : new SecretValue(path),
    [`${field}Query`]: query && new SecretValue(query),
  };
}
