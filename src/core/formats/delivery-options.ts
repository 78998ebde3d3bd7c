// The settings of a subscription for which a format may supply defaults.
import { z } from 'zod';
import { durationSchema } from '../time/duration.js';

// Under the 6 MB that AWS Lambda takes, and above the largest event with its envelope.
export const MAX_BATCH_BYTES = 5 * 1024 * 1024;

// Less would hold hardly more than one event.
const MIN_BATCH_BYTES = 1000;

// Mailtrap's batch size, and so the most that receivers of batches are known to expect.
const MAX_BATCH_EVENTS = 500;

// About the size of an envelope with no data in it.
const MIN_PAYLOAD_BYTES = 100;

// More than this in one window, and only the very busiest endpoints could ever trip their breaker.
const MOST_MIN_ATTEMPTS = 1_000_000;

export function wholeNumberSchema(min: number, max: number): z.ZodInt {
  return z
    .int(`must be a whole number from ${min.toLocaleString('en')} to ${max.toLocaleString('en')}`)
    .min(min)
    .max(max);
}

export const flagSchema = z.boolean('must be true or false');

export const batchSchema = z.strictObject({
  maxEvents: wholeNumberSchema(1, MAX_BATCH_EVENTS).default(MAX_BATCH_EVENTS),
  maxWait: durationSchema('0s', '1h').default('30s'),
  maxBytes: wholeNumberSchema(MIN_BATCH_BYTES, MAX_BATCH_BYTES)
    .optional()
    .describe("A cap on a batch's body, 5 MiB unless given. An event that is larger goes in a batch of its own."),
  encoding: z.enum(['json', 'jsonl'], 'must be "json" or "jsonl"').default('json'),
});

export type BatchOptions = z.output<typeof batchSchema>;
export type BatchEncoding = BatchOptions['encoding'];

export const timeoutSchema = durationSchema('10ms', '60s');

export const maxPayloadBytesSchema = wholeNumberSchema(MIN_PAYLOAD_BYTES, MAX_BATCH_BYTES);

export const breakerSchema = z.strictObject({
  failureRate: z.number('must be a number above 0 and at most 1, such as 0.95').gt(0).max(1).optional(),
  window: durationSchema('100ms', '24h').optional(),
  minAttempts: wholeNumberSchema(1, MOST_MIN_ATTEMPTS).optional(),
  failAfter: durationSchema('0s', '365d').optional(),
  failOnExhaustion: flagSchema.optional(),
  failOnGone: flagSchema.optional().describe('With `false`, a 410 is retried like any other failure.'),
});
