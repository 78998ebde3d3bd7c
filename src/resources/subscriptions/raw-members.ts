import { z } from 'zod';
import { RawJson } from '../../core/json/raw-json.js';

/** Any JSON value, kept as it was written. Its name must be among the body's raw keys. */
export const rawJsonSchema = z
  .unknown()
  .refine((value) => value instanceof RawJson, { abort: true }) as z.ZodType<RawJson>;

/** For an object whose names are the user's: a label or a header that is named like a raw key is an ordinary one. */
export function withPlainMembers<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> {
  return z.preprocess((input) => {
    if (typeof input !== 'object' || input === null || Array.isArray(input)) return input;
    const plain = (value: unknown): unknown => (value instanceof RawJson ? JSON.parse(value.text) : value);
    return Object.fromEntries(Object.entries(input).map(([name, value]) => [name, plain(value)]));
  }, schema);
}
