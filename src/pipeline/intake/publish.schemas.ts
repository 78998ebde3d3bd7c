// These describe the publish bodies in the OpenAPI document. Requests are read by parse-event.ts, which is stricter.
import { z } from 'zod';
import { MAX_TYPE_LENGTH } from '../../core/filters/event-type.js';
import { MAX_LABEL_LENGTH, MAX_LABELS, MAX_LISTED_VALUES } from '../../core/filters/labels.js';
import { MAX_CONTENT_TYPE_LENGTH, MAX_EXTERNAL_ID_LENGTH, MAX_IDEMPOTENCY_KEY_LENGTH } from './event-fields.js';
import { MAX_BATCH_EVENTS } from './parse-publish-request.js';

const labelSchema = z.string().max(MAX_LABEL_LENGTH);
const timeSchema = z.iso.datetime({ offset: true }).nullish();

export const publishEventSchema = z
  .strictObject({
    type: z.string().min(1).max(MAX_TYPE_LENGTH).meta({
      description: 'Case-sensitive, with no control character, `*` or comma. It may not start with `hooklane.`.',
    }),
    data: z.unknown().optional().meta({
      description:
        'Any JSON value of up to 4 MiB and 128 levels. Only the whitespace between its tokens is removed. Required, unless `raw` is given.',
    }),
    raw: z
      .strictObject({
        text: z.string(),
        contentType: z.string().max(MAX_CONTENT_TYPE_LENGTH).nullish().describe("By default, the format's."),
      })
      .nullish()
      .describe(
        'In place of `data`. With `body: "data"` exactly this text is signed and sent. Elsewhere it is a JSON string.',
      ),
    labels: z
      .record(labelSchema.min(1), z.union([labelSchema, z.array(labelSchema).max(MAX_LISTED_VALUES)]))
      .nullish()
      .describe(`Up to ${MAX_LABELS} that subscriptions can select by. A list matches when any of its values does.`),
    timestamp: timeSchema.meta({ description: 'When the event happened. By default, when it was received.' }),
    deliverAt: timeSchema.meta({ description: 'Deliver no earlier than this time.' }),
    idempotencyKey: z.string().min(1).max(MAX_IDEMPOTENCY_KEY_LENGTH).nullish().meta({
      description: 'Publishing again with the same key and content returns the first event. Other content is a 409.',
    }),
    externalId: z.string().min(1).max(MAX_EXTERNAL_ID_LENGTH).nullish().meta({
      description:
        'Your own id for the event, which works in a path as its id does. While the event is kept, another with it is a 409.',
    }),
    eraseAfter: z.string().nullish().meta({
      description: 'When its data is erased: a duration from its receipt, such as `7d`, or an ISO 8601 time.',
    }),
    subscriptionId: z.string().nullish().meta({
      description: 'Send it to this subscription only, whatever its filters say.',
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
