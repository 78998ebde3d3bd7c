import { z } from 'zod';
import type { Labels } from '../../core/filters/labels.js';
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
  externalId: null,
  subscriptionId: null,
  eraseAfter: null,
  erasedAt: null,
  raw: null,
  data: { messageId: 'm-1042' },
};

export const eventSchema = z
  .object({
    id: z.string(),
    type: z.string(),
    timestamp: z.iso.datetime().describe('When it happened, as the publisher said; otherwise when it was received.'),
    receivedAt: z.iso.datetime(),
    deliverAt: z.iso.datetime().nullable(),
    labels: z.record(z.string(), z.union([z.string(), z.array(z.string())])),
    idempotencyKey: z.string().nullable(),
    externalId: z.string().nullable(),
    subscriptionId: z.string().nullable().describe('The only subscription that it is for, if it was published to one.'),
    eraseAfter: z.iso.datetime().nullable().describe('When its data is to be erased.'),
    erasedAt: z.iso.datetime().nullable().describe('When its data was erased. `data` is then null.'),
    raw: z
      .object({ contentType: z.string().nullable() })
      .nullable()
      .describe('Set if it was published as raw text. `data` is then that text, as a string.'),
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
  labels: Labels | null;
  idempotencyKey: string | null;
  externalId: string | null;
  subscriptionId: string | null;
  eraseAfter: Date | null;
  erasedAt: Date | null;
  rawContentType: string | null;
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
    externalId: row.externalId,
    subscriptionId: row.subscriptionId,
    eraseAfter: row.eraseAfter?.toISOString() ?? null,
    erasedAt: row.erasedAt?.toISOString() ?? null,
    raw: row.rawContentType === null ? null : { contentType: row.rawContentType || null },
    data: new RawJson(row.data),
  };
}
