import { z } from 'zod';
import { RawJson } from '../../core/json/raw-json.js';
import { textSchema } from '../../core/json/text.js';
import { pageSchema } from '../../infrastructure/http/page.js';

export const RAW_KEYS = ['schema', 'example'];

// Every process holds the whole catalog in memory, and compiles a schema on its event loop.
const LARGEST_JSON = 256 * 1024;

/** Any JSON value, as its text. Null stands for none. */
const jsonText = z
  .unknown()
  .transform((value) => (value instanceof RawJson && value.text !== 'null' ? value.text : null))
  .refine((text) => Buffer.byteLength(text ?? '') <= LARGEST_JSON, `must be at most ${LARGEST_JSON / 1024} KiB`)
  .optional();

const SCHEMA = 'A JSON Schema for `data`: 2020-12, or draft-07 if its `$schema` says so.';
const EXAMPLE = 'The `data` of test deliveries and samples.';
const ENFORCE = 'Whether a publish whose `data` breaks the schema is refused.';

const DEFINITION_EXAMPLE = {
  description: 'The receiving server accepted the message.',
  version: '1',
  schema: { type: 'object', required: ['messageId'], properties: { messageId: { type: 'string' } } },
  example: { messageId: 'msg_7d1f' },
  enforce: true,
};

export const eventTypeDefinitionSchema = z
  .strictObject({
    type: z.string().optional().describe('If given, as in an entry of a catalog file, it must equal the path.'),
    description: textSchema(4096, { multiline: true }).describe('When the event is published, for subscribers.'),
    version: textSchema(64).min(1).nullish().describe('The version of the shape of `data`.'),
    schema: jsonText.describe(SCHEMA),
    example: jsonText.describe(`${EXAMPLE} It must fit the schema.`),
    enforce: z.boolean().default(false).describe(ENFORCE),
  })
  .meta({ id: 'EventTypeDefinition', example: DEFINITION_EXAMPLE });
export type EventTypeDefinition = z.infer<typeof eventTypeDefinitionSchema>;

export const eventTypeSchema = z
  .object({
    type: z.string(),
    description: z.string(),
    version: z.string().nullable(),
    schema: z.unknown().describe(SCHEMA),
    example: z.unknown().describe(EXAMPLE),
    enforce: z.boolean().describe(ENFORCE),
    createdAt: z.iso.datetime(),
    updatedAt: z.iso.datetime(),
  })
  .meta({
    id: 'EventType',
    example: {
      type: 'email.delivered',
      ...DEFINITION_EXAMPLE,
      createdAt: '2030-01-31T09:00:00.000Z',
      updatedAt: '2030-01-31T09:00:00.000Z',
    },
  });
export type EventTypeView = z.infer<typeof eventTypeSchema>;

export const eventTypePageSchema = pageSchema('EventTypePage', eventTypeSchema);
