// A format is JSON data, and this is its schema. docs/reference/custom-formats.md explains each field.
import { z } from 'zod';
import { eventTypeFault } from '../filters/event-type.js';
import { textSchema } from '../json/text.js';
import { retrySchema } from '../retry/policy.js';
import { PRIVATE_KEY_PREFIX } from '../signing/ed25519.js';
import { ALGORITHMS, KEY_DECODINGS, SECRET_ENCODINGS } from '../signing/scheme.js';
import { SIGNATURE_ENCODINGS } from '../signing/signer.js';
import {
  batchSchema,
  breakerSchema,
  flagSchema,
  maxPayloadBytesSchema,
  timeoutSchema,
  wholeNumberSchema,
} from './delivery-options.js';
import { successCodesSchema } from './success-codes.js';
import {
  asciiSchema,
  envelopeSchema,
  headerNameFault,
  headerNameSchema,
  headerTextSchema,
  signatureValueSchema,
  signedSchema,
  testDataSchema,
  wrapperSchema,
} from './template.schemas.js';

// Each is computed on every attempt. No built-in format has more than two signatures or seven other headers.
const MAX_SIGNATURES = 4;
const MAX_HEADERS = 20;

// A paragraph, for the list of formats.
const MAX_DESCRIPTION_LENGTH = 1000;

const choiceSchema = <const T extends readonly string[]>(values: T): z.ZodEnum<z.core.util.ToEnum<T[number]>> =>
  z.enum(values, `must be one of ${values.map((value) => `"${value}"`).join(', ')}`);

const keyPrefixSchema = asciiSchema
  .regex(/^[\w-]{0,32}$/, 'must be at most 32 letters, digits, "-" or "_"')
  .refine((prefix) => !prefix.startsWith(PRIVATE_KEY_PREFIX), `must not start with "${PRIVATE_KEY_PREFIX}"`);

const secretSchema = z.strictObject({
  prefix: keyPrefixSchema.default(''),
  encoding: choiceSchema(SECRET_ENCODINGS).default('hex'),
  bytes: wholeNumberSchema(16, 64).default(32).describe('The random bytes in a generated secret.'),
  minBytes: wholeNumberSchema(1, 16).default(8).describe('The shortest key that a subscription may bring.'),
});

const signatureSchema = z.strictObject({
  header: headerNameSchema,
  signed: signedSchema.default('{body}').describe('A template of what is signed.'),
  prehash: choiceSchema(['sha256']).optional().describe('Sign the raw digest of that, and not the thing itself.'),
  key: choiceSchema(KEY_DECODINGS).default('text').describe('Which bytes of the secret are the HMAC key.'),
  encoding: choiceSchema(SIGNATURE_ENCODINGS).default('hex'),
  prefix: headerTextSchema.optional().describe('A template of what the header starts with.'),
  value: signatureValueSchema.default('{signature}').describe('A template of one signature in the header.'),
  separator: asciiSchema.min(1, 'must not be empty').optional().describe('Set if the header holds several signatures.'),
});

const batchingSchema = z.strictObject({
  wrapper: wrapperSchema.default({ events: '{events}' }).describe('A JSON template around the list of envelopes.'),
  always: flagSchema.default(false).describe('Wrap a single event too.'),
});

const testEventSchema = z.strictObject({
  type: z.string('must be an event type, such as "webhook.test"').superRefine((type, context) => {
    const fault = eventTypeFault(type);
    if (fault) context.addIssue(fault);
  }),
  data: testDataSchema.default({ test: true }).describe('A JSON template of its data.'),
});

const defaultsSchema = z.strictObject({
  reserialize: flagSchema.optional(),
  batch: batchSchema.optional(),
  retry: retrySchema.optional(),
  timeout: timeoutSchema.optional(),
  successCodes: successCodesSchema.optional(),
  maxPayloadBytes: maxPayloadBytesSchema.optional(),
  challenge: flagSchema.optional(),
  breaker: breakerSchema.optional(),
});

