import { z } from 'zod';
import { formatSchema } from '../../core/formats/format.js';
import { ORDERS, pageFieldsOf, pageSchema } from '../../infrastructure/http/page.js';

const readOnlyFields = {
  name: z.string(),
  builtIn: z.boolean(),
  createdAt: z.iso.datetime().nullable().describe('Null for a built-in format.'),
  updatedAt: z.iso.datetime().nullable(),
};

/** So that a format can be read, edited and saved, under the same name or another. */
function withoutReadOnlyFields(input: unknown): unknown {
  if (typeof input !== 'object' || input === null || Array.isArray(input)) return input;
  return Object.fromEntries(Object.entries(input).filter(([field]) => !Object.hasOwn(readOnlyFields, field)));
}

const EXAMPLE = { signatures: [{ header: 'X-Acme-Signature', value: 'sha256={signature}' }], envelope: '{data}' };

export const formatDefinitionSchema = z.preprocess(withoutReadOnlyFields, formatSchema).meta({
  id: 'FormatDefinition',
  description: 'How requests are signed and wrapped.',
  example: EXAMPLE,
});

export const formatViewSchema = z.object({ ...readOnlyFields, ...formatSchema.shape }).meta({
  id: 'Format',
  examples: [
    {
      name: 'acme',
      builtIn: false,
      ...formatSchema.parse(EXAMPLE),
      createdAt: '2030-01-31T09:30:00.000Z',
      updatedAt: '2030-01-31T09:30:00.000Z',
    },
  ],
});
export const formatPageSchema = pageSchema('FormatPage', formatViewSchema);
export type FormatView = z.output<typeof formatViewSchema>;

export const formatQuerySchema = z.strictObject({
  ...pageFieldsOf(() => true),
  order: z.enum(ORDERS).optional().describe('`asc`, the default, lists the built-in formats first.'),
});

export type FormatQuery = z.output<typeof formatQuerySchema>;

export const sampleQuerySchema = z.strictObject({
  format: z
    .string()
    .trim()
    .optional()
    .describe('The name of a format. By default, the one that a new subscription gets.'),
  truncated: z.enum(['true', 'false']).default('false').describe('Show the event as it is sent when it is too large.'),
});

export type SampleQuery = z.output<typeof sampleQuerySchema>;

export const sampleSchema = z
  .object({
    format: z.string(),
    method: z.literal('POST'),
    headers: z.record(z.string(), z.string()),
    body: z.string().describe('The exact text that is signed.'),
    subscriptionId: z.string().describe('A made-up id, which some formats sign.'),
    secret: z.string().optional().describe('Made for this sample alone, to verify it with.'),
    publicKey: z.string().optional().describe('In place of the secret, if the format signs with Ed25519.'),
  })
  .meta({
    id: 'Sample',
    examples: [
      {
        format: 'acme',
        method: 'POST',
        headers: {
          'X-Acme-Signature': 'sha256=2366aab0971367433f803fd814680bbe725ce25163252b6c12c09f162fdf10f7',
          'content-type': 'application/json',
        },
        body: '{"to":"user@example.com"}',
        subscriptionId: 'sub_01qh5z8jy0000000r6n3p8vkfa',
        secret: 'a-sample-secret',
      },
    ],
  });

export type Sample = z.output<typeof sampleSchema>;

const ladderSchema = z
  .object({
    name: z.string(),
    delays: z.array(z.string()).describe('The wait before each retry.'),
    attempts: z.int().describe('Counts the first.'),
    length: z.string().describe('All of its delays together.'),
  })
  .meta({
    id: 'RetryLadder',
    examples: [{ name: 'calimatic', delays: ['1m', '5m', '30m', '2h', '8h'], attempts: 6, length: '636m' }],
  });

export const ladderPageSchema = pageSchema('RetryLadderPage', ladderSchema);
export type Ladder = z.output<typeof ladderSchema>;

export const egressIpPageSchema = pageSchema('EgressIpPage', z.string().meta({ examples: ['203.0.113.10'] }));
