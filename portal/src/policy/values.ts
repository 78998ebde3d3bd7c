import { stringifyJson } from '../../../sdk/src/raw-json.js';
import type { EditableField } from '../api/policy.js';
import { RawJson, type SubscriptionPolicy } from '../api/types.js';
import { indent } from '../text/json.js';

/** A number box gives text while it is empty. */
type Numeric = number | string;

/** Shaped like the policy, so that the path of an error from the API is the path of its field. */
export interface PolicyFormValues {
  defaults: { format: string; timeout: string; maxConcurrency: Numeric };
  /** The JSON of the defaults that have no box of their own. */
  otherDefaults: string;
  restrictsFields: boolean;
  editable: EditableField[];
  formats: string[];
  limits: {
    subscriptions: Numeric;
    maxConcurrency: Numeric;
    timeout: string;
    maxAttempts: Numeric;
    minRetryDelay: string;
  };
}

// What most products let their customers set.
const USUALLY_EDITABLE: EditableField[] = ['url', 'name', 'description', 'eventTypes', 'headers', 'notifyEmails'];

export function valuesOf({ defaults, editable, formats = [], limits }: SubscriptionPolicy): PolicyFormValues {
  const { format = '', timeout = '', maxConcurrency = '', ...others } = defaults ?? {};
  return {
    defaults: { format, timeout, maxConcurrency },
    otherDefaults: Object.keys(others).length > 0 ? indent(stringifyJson(others)) : '',
    restrictsFields: editable !== undefined,
    editable: editable ?? USUALLY_EDITABLE,
    formats,
    limits: { subscriptions: '', maxConcurrency: '', timeout: '', maxAttempts: '', minRetryDelay: '', ...limits },
  };
}

export function policyOf(values: PolicyFormValues): object {
  return {
    defaults: filled({ ...objectIn(values.otherDefaults), ...filled(values.defaults) }),
    editable: values.restrictsFields ? values.editable : undefined,
    formats: values.formats.length > 0 ? values.formats : undefined,
    limits: filled(values.limits),
  };
}

/** Undefined unless the text is empty or a JSON object. */
export function objectIn(text: string): object | undefined {
  try {
    const value = new RawJson(text.trim() || '{}').parse();
    return text.trim() === '' || text.trim().startsWith('{') ? (value as object) : undefined;
  } catch {
    return undefined;
  }
}

/** Without its empty boxes, or undefined if all are. */
function filled(group: object): object | undefined {
  const entries = Object.entries(group).filter(([, value]) => value !== '');
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
