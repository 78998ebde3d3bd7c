import { z } from 'zod';
import { RawJson } from '../../core/json/raw-json.js';
import { deliverySchema } from './delivery-view.js';

const example = {
  id: 'evt_01qh5z8jy0000000r6n3p8vkfa',
  type: 'email.opened',
  timestamp: '2030-01-31T09:29:58.000Z',
  receivedAt: '2030-01-31T09:30:00.000Z',
  deliverAt: null,
  labels: { stream: 'billing' },
  idempotencyKey: null,
  data: { messageId: 'm-1042' },
};

export const eventSchema = z
  .object({
    id: z.string(),
    type: z.string(),
    timestamp: z.iso.datetime().describe('When it happened, as the publisher said; otherwise when it was received.'),
    receivedAt: z.iso.datetime(),
    deliverAt: z.iso.datetime().nullable(),
    labels: z.record(z.string(), z.string()),
    idempotencyKey: z.string().nullable(),
    data: z.unknown().describe('As it was published, less the whitespace between tokens.'),
  })
  .meta({ id: 'Event', examples: [example] });

export const eventWithDeliveriesSchema = eventSchema
  .extend({ deliveries: z.array(deliverySchema).describe('One for each subscription that the event was routed to.') })
  .meta({ id: 'EventWithDeliveries', examples: [{ ...example, deliveries: [] }] });

export type EventView = z.infer<typeof eventSchema>;
export type EventWithDeliveries = z.infer<typeof eventWithDeliveriesSchema>;

export interface EventRow {
  id: string;
  type: string;
  timestamp: Date;
  receivedAt: Date;
  deliverAt: Date | null;
  labels: Record<string, string> | null;
  idempotencyKey: string | null;
  data: string;
}

export function presentEvent(row: EventRow): EventView {
  return {
    id: row.id,
    type: row.type,
    timestamp: row.timestamp.toISOString(),
    receivedAt: row.receivedAt.toISOString(),
    deliverAt: row.deliverAt?.toISOString() ?? null,
    labels: row.labels ?? {},
    idempotencyKey: row.idempotencyKey,
    data: new RawJson(row.data),
  };
}
