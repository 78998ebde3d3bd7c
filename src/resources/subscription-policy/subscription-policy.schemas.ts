import { z } from 'zod';
import { breakerSchema, timeoutSchema, wholeNumberSchema } from '../../core/formats/delivery-options.js';
import { retrySchema } from '../../core/retry/policy.js';
import { durationSchema } from '../../core/time/duration.js';
import { headersSchema, pastedTextSchema } from '../subscriptions/credentials.schemas.js';
import { shownSettingsSchema } from '../subscriptions/subscription-view.js';
import { newSubscriptionSchema } from '../subscriptions/subscriptions.schemas.js';
import type { EditableField } from './field-words.js';

// Far more than anyone offers, and it bounds the look-ups that check a policy.
const MAX_FORMATS = 100;

const FIELDS = newSubscriptionSchema.keyof().options;
const EDITABLE_FIELDS = FIELDS.filter((field) => field !== 'status' && field !== 'transformEnabled');

const PER_SUBSCRIPTION = 'cannot have a default, since it belongs to one subscription';
const CREDENTIAL = 'cannot have a default, since customers can read the policy and choose where credentials are sent';
const NO_DEFAULT = {
  url: PER_SUBSCRIPTION,
  status: PER_SUBSCRIPTION,
  alias: PER_SUBSCRIPTION,
  externalId: PER_SUBSCRIPTION,
  secret: PER_SUBSCRIPTION,
  auth: CREDENTIAL,
  tls: CREDENTIAL,
};

function withDefaultable<Shape extends z.ZodRawShape>(shape: Shape): Omit<Shape, keyof typeof NO_DEFAULT> {
  return Object.fromEntries(Object.entries(shape).filter(([field]) => !(field in NO_DEFAULT))) as Shape;
}

const defaultsSchema = z.preprocess(
  (input, context) => {
    for (const [field, message] of Object.entries(NO_DEFAULT)) {
      if (typeof input === 'object' && input && field in input)
        context.addIssue({ code: 'custom', path: [field], message });
    }
    return input;
  },
  z.strictObject(withDefaultable(newSubscriptionSchema.shape)),
);

const limitsSchema = z.strictObject({
  subscriptions: wholeNumberSchema(0, 1_000_000).optional().describe('In a tenant, archived ones included.'),
  maxConcurrency: wholeNumberSchema(1, 1000).optional().describe('The most requests in flight to one endpoint.'),
  timeout: timeoutSchema.optional().describe('The longest timeout.'),
  maxAttempts: wholeNumberSchema(1, 1000).optional().describe('The most attempts in a retry schedule, with the first.'),
  minRetryDelay: durationSchema('0s', '30d').optional().describe('The shortest delay in a retry schedule.'),
});

const DEFAULTS = 'For new subscriptions, whoever makes them.';
const bindingFields = {
  editable: z
    .array(z.enum(EDITABLE_FIELDS satisfies EditableField[]))
    .optional()
    .describe('The fields that managers may set. All, unless given. A new subscription always takes a `url`.'),
  limits: limitsSchema.optional().describe('What managers cannot go past.'),
};
const FORMATS = 'The formats that managers may see and choose. All, unless given.';

const EXAMPLE = {
  defaults: { timeout: '10s', maxConcurrency: 8 },
  editable: ['url', 'name', 'eventTypes', 'headers', 'timeout'],
  formats: ['standard'],
  limits: { subscriptions: 10, timeout: '15s' },
};

export const policySettingsSchema = z
  .strictObject({
    defaults: defaultsSchema.optional().describe(DEFAULTS),
    formats: z.array(pastedTextSchema).min(1).max(MAX_FORMATS).optional().describe(FORMATS),
    ...bindingFields,
  })
  .meta({ id: 'SubscriptionPolicySettings', description: 'Replaces the whole policy.', example: EXAMPLE });

export type SubscriptionPolicy = z.output<typeof policySettingsSchema>;
export type PolicyDefaults = NonNullable<SubscriptionPolicy['defaults']>;
export type PolicyLimits = z.output<typeof limitsSchema>;

const shownDefaultsSchema = z
  .object(withDefaultable(shownSettingsSchema.shape))
  .extend({ headers: headersSchema, retry: retrySchema, breaker: breakerSchema })
  .partial();

export const policySchema = z
  .object({
    defaults: shownDefaultsSchema.optional().describe(DEFAULTS),
    formats: z.array(z.string()).optional().describe(FORMATS),
    ...bindingFields,
  })
  .meta({ id: 'SubscriptionPolicy', example: EXAMPLE });

export type PolicyView = Omit<SubscriptionPolicy, 'defaults'> & { defaults?: object };
