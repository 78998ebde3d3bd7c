import { z } from 'zod';
import { lengthFault, textFault } from '../json/text.js';

/** A list matches when any of its values does. */
export type LabelValue = string | string[];
export type Labels = Readonly<Record<string, LabelValue>>;

/** Each named label must equal the value, or one of the values. */
export type LabelFilter = Record<string, string | string[]>;

// Labels are read for every event that is routed, so they stay few and short.
export const MAX_LABELS = 32;
export const MAX_LABEL_LENGTH = 255;
/** Over all the lists of one event. */
export const MAX_LISTED_VALUES = 64;

// Enough for an agency that lists its accounts in one subscription.
const MAX_VALUES_PER_LABEL = 1000;

export const LABEL_VALUE_EXPECTED = 'must be a string, a whole number, true or false';

export function labelNameFault(name: string): string | undefined {
  const fault = name === '' ? 'must not be empty' : labelValueFault(name);
  return fault && `has a label whose name ${fault}`;
}

export function labelValueFault(value: string): string | undefined {
  return lengthFault(value, MAX_LABEL_LENGTH) ?? textFault(value);
}

/** Looks at own properties only, as a label may be named `constructor`. */
export function labelOf(labels: Labels, name: string): LabelValue | undefined {
  return Object.hasOwn(labels, name) ? labels[name] : undefined;
}

export function matchesLabels(filter: LabelFilter | null | undefined, labels: Labels): boolean {
  return !filter || unmetLabel(filter, labels) === undefined;
}

/** The name of the first label that keeps the filter from matching. */
export function unmetLabel(filter: LabelFilter, labels: Labels): string | undefined {
  return Object.keys(filter).find((name) => {
    const wanted = filter[name];
    const value = labelOf(labels, name);
    return typeof value === 'string' ? !isWanted(wanted, value) : !value?.some((each) => isWanted(wanted, each));
  });
}

function isWanted(wanted: LabelValue | undefined, value: string): boolean {
  return Array.isArray(wanted) ? wanted.includes(value) : wanted === value;
}

export function hasListLabels(labels: Labels): boolean {
  for (const name in labels) if (typeof labels[name] !== 'string') return true;
  return false;
}

const valueSchema = z.string().superRefine((value, context) => {
  const fault = labelValueFault(value);
  if (fault) context.addIssue(fault);
});

const valuesSchema = z
  .array(valueSchema)
  .min(1, 'must list at least one value')
  .max(MAX_VALUES_PER_LABEL, `must list at most ${MAX_VALUES_PER_LABEL.toLocaleString('en')} values`);

const isObject = (value: unknown): value is object => typeof value === 'object' && !!value && !Array.isArray(value);

/** Whole numbers and booleans stand for their text, as in an event. A number past 2^53 has been rounded by now. */
function asText(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asText);
  return typeof value === 'boolean' || Number.isSafeInteger(value) ? String(value) : value;
}

// Not z.record, which drops a key named `__proto__` and would thereby widen the filter in silence.
export const labelFilterSchema = z
  .unknown()
  .overwrite((filter) =>
    isObject(filter)
      ? Object.fromEntries(Object.entries(filter).map(([name, value]) => [name, asText(value)]))
      : filter,
  )
  .superRefine((filter, context) => {
    if (!isObject(filter)) {
      context.addIssue('must be an object, such as {"region": "eu", "stream": ["billing", "alerts"]}');
    } else if (Object.keys(filter).length > MAX_LABELS) {
      context.addIssue(`must name at most ${MAX_LABELS} labels`);
    } else {
      for (const [name, wanted] of Object.entries(filter)) checkLabel(name, wanted, context);
    }
  })
  .meta({
    type: 'object',
    additionalProperties: { anyOf: [{ type: 'string' }, { type: 'array', items: { type: 'string' } }] },
    description: 'Each named label of an event must have the value, or one of a list of values.',
    examples: [{ region: 'eu', stream: ['billing', 'alerts'] }],
  }) as z.ZodType<LabelFilter, LabelFilter>;

function checkLabel(name: string, wanted: unknown, context: z.RefinementCtx): void {
  const nameFault = labelNameFault(name);
  if (nameFault) {
    context.addIssue(nameFault);
  } else if (typeof wanted !== 'string' && !Array.isArray(wanted)) {
    context.addIssue({ code: 'custom', path: [name], message: 'must be a string or a list of strings' });
  } else {
    const { error } = (Array.isArray(wanted) ? valuesSchema : valueSchema).safeParse(wanted);
    for (const { code, path, message } of error?.issues ?? []) {
      const reason = code === 'invalid_type' ? 'must be a string' : message;
      context.addIssue({ code: 'custom', path: [name, ...path], message: reason });
    }
  }
}
