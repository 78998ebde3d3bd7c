import { z } from 'zod';
import { DELIVERY_STATES } from './delivery-view.js';

export const eventSummarySchema = z
  .object({
    id: z.string(),
    type: z.string(),
    externalId: z.string().nullable(),
    receivedAt: z.iso.datetime(),
    preview: z.string().nullable().describe('The first 120 characters of its data. Null if that was erased.'),
    bytes: z.int().describe('The size of its data.'),
    deliveries: z
      .partialRecord(z.enum(DELIVERY_STATES), z.int())
      .describe('How many of its deliveries are in each state. A state that has none is left out.'),
  })
  .meta({
    id: 'EventSummary',
    examples: [
      {
        id: 'evt_01qh5z8jy0000000r6n3p8vkfa',
        type: 'email.opened',
        externalId: null,
        receivedAt: '2030-01-31T09:30:00.000Z',
        preview: '{"messageId":"m-1042"}',
        bytes: 22,
        deliveries: { succeeded: 2, retrying: 1 },
      },
    ],
  });

export type EventSummary = z.infer<typeof eventSummarySchema>;
