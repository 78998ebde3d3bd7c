import { z } from 'zod';
import { filterFault } from '../../core/filters/cel.js';
import { labelFilterSchema } from '../../core/filters/labels.js';
import { eventTypesSchema } from '../../core/filters/type-pattern.js';
import {
  batchSchema,
  breakerSchema,
  flagSchema,
  maxPayloadBytesSchema,
  timeoutSchema,
  wholeNumberSchema,
} from '../../core/formats/delivery-options.js';
import { successCodesSchema } from '../../core/formats/success-codes.js';
import { textSchema } from '../../core/json/text.js';
import { retrySchema } from '../../core/retry/policy.js';
import { durationSchema } from '../../core/time/duration.js';
import { pageFields } from '../../infrastructure/http/page.js';
import { metadataSchema } from '../tenants/metadata.schemas.js';
import { authSchema, headersSchema, pastedTextSchema, tlsSchema } from './credentials.schemas.js';
import { withPlainMembers } from './raw-members.js';
import { subscriptionAliasSchema } from './subscription-names.js';
import { METHODS, SUBSCRIPTION_STATUSES } from './subscription.entity.js';

export const RAW_KEYS = ['metadata'];

// A line and a few paragraphs, for people.
const MAX_NAME_LENGTH = 255;
const MAX_DESCRIPTION_LENGTH = 2000;
// A team. More people are better served by a mailing list.
const MAX_EMAILS = 20;
// The longest address that SMTP carries.
const MAX_EMAIL_LENGTH = 254;

/** A form's empty box means none. */
const sourceSchema = z.string().transform((source) => (source.trim() === '' ? null : source));

export const rateLimitSchema = z.strictObject({
  requests: wholeNumberSchema(1, 1_000_000),
  per: durationSchema('100ms', '1d').default('1m'),
});

/** What decides which events a subscription gets, and what becomes of their data. */
export const routingFields = {
  eventTypes: eventTypesSchema.nullish(),
  labels: withPlainMembers(labelFilterSchema).nullish(),
  filter: sourceSchema
    .superRefine((source, context) => {
      const fault = source === null ? undefined : filterFault(source);
      if (fault) context.addIssue(fault);
    })
    .nullish()
    .describe('A CEL expression over `type`, `labels` and `data`.'),
  transform: sourceSchema
    .nullish()
    .describe('JavaScript that defines `function transform(event)`, which returns new data, or null to skip.'),
};

const urlSchema = pastedTextSchema.describe('Where requests go. Credentials in it become Basic auth.');

const settingFields = {
  alias: subscriptionAliasSchema
    .nullish()
    .describe('A second name, unique in the tenant. It works wherever the id does.'),
  externalId: subscriptionAliasSchema
    .nullish()
    .describe('The id that it had in the system that it was moved from. It works as a second alias.'),
  name: textSchema(MAX_NAME_LENGTH).nullish(),
  description: textSchema(MAX_DESCRIPTION_LENGTH, { multiline: true }).nullish(),
  metadata: metadataSchema.optional().describe('Any JSON of your own, returned as it was written.'),
  ...routingFields,
  transformEnabled: flagSchema
    .nullish()
    .describe('`true` by default. With `false`, the transform is kept and not run.'),
  format: pastedTextSchema.nullish().describe('The name of a format. `standard` by default.'),
  body: z.enum(['envelope', 'data']).nullish().describe("`data` sends the event's data with no envelope."),
  reserialize: flagSchema
    .nullish()
    .describe('Send what `JSON.stringify(JSON.parse(body))` gives. By default, as the format says.'),
  method: z.enum(METHODS).nullish().describe('`POST` by default. A GET has no body.'),
  headers: withPlainMembers(headersSchema).nullish(),
  auth: authSchema.nullish(),
  tls: tlsSchema.nullish(),
  batch: batchSchema
    .nullish()
    .describe("Send several events in a request. Null is none, whatever the format's default."),
  retry: retrySchema.nullish().describe("A member that is left out is the format's."),
  timeout: timeoutSchema.nullish(),
  successCodes: successCodesSchema
    .nullish()
    .describe(
      'The statuses that count as delivered: `2xx`, `200`, or a list such as `["2xx", 302]`. A redirect is never followed.',
    ),
  maxPayloadBytes: maxPayloadBytesSchema
    .nullish()
    .describe("Above it the largest fields of the data are left out. Null is no limit, whatever the format's default."),
  challenge: flagSchema.nullish().describe('Make the endpoint prove that it expects these requests.'),
  rateLimit: rateLimitSchema.nullish().describe('Requests above it wait, and spend no attempt.'),
  maxConcurrency: wholeNumberSchema(1, 1000).nullish().describe('Requests in flight. 32 by default.'),
  ordered: flagSchema.nullish().describe('One request at a time, in the order of publishing.'),
  breaker: breakerSchema
    .nullish()
    .describe("When the endpoint counts as failing. A member that is left out is the format's."),
  notifyEmails: z
    .array(z.string().trim().max(MAX_EMAIL_LENGTH).pipe(z.email()))
    .max(MAX_EMAILS)
    .nullish()
    .describe("Who hears of a change of state. Null is the tenant's list."),
};

export const newSubscriptionSchema = z
  .strictObject({
    url: urlSchema,
    status: z.enum(['active', 'paused', 'archived']).optional().describe('`active` by default.'),
    secret: pastedTextSchema
      .nullish()
      .describe('Your own signing secret, or Ed25519 private key. Generated by default.'),
    ...settingFields,
  })
  .meta({
    id: 'NewSubscription',
    // Not `examples`, which zod leaves out of the document when a schema transforms its input.
    example: { url: 'https://example.com/webhooks', eventTypes: ['email.*'] },
  });

export type NewSubscription = z.output<typeof newSubscriptionSchema>;

const ignored = z.unknown().optional().describe('Ignored, so that a subscription can be sent back as it was read.');

export const subscriptionChangeSchema = z
  .strictObject({
    url: urlSchema.optional(),
    status: z.enum(SUBSCRIPTION_STATUSES).optional().describe('Must be the present status. Other routes change it.'),
    secret: pastedTextSchema.nullish().describe('Only with a new `format`. Otherwise, rotate the secret.'),
    ...settingFields,
    id: ignored,
    tenantId: ignored,
    publicKey: ignored,
    statusReason: ignored,
    statusDetail: ignored,
    statusChangedAt: ignored,
    outageStartedAt: ignored,
    createdAt: ignored,
    updatedAt: ignored,
    warnings: ignored,
  })
  .meta({
    id: 'SubscriptionChange',
    description: 'A field that is left out is kept, and null restores its default.',
    example: { eventTypes: ['email.bounced'], headers: { 'x-api-key': 'a-new-value' } },
  });

export type SubscriptionChange = z.output<typeof subscriptionChangeSchema>;

export const subscriptionQuerySchema = z.strictObject({
  status: z.enum(SUBSCRIPTION_STATUSES).optional().describe('Only subscriptions with this status.'),
  ...pageFields('sub'),
});

export type SubscriptionQuery = z.output<typeof subscriptionQuerySchema>;
