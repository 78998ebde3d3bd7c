import { z } from 'zod';

export const MAX_ALIAS_LENGTH = 256;

/** A name of the user's choice that stands in a path in place of an id, so it holds nothing that needs escaping. */
export const aliasSchema = z
  .string()
  .min(1)
  .max(MAX_ALIAS_LENGTH)
  .regex(/^[\w.-]*$/, 'must hold only ASCII letters, digits, ".", "_" and "-"')
  .refine((alias) => alias !== '.' && alias !== '..', 'must not be "." or "..", which clients take out of a URL');
