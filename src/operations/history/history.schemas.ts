import { z } from 'zod';
import { MAX_LABELS } from '../../core/filters/labels.js';
import { eventTypesSchema } from '../../core/filters/type-pattern.js';
import { readIsoTime } from '../../core/time/read-iso-time.js';
import { pageFields } from '../../infrastructure/http/page.js';
import { OUTCOMES } from './attempt-view.js';
import { DELIVERY_STATUSES } from './delivery-view.js';

/** A time in a query string, as milliseconds since 1970. */
export const timeSchema = z
  .string()
  .transform((text, context) => {
    // The plus of an offset arrives as a space unless the caller encoded it.
    const time = readIsoTime(text.replace(/(?<=:\d\d(?:[.,]\d+)?) (?=\d\d(?::?\d\d)?$)/, '+'));
    if (typeof time === 'number') return time;
    context.addIssue(time.fault);
    return z.NEVER;
  })
  .meta({ format: 'date-time', examples: ['2030-01-31T09:30:00Z'] });

const receiptFields = {
  since: timeSchema.optional().describe('Only events received at or after this time.'),
  until: timeSchema.optional().describe('Only events received before this time.'),
};

const typeField = eventTypesSchema
  .optional()
  .describe('One type, or several with commas between them. `*` matches any run of characters.');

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
  type: typeField,
  label: labelField,
  idempotencyKey: z.string().optional(),
});

export const deliveryQuerySchema = z.strictObject({
  ...pageFields('evt'),
  ...receiptFields,
  type: typeField,
  status: z.enum(DELIVERY_STATUSES).optional(),
});

export const attemptQuerySchema = z.strictObject({
  ...pageFields('att'),
  since: timeSchema.optional().describe('Only attempts started at or after this time.'),
  until: timeSchema.optional().describe('Only attempts started before this time.'),
  outcome: z.enum(OUTCOMES).optional(),
  eventId: z.string().optional().describe('Only the attempts to deliver this event.'),
});

export type EventStreamQuery = z.infer<typeof eventStreamQuerySchema>;
export type EventQuery = z.infer<typeof eventQuerySchema>;
export type DeliveryQuery = z.infer<typeof deliveryQuerySchema>;
export type AttemptQuery = z.infer<typeof attemptQuerySchema>;
