import { z } from 'zod';

// Enough to spell out every status that a real endpoint gives.
const MAX_CODES = 50;

const CLASSES = ['2xx', '3xx', '4xx', '5xx'] as const;
const NOT_A_CODE = 'must be a status from 200 to 599, or a class such as "2xx"';

const codeSchema = z.union([z.enum(CLASSES), z.int(NOT_A_CODE).min(200, NOT_A_CODE).max(599, NOT_A_CODE)], NOT_A_CODE);

/** As they are stored and shown. */
export const savedSuccessCodesSchema = z.union([z.enum(['2xx', '200']), z.array(codeSchema)]);

export type SuccessCodes = z.output<typeof savedSuccessCodesSchema>;

const NOT_CODES = 'must be "2xx" or "200", or a list of statuses from 200 to 599 and classes, such as ["2xx", 302]';
// A status in quotes is read too, though the documented type is a number.
const unquoted = (code: unknown): unknown => (typeof code === 'string' && /^\d{3}$/.test(code) ? Number(code) : code);

export const successCodesSchema = z
  .union(
    [
      z.literal(['2xx', '200', 200]).transform(String),
      z
        .array(z.preprocess(unquoted, codeSchema))
        .min(1, 'must list at least one status')
        .max(MAX_CODES, `must list at most ${MAX_CODES} statuses`),
    ],
    NOT_CODES,
  )
  .transform((codes): unknown => (Array.isArray(codes) ? [...new Set(codes)] : codes))
  .pipe(savedSuccessCodesSchema);

export function isSuccess(statusCode: number, codes: SuccessCodes): boolean {
  if (codes === '2xx') return statusCode >= 200 && statusCode < 300;
  if (codes === '200') return statusCode === 200;
  return codes.some((code) => code === statusCode || code === `${Math.floor(statusCode / 100)}xx`);
}
