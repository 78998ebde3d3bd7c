import { z } from 'zod';
import { RawJson } from '../../core/json/raw-json.js';
import { closestMatch } from '../../core/json/suggest.js';
import { type FieldError, invalidFields } from '../../core/problems/problem.js';

type Path = readonly PropertyKey[];

/** The input as the schema reads it. Otherwise throws a 422 that lists what is wrong, field by field. */
export function validate<Output>(schema: z.ZodType<Output>, input: unknown): Output {
  const unstorable = unstorableText(input, []);
  if (unstorable.length > 0) throw invalidFields(unstorable);
  const result = schema.safeParse(input, { error: plainMessage });
  if (result.success) return result.data;
  throw invalidFields(result.error.issues.flatMap((issue) => fieldErrors(issue, [])));
}

function pathText(path: Path): string {
  const parts = path.map((part) => (typeof part === 'number' ? `[${part}]` : `.${String(part)}`));
  return parts.join('').replace(/^\./, '');
}

// PostgreSQL stores neither, so they are refused wherever they stand.
const NUL_OR_LONE_SURROGATE = /[\0\p{Surrogate}]/u;

function unstorableText(value: unknown, path: Path): FieldError[] {
  if (typeof value === 'string') {
    if (!NUL_OR_LONE_SURROGATE.test(value)) return [];
    return [{ path: pathText(path), message: 'must not hold a NUL character or half of a surrogate pair' }];
  }
  if (typeof value !== 'object' || value === null || value instanceof RawJson) return [];
  return Object.entries(value).flatMap(([key, member]) => [
    ...unstorableText(key, path),
    ...unstorableText(member, [...path, Array.isArray(value) ? Number(key) : key]),
  ]);
}

function fieldErrors(issue: z.core.$ZodIssue, parent: Path): FieldError[] {
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    const messages = issue.message.split('\n');
    return issue.keys.map((key, index) => ({ path: pathText([...path, key]), message: messages[index] ?? UNKNOWN }));
  }
  if (issue.code === 'invalid_key') return issue.issues.flatMap((inner) => fieldErrors(inner, path));
  if (issue.code === 'invalid_union') {
    // The one alternative of the right type says more than "none of them fits".
    const fitting = issue.errors.filter((issues) => !issues.every(isWrongTypeAtTop));
    if (fitting.length === 1) return fitting.flat().flatMap((inner) => fieldErrors(inner, path));
  }
  return [{ path: pathText(path), message: issue.message }];
}

const isWrongTypeAtTop = (issue: z.core.$ZodIssue): boolean => issue.code === 'invalid_type' && issue.path.length === 0;

const UNKNOWN = 'is not a known field';
const TYPE_NAMES: Record<string, string> = {
  int: 'a whole number',
  array: 'a list',
  object: 'an object',
  record: 'an object',
  boolean: 'true or false',
};
const FORMAT_NAMES: Record<string, string> = {
  email: 'an email address',
  datetime: 'an ISO 8601 time with an offset, such as 2030-01-31T09:00:00Z',
  url: 'a URL',
};
const SIZE_UNITS: Record<string, string> = { string: ' characters', array: ' items' };

const oneOf = (values: readonly unknown[]): string => `must be ${values.map((v) => JSON.stringify(v)).join(' or ')}`;

/** Words each issue so that it continues a sentence that starts with the field's path. */
function plainMessage(issue: z.core.$ZodRawIssue): string {
  if (issue.input === undefined) return 'is required';
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`}`;
    case 'invalid_value':
      return oneOf(issue.values);
    case 'invalid_union':
      return 'options' in issue && Array.isArray(issue.options) ? oneOf(issue.options) : 'is not in a valid form';
    case 'invalid_format':
      return issue.format in FORMAT_NAMES ? `must be ${FORMAT_NAMES[issue.format] ?? ''}` : 'is not in a valid form';
    case 'too_small':
      if (issue.origin in SIZE_UNITS && issue.minimum === 1) return 'must not be empty';
      return `must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}${SIZE_UNITS[issue.origin] ?? ''}`;
    case 'too_big':
      return `must be ${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}${SIZE_UNITS[issue.origin] ?? ''}`;
    case 'unrecognized_keys':
      return issue.keys.map((key) => unknownField(key, issue.inst)).join('\n');
    default:
      return 'is not valid';
  }
}

function unknownField(key: string, schema: unknown): string {
  const suggestion = schema instanceof z.ZodObject ? closestMatch(key, Object.keys(schema.shape)) : undefined;
  return suggestion === undefined ? UNKNOWN : `${UNKNOWN}. Did you mean "${suggestion}"?`;
}
