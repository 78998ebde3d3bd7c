import { z } from 'zod';
import { MAX_TYPE_LENGTH } from '../../core/filters/event-type.js';
import { MAX_LABELS } from '../../core/filters/labels.js';
import { eventTypesSchema } from '../../core/filters/type-pattern.js';
import { textSchema } from '../../core/json/text.js';
import { timeSchema } from '../../core/time/read-time.js';
import { pageFields } from '../../infrastructure/http/page.js';
import { OUTCOMES, TRIGGERS } from './attempt-view.js';
import { DELIVERY_STATES, DELIVERY_STATUSES } from './delivery-view.js';

// The plus of an offset arrives as a space unless the caller encoded it.
const OFFSET_WITHOUT_PLUS = /(?<=(?::\d\d|T\d{4,6})(?:[.,]\d+)? ?) (?=\d\d(?::?\d\d)?$)/;

/** A time in a query string, as milliseconds since 1970. */
export const queryTimeSchema = timeSchema((text) => text.replace(OFFSET_WITHOUT_PLUS, '+'));

export const receiptFields = {
  since: queryTimeSchema.optional().describe('Only events received at or after this time.'),
  until: queryTimeSchema.optional().describe('Only events received before this time.'),
};

const typeField = eventTypesSchema
  .optional()
  .describe('One type, or several with commas between them. `*` matches any run of characters.');

export const typeFields = {
  type: typeField,
  typeContains: textSchema(MAX_TYPE_LENGTH).min(1).optional().describe('Part of a type, in upper or lower case.'),
};

const labelField = z
  .union([z.array(z.string()), z.string()])
  .transform((labels) => [labels].flat())
  .refine((labels) => labels.length <= MAX_LABELS, `must be given at most ${MAX_LABELS} times`)
  .refine((labels) => labels.every((label) => /.[:=]/s.test(label)), 'must be a name and a value, such as "region:eu"')
  .optional()
  .describe('`name:value` or `name=value`. Repeat it to ask for several labels at once.');

export const eventStreamQuerySchema = z.strictObject({ type: typeField });

export const eventQuerySchema = z.strictObject({
  ...pageFields('evt'),
  ...receiptFields,
  ...typeFields,
  label: labelField,
  idempotencyKey: z.string().optional(),
  externalId: z.string().optional().describe("The event with this `externalId`. An event's own id finds it too."),
});

// Each event's deliveries are counted in every subscription.
export const eventSummaryQuerySchema = eventQuerySchema.extend({
  limit: z.coerce.number().int().min(1).max(100).default(50).describe('Items on a page.'),
});

export const deliveryQuerySchema = z.strictObject({
  ...pageFields('evt'),
  ...receiptFields,
  ...typeFields,
  label: labelField,
  status: z.enum(DELIVERY_STATUSES).optional(),
  state: z
    .enum(DELIVERY_STATES)
    .optional()
    .describe('As `status`, but `pending` has not been tried, and `retrying` has.'),
  include: z.enum(['preview']).optional().describe("Adds the start of each event's data."),
});

const attemptFiltersSchema = z.strictObject({
  ...pageFields('att'),
  since: queryTimeSchema.optional().describe('Only attempts started at or after this time.'),
  until: queryTimeSchema.optional().describe('Only attempts started before this time.'),
  outcome: z.enum(OUTCOMES).optional(),
  statusClass: z
    .enum(['1xx', '2xx', '3xx', '4xx', '5xx', 'none'])
    .optional()
    .describe('The class of the status code, or `none` for attempts that got no answer.'),
  trigger: z.enum(TRIGGERS).optional(),
});

export const attemptQuerySchema = attemptFiltersSchema.extend({
  eventId: z.string().optional().describe('Only the attempts to deliver this event.'),
  type: typeField,
  label: labelField,
});

export const eventAttemptQuerySchema = attemptFiltersSchema.extend({
  subscriptionId: z.string().optional().describe('Only the attempts to deliver it to this subscription.'),
});

export type EventStreamQuery = z.infer<typeof eventStreamQuerySchema>;
export type EventQuery = z.infer<typeof eventQuerySchema>;
export type DeliveryQuery = z.infer<typeof deliveryQuerySchema>;
export type AttemptQuery = z.infer<typeof attemptQuerySchema>;
export type AttemptFilters = z.infer<typeof attemptFiltersSchema>;
export type EventAttemptQuery = z.infer<typeof eventAttemptQuerySchema>;
