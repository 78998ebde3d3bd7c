import { z } from 'zod';
import { durationSchema } from '../../core/time/duration.js';
import { cursorFields, pageFields } from '../../infrastructure/http/page.js';
import { SUBSCRIPTION_STATUSES } from '../../resources/subscriptions/subscription.entity.js';
import { DELIVERY_STATES } from '../history/delivery-view.js';
import { receiptFields, queryTimeSchema, typeFields } from '../history/history.schemas.js';

export const statsQuerySchema = z.strictObject({
  since: queryTimeSchema.optional().describe('A day before `until`, unless given.'),
  until: queryTimeSchema.optional().describe('Now, unless given.'),
  bucket: durationSchema('1m', '365d').optional().describe('Whole minutes. Chosen to suit the period, unless given.'),
});

export const tenantStatsQuerySchema = statsQuerySchema.extend({
  ...pageFields('sub'),
  limit: pageFields('sub').limit.unwrap().default(1000).describe('Subscriptions on a page.'),
});

export const deliveryCountsQuerySchema = z.strictObject({ ...receiptFields, ...typeFields });

const periodFields = {
  since: z.iso.datetime().describe('Rounded down to the minute.'),
  until: z.iso.datetime().describe('Rounded up to the minute.'),
  bucket: z.string().describe('The length of each bucket.'),
};

const period = { since: '2030-01-31T09:00:00.000Z', until: '2030-01-31T10:00:00.000Z', bucket: '1h' };
const totals = { succeeded: 990, failed: 10, successRate: 0.99, meanLatencyMs: 84, slowestLatencyMs: 1210 };
const backlog = { count: 3, estimated: false, oldestAgeMs: 5400 };
const series = { ...period, totals, backlog, buckets: [{ start: period.since, ...totals }] };

const totalsSchema = z
  .object({
    succeeded: z.int(),
    failed: z.int(),
    successRate: z.number().nullable().describe('From 0 to 1. Null if there were no attempts, as the latencies are.'),
    meanLatencyMs: z.int().nullable(),
    slowestLatencyMs: z.int().nullable(),
  })
  .meta({ id: 'AttemptTotals', description: 'Attempts, not counting tests. A batch is one attempt.' });

const backlogSchema = z
  .object({
    count: z.int().describe('Pending deliveries, whether due or not.'),
    estimated: z.boolean().describe('Whether there were too many to count, so that `count` comes from a sample.'),
    oldestAgeMs: z.int().nullable().describe('How long ago the oldest of their events was received.'),
  })
  .meta({ id: 'Backlog', description: 'What is pending now, whatever the period.' });

const exhaustedSchema = z
  .object({
    count: z.int(),
    capped: z.boolean().describe('Whether there were too many to read, so that there may be more, and later ones.'),
    since: z.iso
      .datetime()
      .nullable()
      .describe('When the oldest of their events was received: where to start a replay.'),
    lastAt: z.iso.datetime().nullable().describe('When the last of them ran out of retries.'),
  })
  .meta({
    id: 'Exhausted',
    description: 'Deliveries that ran out of retries and can be replayed, whatever the period.',
  });

const chartSchema = z.object({
  ...periodFields,
  totals: totalsSchema,
  backlog: backlogSchema,
  buckets: z
    .array(totalsSchema.extend({ start: z.iso.datetime() }).meta({ id: 'StatsBucket' }))
    .describe('Oldest first, with none left out.'),
});

export const subscriptionStatsSchema = chartSchema.extend({ exhausted: exhaustedSchema }).meta({
  id: 'SubscriptionStats',
  examples: [{ ...series, exhausted: { count: 2, capped: false, since: period.since, lastAt: period.until } }],
});

export const systemStatsSchema = chartSchema
  .extend({ subscriptions: z.record(z.enum(SUBSCRIPTION_STATUSES), z.int()).describe('How many have each status.') })
  .meta({
    id: 'SystemStats',
    examples: [{ ...series, subscriptions: { active: 41, paused: 2, failing: 1, failed: 0, archived: 5 } }],
  });

const summarySchema = z
  .object({
    subscriptionId: z.string(),
    totals: totalsSchema,
    backlog: backlogSchema,
    series: z
      .object({ succeeded: z.array(z.int()), failed: z.array(z.int()) })
      .describe('Attempts in each bucket, oldest first.'),
  })
  .meta({ id: 'SubscriptionSummary' });

export const tenantStatsSchema = z.object({ ...periodFields, data: z.array(summarySchema), ...cursorFields }).meta({
  id: 'TenantStats',
  examples: [
    {
      ...period,
      data: [
        {
          subscriptionId: 'sub_01qh5y2d7g000000h2m5s8zqtc',
          totals,
          backlog,
          series: { succeeded: [990], failed: [10] },
        },
      ],
      nextCursor: null,
      prevCursor: null,
    },
  ],
});

export const deliveryCountsSchema = z
  .object({
    pending: z.int().describe('Not tried yet.'),
    retrying: z.int().describe('Tried, and waiting for another attempt.'),
    succeeded: z.int(),
    failed: z.int(),
    skipped: z.int(),
    expired: z.int(),
    capped: z
      .array(z.enum(DELIVERY_STATES))
      .describe('The states that may have more, as only 100,000 deliveries are read for each.'),
  })
  .meta({
    id: 'DeliveryCounts',
    examples: [{ pending: 3, retrying: 2, succeeded: 990, failed: 1, skipped: 0, expired: 0, capped: [] }],
  });

export type DeliveryCountsQuery = z.infer<typeof deliveryCountsQuerySchema>;
export type DeliveryCounts = z.infer<typeof deliveryCountsSchema>;
export type TenantStatsQuery = z.infer<typeof tenantStatsQuerySchema>;
export type Totals = z.infer<typeof totalsSchema>;
export type Backlog = z.infer<typeof backlogSchema>;
export type Exhausted = z.infer<typeof exhaustedSchema>;
export type Chart = z.infer<typeof chartSchema>;
export type SubscriptionStats = z.infer<typeof subscriptionStatsSchema>;
export type SystemStats = z.infer<typeof systemStatsSchema>;
export type TenantStats = z.infer<typeof tenantStatsSchema>;
