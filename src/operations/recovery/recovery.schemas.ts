import { z } from 'zod';

export const backlogSchema = z
  .strictObject({
    backlog: z
      .enum(['deliver', 'skip'])
      .default('deliver')
      .describe('What to do with the events that have waited. Skipped ones can still be replayed.'),
  })
  .meta({ id: 'BacklogChoice', description: 'How a subscription starts again.', examples: [{ backlog: 'deliver' }] });

export type BacklogInput = z.infer<typeof backlogSchema>;

const EVENT_ID = 'evt_01mcs4v9qg000000x7k2m9d4ta';

export const deliveryChangeSchema = z
  .object({
    eventId: z.string(),
    status: z.enum(['pending', 'skipped']).describe('The status that the delivery now has.'),
    eventIds: z.array(z.string()).describe('Every event whose delivery changed: all of a batch, or none on a repeat.'),
  })
  .meta({
    id: 'DeliveryChange',
    description: 'What a retry, a resend or a skip did.',
    examples: [{ eventId: EVENT_ID, status: 'pending', eventIds: [EVENT_ID] }],
  });

export type DeliveryChange = z.infer<typeof deliveryChangeSchema>;

export const queuedRetriesSchema = z
  .object({ queued: z.int().describe('The deliveries that are brought forward.') })
  .meta({
    id: 'QueuedRetries',
    description: 'What a retry of all waiting deliveries did.',
    examples: [{ queued: 111 }],
  });

export type QueuedRetries = z.infer<typeof queuedRetriesSchema>;
