import { z } from 'zod';
import { pageFields, pageSchema } from '../../../infrastructure/http/page.js';
import { SUBSCRIPTION_STATUSES } from '../../../resources/subscriptions/subscription.entity.js';
import { deliverySchema } from '../delivery-view.js';

export const routingQuerySchema = z.strictObject({
  ...pageFields('sub'),
  subscriptionId: z.string().optional().describe('Only this subscription.'),
  routed: z
    .enum(['true', 'false'])
    .optional()
    .describe('Only those with a delivery of the event, or only those without.'),
});

const REASONS = [
  'routed',
  'paused',
  'endpoint_failed',
  'other_subscription',
  'created_later',
  'archived',
  'type',
  'label',
  'filter',
  'filter_error',
  'erased',
  'unknown',
] as const;

export const routingSchema = z
  .object({
    subscriptionId: z.string(),
    name: z.string().nullable(),
    url: z.string().describe('With its secrets masked.'),
    status: z.enum(SUBSCRIPTION_STATUSES).describe("The subscription's status now."),
    reason: z
      .enum(REASONS)
      .describe(
        '`routed` if it has a delivery, or `paused`, `endpoint_failed` or `archived` if its status holds that back. ' +
          'Otherwise the first thing that kept the event from it.',
      ),
    message: z.string().describe('The reason, in plain words.'),
    basis: z
      .enum(['unchanged', 'earlier_settings', 'present_settings'])
      .describe(
        'Which settings the reason rests on. After a change to what the subscription receives, they are the earlier ' +
          'ones, read from the audit log. If those cannot be read, they are the present ones, and the reason may be wrong.',
      ),
    delivery: deliverySchema.nullable(),
  })
  .meta({
    id: 'Routing',
    description: 'Why one subscription did or did not get an event.',
    examples: [
      {
        subscriptionId: 'sub_01qh5y2d7g000000h2m5s8zqtc',
        name: 'Billing',
        url: 'https://example.com/in',
        status: 'active',
        reason: 'filter',
        message: 'Its filter was false for this event.',
        basis: 'unchanged',
        delivery: null,
      },
    ],
  });

export const routingPageSchema = pageSchema('RoutingPage', routingSchema);

export type RoutingQuery = z.infer<typeof routingQuerySchema>;
export type RoutingView = z.infer<typeof routingSchema>;
