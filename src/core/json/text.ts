import { z } from 'zod';
import { codePointName } from './characters.js';

export interface TextOptions {
  /** Allows line breaks and tabs. */
  multiline?: boolean;
}

// In a Unicode pattern, \p{Cs} matches a surrogate only when it has no partner.
const UNFIT_FOR_A_LINE = /[\p{Cc}\p{Cs}]/u;
const UNFIT_FOR_A_PARAGRAPH = /(?![\t\n\r])[\p{Cc}\p{Cs}]/u;

/** Why a name or label cannot be stored and shown safely, as the rest of a sentence that starts with its path. */
export function textFault(text: string, { multiline = false }: TextOptions = {}): string | undefined {
  const code = (multiline ? UNFIT_FOR_A_PARAGRAPH : UNFIT_FOR_A_LINE).exec(text)?.[0].charCodeAt(0);
  if (code === undefined) return undefined;
  if (code === 0) return 'must not contain a NUL character (U+0000)';
  if (code >= 0xd800) return `must not contain a lone surrogate (${codePointName(code)}), which is half of a character`;
  return `must not contain ${code === 0x0a || code === 0x0d ? 'a line break' : 'a control character'} (${codePointName(code)})`;
}

/** Counts characters, as PostgreSQL does, so an emoji is one and not two. */
export function lengthFault(text: string, max: number): string | undefined {
  const fits = text.length <= max || (text.length <= 2 * max && Array.from(text).length <= max);
  return fits ? undefined : `must be at most ${max.toLocaleString('en')} characters`;
}

export function textSchema(max: number, options: TextOptions = {}): z.ZodString {
  return z
    .string()
    .superRefine((text, context) => {
      const fault = lengthFault(text, max) ?? textFault(text, options);
      if (fault) context.addIssue(fault);
    })
    .meta({ maxLength: max });
}

/** For `superRefine`: reports what a `…Fault` function finds. */
export function refuseFault(faultOf: (text: string) => string | undefined) {
  return (text: string, context: z.RefinementCtx): void => {
    const fault = faultOf(text);
    if (fault) context.addIssue(fault);
  };
}
