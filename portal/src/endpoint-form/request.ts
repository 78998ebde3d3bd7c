import { filledPairs, type Pair } from '../ui/pairs.js';
import {
  CUSTOM,
  FORMAT_FIELDS,
  hasSameJson,
  type EndpointFormValues,
  type FormatChoice,
  type StartingSettings,
  valuesOf,
} from './values.js';

type Settings = Record<string, unknown>;

/**
 * The body of a create or a change. It holds only what differs from the format's defaults, or from what is saved, so
 * that the rest goes on following the format, and nobody else's edit of another field is undone.
 */
export function requestOf(
  values: EndpointFormValues,
  format: FormatChoice | undefined,
  saved?: StartingSettings,
): Settings {
  const start = saved ?? format?.defaults ?? {};
  const before = settingsOf(valuesOf(start));
  const now = settingsOf(values);
  // A new format would otherwise bring defaults that the form does not show.
  const always: readonly string[] = !saved ? ['url'] : saved.format === values.format ? [] : FORMAT_FIELDS;
  const request = Object.fromEntries(
    Object.entries(now).filter(([field, value]) => always.includes(field) || !hasSameJson(value, before[field])),
  );
  if ('headers' in request) request.headers = headersOf(filledPairs(values.headers), start.headers ?? {});
  return request;
}

/** Leaves out what the policy does not let the caller set. A new endpoint always takes a URL. */
export function onlyEditable(request: Settings, editable: readonly string[] | undefined): Settings {
  const isEditable = (field: string): boolean =>
    field === 'url' || (editable?.includes(field === 'transformEnabled' ? 'transform' : field) ?? true);
  return Object.fromEntries(Object.entries(request).filter(([field]) => isEditable(field)));
}

/** A header that is gone is removed by null, and one that could be read back stays readable. */
function headersOf(pairs: Pair[], before: NonNullable<StartingSettings['headers']>): Settings {
  const kept = pairs.map(([name]) => name.toLowerCase());
  const removed = Object.keys(before).filter((name) => !kept.includes(name.toLowerCase()));
  const given = pairs.map(([name, value]): [string, unknown] => {
    const old = before[name];
    return [name, old && typeof old === 'object' ? { ...old, value } : value];
  });
  return Object.fromEntries([...removed.map((name): [string, unknown] => [name, null]), ...given]);
}

export function routingOf({ eventTypes, labels, filter, transform }: EndpointFormValues): Settings {
  return {
    eventTypes: eventTypes.length > 0 ? eventTypes : null,
    labels: labelsOf(labels),
    filter: filter || null,
    transform: transform || null,
  };
}

export function scheduleOf({ ladder, schedule }: EndpointFormValues['retry']): string | string[] {
  return ladder === CUSTOM ? schedule.split(/[\s,]+/).filter(Boolean) : ladder;
}

function settingsOf(values: EndpointFormValues): Settings {
  const { on: batches, ...batch } = values.batch;
  const { maxAttempts, jitter, catchUp } = values.retry;
  const tls = filled(values.tls);
  return {
    ...values,
    ...routingOf(values),
    name: values.name.trim() || null,
    description: values.description.trim() || null,
    alias: values.alias.trim() || null,
    secret: values.secret || null,
    headers: filledPairs(values.headers),
    auth: authOf(values.auth),
    tls: Object.keys(tls).length > 0 ? tls : null,
    batch: batches ? numbers(filled(batch), 'maxEvents', 'maxBytes') : null,
    retry: numbers(
      filled({ schedule: scheduleOf(values.retry), maxAttempts, jitter, catchUp }),
      'maxAttempts',
      'jitter',
    ),
    timeout: values.timeout || null,
    successCodes: successCodesOf(values.successCodes),
    maxPayloadBytes: values.maxPayloadBytes === '' ? null : Number(values.maxPayloadBytes),
    rateLimit: values.rateLimit.requests === '' ? null : numbers(filled(values.rateLimit), 'requests'),
    maxConcurrency: values.maxConcurrency === '' ? null : Number(values.maxConcurrency),
    breaker: numbers(filled(values.breaker), 'failureRate', 'minAttempts'),
    notifyEmails: values.notifyEmails.length > 0 ? values.notifyEmails : null,
  };
}

/** An empty box leaves its member to the default. */
const filled = (group: object): Settings =>
  Object.fromEntries(Object.entries(group).filter(([, value]) => value !== ''));

const numbers = (group: Settings, ...names: string[]): Settings =>
  Object.fromEntries(
    Object.entries(group).map(([name, value]) => [name, names.includes(name) ? Number(value) : value]),
  );

function authOf({
  type,
  username,
  password,
  token,
  tokenUrl,
  clientId,
  clientSecret,
  scope,
  audience,
  params,
}: EndpointFormValues['auth']): Settings | null {
  if (type === 'basic') return { type, username, password };
  if (type === 'bearer') return { type, token };
  if (type !== 'oauth2') return null;
  const pairs = filledPairs(params);
  const optional = filled({ scope, audience, params: pairs.length > 0 ? Object.fromEntries(pairs) : '' });
  return { type, tokenUrl, clientId, clientSecret, ...optional };
}

function successCodesOf(text: string): string | string[] | null {
  const codes = text
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  if (codes.length === 0) return null;
  return ['2xx', '200'].find((alone) => alone === codes.join()) ?? codes;
}

/** Rows with one name are the values that the label may have. */
function labelsOf(pairs: Pair[]): Settings | null {
  const values = new Map<string, string[]>();
  for (const [name, value] of filledPairs(pairs)) values.set(name, [...(values.get(name) ?? []), value]);
  return values.size > 0
    ? Object.fromEntries([...values].map(([name, all]) => [name, all.length > 1 ? all : all[0]]))
    : null;
}
