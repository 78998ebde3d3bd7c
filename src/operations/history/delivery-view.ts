import { z } from 'zod';
import { timeOfId } from '../../core/ids/id.js';
import type { AttemptError, FinalStatus } from '../../pipeline/sending/attempt.js';
import { attemptErrorSchema } from './attempt-view.js';

export const DELIVERY_STATUSES = ['pending', 'succeeded', 'failed', 'skipped', 'expired'] as const;

export const DELIVERY_STATES = ['pending', 'retrying', 'succeeded', 'failed', 'skipped', 'expired'] as const;
export type DeliveryState = (typeof DELIVERY_STATES)[number];

export const deliverySchema = z
  .object({
    eventId: z.string(),
    subscriptionId: z.string(),
    type: z.string(),
    status: z.enum(DELIVERY_STATUSES),
    state: z.enum(DELIVERY_STATES).describe('As `status`, but `retrying` for a pending delivery that has been tried.'),
    reason: z
      .enum(['exhausted', 'gone', 'transform', 'manual', 'backlog', 'erased'])
      .nullable()
      .describe('Why it failed or was skipped.'),
    attempts: z.int().describe('How many have been made.'),
    lastStatusCode: z.int().nullable().describe('The answer to the latest attempt.'),
    lastError: attemptErrorSchema.nullable().describe('What went wrong in the latest attempt.'),
    batchId: z.string().nullable(),
    receivedAt: z.iso.datetime().describe('When the event was received.'),
    nextAttemptAt: z.iso.datetime().nullable().describe('While it is pending, the earliest time of its next attempt.'),
    finishedAt: z.iso.datetime().nullable(),
    preview: z
      .string()
      .nullable()
      .optional()
      .describe("With `include=preview`: the first 120 characters of the event's data. Null if that is gone."),
  })
  .meta({
    id: 'Delivery',
    description: 'One event, for one subscription.',
    examples: [
      {
        eventId: 'evt_01qh5z8jy0000000r6n3p8vkfa',
        subscriptionId: 'sub_01qh5y2d7g000000h2m5s8zqtc',
        type: 'email.opened',
        status: 'succeeded',
        state: 'succeeded',
        reason: null,
        attempts: 2,
        lastStatusCode: 200,
        lastError: null,
        batchId: null,
        receivedAt: '2030-01-31T09:30:00.000Z',
        nextAttemptAt: null,
        finishedAt: '2030-01-31T09:30:05.180Z',
      },
    ],
  });

export type DeliveryView = z.infer<typeof deliverySchema>;

export interface DeliveryRow {
  eventId: string;
  subscriptionId: string;
  type: string;
  status: 'pending' | FinalStatus['status'];
  state: DeliveryState;
  reason: FinalStatus['reason'];
  attempts: number;
  lastStatusCode: number | null;
  /** JSON. */
  lastError: string | null;
  batchId: string | null;
  nextAttemptAt: Date | null;
  finishedAt: Date | null;
  preview?: string | null;
}

export function presentDelivery(row: DeliveryRow): DeliveryView {
  return {
    ...row,
    lastError: row.lastError === null ? null : (JSON.parse(row.lastError) as AttemptError),
    nextAttemptAt: row.nextAttemptAt?.toISOString() ?? null,
    finishedAt: row.finishedAt?.toISOString() ?? null,
    receivedAt: new Date(timeOfId(row.eventId)).toISOString(),
  };
}
