import { rawJsonSchema } from '../subscriptions/raw-members.js';

// It comes back with every item in a list of up to 1,000.
const MAX_METADATA_BYTES = 16 * 1024;

/** Gives the JSON text, or null for none. */
export const metadataSchema = rawJsonSchema
  .transform(({ text }) => (text === 'null' ? null : text))
  .refine((text) => Buffer.byteLength(text ?? '') <= MAX_METADATA_BYTES, 'must be at most 16 KiB as JSON');
