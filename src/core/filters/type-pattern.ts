import { z } from 'zod';
import { lengthFault, textFault } from '../json/text.js';
import { isOperational, MAX_TYPE_LENGTH } from './event-type.js';

// Enough to name every type of a large catalog one by one.
const MAX_PATTERNS = 500;

/**
 * `*` matches any run of characters. Hooklane's own events match only a pattern that starts with `hooklane.`, so that
 * a subscriber to everything is not sent audit entries and notices.
 */
export function matchesPattern(pattern: string, type: string): boolean {
  if (isOperational(type) && !isOperational(pattern)) return false;
  const [head = '', ...middle] = pattern.split('*');
  const tail = middle.pop();
  if (tail === undefined) return pattern === type;
  if (!type.startsWith(head) || !type.endsWith(tail)) return false;

  // The earliest place for each part leaves the most room for the rest, so nothing needs a second try.
  let at = head.length;
  for (const part of middle) {
    const found = type.indexOf(part, at);
    if (found === -1) return false;
    at = found + part.length;
  }
  return at <= type.length - tail.length;
}

/** Null stands for every type that an application can publish. */
export function matchesAnyPattern(patterns: readonly string[] | null, type: string): boolean {
  return patterns ? patterns.some((pattern) => matchesPattern(pattern, type)) : !isOperational(type);
}

function splitPatterns(input: string | string[]): string[] {
  const patterns = [input].flat().flatMap((text) => text.split(/[,\r\n]+/));
  return [...new Set(patterns.map((pattern) => pattern.trim()).filter(Boolean))];
}

export const eventTypesSchema = z
  .union([z.array(z.string()), z.string()], {
    error: 'must be a list of event types, such as ["email.*"], or one comma-separated string',
  })
  .transform(splitPatterns)
  .pipe(
    z
      .array(
        z.string().superRefine((pattern, context) => {
          const fault = lengthFault(pattern, MAX_TYPE_LENGTH) ?? textFault(pattern);
          if (fault) context.addIssue(fault);
        }),
      )
      .min(1, 'must name at least one type. Leave it out to receive every type')
      .max(MAX_PATTERNS, `must name at most ${MAX_PATTERNS} types. A pattern such as "email.*" covers many`),
  )
  .meta({
    description: 'The types to receive, as a list or one comma-separated string. `*` matches any run of characters.',
    examples: [['email.*', 'contact.created']],
  });
