// These describe the publish bodies in the OpenAPI document. Requests are read by publish-input.ts, which is stricter.
import { z } from 'zod';
import { MAX_TYPE_LENGTH } from '../../core/filters/event-type.js';
import { MAX_LABEL_LENGTH, MAX_LABELS } from '../../core/filters/labels.js';
import { MAX_IDEMPOTENCY_KEY_LENGTH } from './parse-event.js';
import { MAX_BATCH_EVENTS } from './parse-publish-request.js';

const timeSchema = z.iso.datetime({ offset: true }).nullish();

export const publishEventSchema = z
  .strictObject({
    type: z.string().min(1).max(MAX_TYPE_LENGTH).meta({
      description: 'Case-sensitive, with no control character, `*` or comma. It may not start with `hooklane.`.',
    }),
    data: z.unknown().meta({
      description: 'Any JSON value of up to 4 MiB and 128 levels. Only the whitespace between its tokens is removed.',
    }),
    labels: z
      .record(z.string().min(1).max(MAX_LABEL_LENGTH), z.string().max(MAX_LABEL_LENGTH))
      .nullish()
      .meta({ description: `Up to ${MAX_LABELS} strings that subscriptions can select by.` }),
    timestamp: timeSchema.meta({ description: 'When the event happened. By default, when it was received.' }),
    deliverAt: timeSchema.meta({ description: 'Deliver no earlier than this time.' }),
    idempotencyKey: z.string().min(1).max(MAX_IDEMPOTENCY_KEY_LENGTH).nullish().meta({
      description: 'Publishing again with the same key and content returns the first event. Other content is a 409.',
    }),
  })
  .meta({
    id: 'NewEvent',
    examples: [{ type: 'email.delivered', data: { to: 'user@example.com' }, labels: { stream: 'billing' } }],
  });

const eventListSchema = z.array(publishEventSchema).min(1).max(MAX_BATCH_EVENTS);

export const publishBatchSchema = z.union([z.strictObject({ events: eventListSchema }), eventListSchema]).meta({
  id: 'NewEventBatch',
  description: 'An object with `events`, a bare array, or JSON Lines. Either all events are stored or none.',
  examples: [
    {
      events: [
        { type: 'email.sent', data: { to: 'user@example.com' }, idempotencyKey: 'message-1-sent' },
        { type: 'email.delivered', data: { to: 'user@example.com' }, idempotencyKey: 'message-1-delivered' },
      ],
    },
  ],
});