const fieldsSchema = z.strictObject({
  description: textSchema(MAX_DESCRIPTION_LENGTH, { multiline: true }).default(''),
  algorithm: choiceSchema(ALGORITHMS).default('hmac-sha256'),
  secret: secretSchema.prefault({}).describe('How an HMAC secret is written.'),
  publicKeyPrefix: keyPrefixSchema.optional().describe('What goes before the base64 of an Ed25519 public key.'),
  signatures: z
    .array(signatureSchema, 'must be a list of signatures, such as [{"header": "X-Signature"}]')
    .min(1, 'must list at least one signature')
    .max(MAX_SIGNATURES, `must list at most ${MAX_SIGNATURES} signatures`),
  headers: z
    .record(z.string(), headerTextSchema, 'must be an object, such as {"X-Event": "{event.type}"}')
    .refine((headers) => Object.keys(headers).length <= MAX_HEADERS, `must have at most ${MAX_HEADERS} headers`)
    .default({})
    .describe('Other headers, each with a template of its value.'),
  contentType: asciiSchema
    .regex(/^[\w.+-]+\/[\w.+-]+(;.*)?$/, 'must be a media type, such as "application/json"')
    .default('application/json'),
  envelope: envelopeSchema
    .default({ id: '{event.id}', type: '{event.type}', timestamp: '{time.iso}', data: '{data}' })
    .describe('A JSON template of the body for one event.'),
  batch: batchingSchema.nullable().prefault({}).describe('Null if the format cannot carry a batch.'),
  test: testEventSchema.optional().describe('The event of a test delivery that asks for no type.'),
  defaults: defaultsSchema.default({}).describe('Settings for subscriptions that do not give their own.'),
});

export type Format = z.output<typeof fieldsSchema>;
export type FormatDefinition = z.input<typeof fieldsSchema>;

export const formatSchema = fieldsSchema.superRefine((format, context) => {
  for (const [path, message] of [...keyFaults(format), ...headerFaults(format), ...batchFaults(format)]) {
    context.addIssue({ code: 'custom', path, message });
  }
});

export function canBatch(format: Format): boolean {
  return format.batch !== null;
}

/** In lower case. A subscription's own headers may not replace them. */
export function formatHeaderNames(format: Format): string[] {
  const names = [...format.signatures.map(({ header }) => header), ...Object.keys(format.headers)];
  return [...new Set(['content-type', 'traceparent', ...names.map((name) => name.toLowerCase())])];
}

type Faults = Generator<[path: (string | number)[], message: string], void>;

function* keyFaults({ algorithm, secret, publicKeyPrefix, signatures }: Format): Faults {
  if (algorithm !== 'ed25519' && publicKeyPrefix !== undefined) {
    yield [['publicKeyPrefix'], 'applies only when the algorithm is "ed25519"'];
  }
  for (const [index, { key }] of signatures.entries()) {
    if (algorithm === 'ed25519' && key !== 'text') {
      yield [['signatures', index, 'key'], 'applies only to HMAC. Leave it out'];
    } else if (key === 'decoded' && secret.encoding === 'uuid') {
      yield [['signatures', index, 'key'], 'can be "decoded" only when secret.encoding is "hex" or "base64"'];
    }
  }
}

function* headerFaults({ signatures, headers }: Format): Faults {
  for (const [index, { header, separator, prefix }] of signatures.entries()) {
    if (header.toLowerCase() === 'user-agent') yield [['signatures', index, 'header'], 'must not be User-Agent'];
    const first = signatures.slice(0, index).find((other) => other.header.toLowerCase() === header.toLowerCase());
    if (first && (first.header !== header || !separator || separator !== first.separator || prefix !== undefined)) {
      const cure = 'so both need the same spelling and separator, and only the first may have a prefix';
      yield [['signatures', index, 'header'], `is shared with an earlier signature, ${cure}`];
    }
  }

  const taken = new Set(signatures.map(({ header }) => header.toLowerCase()));
  for (const name of Object.keys(headers)) {
    const fault = taken.has(name.toLowerCase()) ? 'is already a header of this format' : headerNameFault(name);
    if (fault) yield [['headers', name], fault];
    taken.add(name.toLowerCase());
  }
}

function* batchFaults(format: Format): Faults {
  if (format.defaults.batch && !canBatch(format)) {
    yield [['defaults', 'batch'], 'must be left out, because batch is null and so the format cannot carry one'];
  }
}
