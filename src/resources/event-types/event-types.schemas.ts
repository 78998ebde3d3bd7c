import { z } from 'zod';
import { RawJson } from '../../core/json/raw-json.js';
import { textSchema } from '../../core/json/text.js';
import { areSchemasByVersion } from './versioned-schemas.js';

export const RAW_KEYS = ['schema', 'example', 'schemas', 'version'];

// Every process holds the whole catalog in memory, and compiles a schema on its event loop.
const LARGEST_JSON = 256 * 1024;
// As long as a type's own name.
const MAX_NAME_LENGTH = 256;
const MOST_FEATURE_FLAGS = 100;

export const featureFlagsSchema = z.array(textSchema(MAX_NAME_LENGTH).min(1)).max(MOST_FEATURE_FLAGS);

/** Any JSON value, as its text. Null stands for none. */
const jsonText = z
  .unknown()
  .transform((value) => (value instanceof RawJson && value.text !== 'null' ? value.text : null))
  .refine((text) => Buffer.byteLength(text ?? '') <= LARGEST_JSON, `must be at most ${LARGEST_JSON / 1024} KiB`)
  .optional();

/** A number counts as it was written, so that 1.10 is not 1.1. */
function versionText(value: unknown): unknown {
  if (!(value instanceof RawJson)) return value;
  return /^\d/.test(value.text) ? value.text : JSON.parse(value.text);
}

const SCHEMA = 'A JSON Schema for `data`: 2020-12, or draft-07 if its `$schema` says so.';
const EXAMPLE = 'The `data` of test deliveries and samples.';
const ENFORCE = 'Whether a publish whose `data` breaks the schema is refused.';
const SCHEMAS =
  'JSON Schemas of any draft by version, such as `{"1": {…}}`. They are shown to subscribers, and never enforced.';
const NOT_SCHEMAS = 'must be an object of JSON Schemas by version, such as {"1": {"type": "object"}}';
const GROUP = 'The heading under which the portal lists it.';
const DEPRECATED = 'Whether subscribers should move off it.';
const ARCHIVED = 'An archived type is left out of the list, and can still be read and published.';
const FEATURE_FLAGS =
  'If there are any, managers and viewers see the type only through a portal link that has one of them.';

const DEFINITION_EXAMPLE = {
  description: 'The receiving server accepted the message.',
  version: '1',
  schema: { type: 'object', required: ['messageId'], properties: { messageId: { type: 'string' } } },
  example: { messageId: 'msg_7d1f' },
  enforce: true,
};

const definitionFields = {
  type: z.string().optional().describe('If given, as in an entry of a catalog file, it must equal the path.'),
  description: textSchema(4096, { multiline: true }).describe('When the event is published, for subscribers.'),
  version: z.preprocess(versionText, textSchema(64).min(1).nullish()).describe('The version of the shape of `data`.'),
  schema: jsonText.describe(SCHEMA),
  example: jsonText.describe(`${EXAMPLE} It must fit the schema.`),
  enforce: z.boolean().optional().describe(ENFORCE),
  schemas: jsonText.refine((text) => !text || areSchemasByVersion(text), NOT_SCHEMAS).describe(SCHEMAS),
  group: textSchema(MAX_NAME_LENGTH).min(1).nullish().describe(GROUP),
  deprecated: z.boolean().optional().describe(DEPRECATED),
  archived: z.boolean().optional().describe(ARCHIVED),
  featureFlags: featureFlagsSchema.nullish().describe(FEATURE_FLAGS),
};

export const eventTypeDefinitionSchema = z
  .strictObject(definitionFields)
  .meta({ id: 'EventTypeDefinition', example: DEFINITION_EXAMPLE });
export type EventTypeDefinition = z.infer<typeof eventTypeDefinitionSchema>;

export const eventTypeChangeSchema = z
  .strictObject(definitionFields)
  .partial()
  .meta({
    id: 'EventTypeChange',
    description: 'A field that is left out keeps its value, and null clears it.',
    example: { deprecated: true },
  });
export type EventTypeChange = z.infer<typeof eventTypeChangeSchema>;

export const eventTypeSchema = z
  .object({
    type: z.string(),
    description: z.string(),
    version: z.string().nullable(),
    schema: z.unknown().describe(SCHEMA),
    example: z.unknown().describe(EXAMPLE),
    enforce: z.boolean().describe(ENFORCE),
    schemas: z.unknown().describe(SCHEMAS),
    group: z.string().nullable().describe(GROUP),
    deprecated: z.boolean().describe(DEPRECATED),
    archived: z.boolean().describe(ARCHIVED),
    featureFlags: z.array(z.string()).describe(FEATURE_FLAGS),
    createdAt: z.iso.datetime(),
    updatedAt: z.iso.datetime(),
  })
  .meta({
    id: 'EventType',
    example: {
      type: 'email.delivered',
      ...DEFINITION_EXAMPLE,
      schemas: null,
      group: 'Email',
      deprecated: false,
      archived: false,
      featureFlags: [],
      createdAt: '2030-01-31T09:00:00.000Z',
      updatedAt: '2030-01-31T09:00:00.000Z',
    },
  });
export type EventTypeView = z.infer<typeof eventTypeSchema>;
