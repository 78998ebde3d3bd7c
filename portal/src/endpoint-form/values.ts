import type { Format, Subscription, SubscriptionPolicy } from '../api/types.js';
import type { Pair } from '../ui/pairs.js';

/** A number box gives text while it is empty or half typed. */
type Numeric = number | string;

/** Shaped like the request, so that the path of an error from the API is the path of its field. */
export interface EndpointFormValues {
  url: string;
  name: string;
  description: string;
  alias: string;
  secret: string;
  eventTypes: string[];
  labels: Pair[];
  filter: string;
  transform: string;
  transformEnabled: boolean;
  format: string;
  body: string;
  reserialize: boolean;
  method: string;
  headers: Pair[];
  auth: Record<
    'type' | 'username' | 'password' | 'token' | 'tokenUrl' | 'clientId' | 'clientSecret' | 'scope' | 'audience',
    string
  > & { params: Pair[] };
  tls: Record<'ca' | 'cert' | 'key', string>;
  batch: { on: boolean; maxEvents: Numeric; maxBytes: Numeric; maxWait: string; encoding: string };
  /** `schedule` holds the delays when `ladder` is CUSTOM. */
  retry: { ladder: string; schedule: string; maxAttempts: Numeric; jitter: Numeric; catchUp: boolean };
  timeout: string;
  /** Statuses and classes, with commas between them. */
  successCodes: string;
  maxPayloadBytes: Numeric;
  challenge: boolean;
  rateLimit: { requests: Numeric; per: string };
  maxConcurrency: Numeric;
  ordered: boolean;
  breaker: {
    failureRate: Numeric;
    window: string;
    minAttempts: Numeric;
    failAfter: string;
    failOnExhaustion: boolean;
    failOnGone: boolean;
  };
  notifyEmails: string[];
}

export const CUSTOM = 'custom';

/** The fields whose defaults a format may supply. */
export const FORMAT_FIELDS = [
  'reserialize',
  'batch',
  'retry',
  'timeout',
  'successCodes',
  'maxPayloadBytes',
  'challenge',
  'breaker',
] as const;

/** What a form starts from: a saved endpoint, or defaults. A header whose value can be read back is an object. */
export type StartingSettings = Partial<Omit<Subscription, 'retry' | 'breaker' | 'headers'>> &
  Pick<NonNullable<SubscriptionPolicy['defaults']>, 'breaker' | 'headers'> & { retry?: Partial<Subscription['retry']> };

export interface FormatChoice extends Pick<Format, 'name' | 'description' | 'algorithm'> {
  /** What a new endpoint in this format is set to. */
  defaults: StartingSettings;
}

/** The form for a subscription, or for a format's defaults. What neither gives is the API's default. */
export function valuesOf(saved: StartingSettings): EndpointFormValues {
  const { schedule = 'standard', maxAttempts = '', jitter = 0.1, catchUp = true } = saved.retry ?? {};
  const named = typeof schedule === 'string';
  return {
    url: saved.url ?? '',
    name: saved.name ?? '',
    description: saved.description ?? '',
    alias: saved.alias ?? '',
    secret: '',
    eventTypes: saved.eventTypes ?? [],
    labels: Object.entries(saved.labels ?? {}).flatMap(([name, values]) =>
      [values].flat().map((value): Pair => [name, value]),
    ),
    filter: saved.filter ?? '',
    transform: saved.transform ?? '',
    transformEnabled: saved.transformEnabled ?? true,
    format: saved.format ?? 'standard',
    body: saved.body ?? 'envelope',
    reserialize: saved.reserialize ?? false,
    method: saved.method ?? 'POST',
    headers: Object.entries(saved.headers ?? {}).flatMap(([name, header]): Pair[] =>
      header === null ? [] : [[name, typeof header === 'string' ? header : header.value]],
    ),
    auth: {
      type: 'none',
      username: '',
      password: '',
      token: '',
      tokenUrl: '',
      clientId: '',
      clientSecret: '',
      scope: '',
      audience: '',
      ...saved.auth,
      params: Object.entries((saved.auth?.type === 'oauth2' ? saved.auth.params : undefined) ?? {}),
    },
    tls: { ca: '', cert: '', key: '', ...saved.tls },
    batch: { on: Boolean(saved.batch), maxEvents: 500, maxBytes: '', maxWait: '30s', encoding: 'json', ...saved.batch },
    retry: {
      ladder: named ? schedule : CUSTOM,
      schedule: named ? '' : schedule.join(', '),
      maxAttempts,
      jitter,
      catchUp,
    },
    timeout: saved.timeout ?? '30s',
    successCodes: [saved.successCodes ?? '2xx'].flat().join(', '),
    maxPayloadBytes: saved.maxPayloadBytes ?? '',
    challenge: saved.challenge ?? false,
    rateLimit: { requests: '', per: '1m', ...saved.rateLimit },
    maxConcurrency: saved.maxConcurrency ?? 32,
    ordered: saved.ordered ?? false,
    breaker: {
      failureRate: 0.95,
      window: '15m',
      minAttempts: 5,
      failAfter: '72h',
      failOnExhaustion: false,
      failOnGone: true,
      ...saved.breaker,
    },
    notifyEmails: saved.notifyEmails ?? [],
  };
}

export const hasSameJson = (one: unknown, other: unknown): boolean => JSON.stringify(one) === JSON.stringify(other);

/** What follows from choosing another format: a field that had the old one's default gets the new one's. */
export function onFormatChange(
  values: EndpointFormValues,
  from: FormatChoice | undefined,
  to: FormatChoice,
): Partial<EndpointFormValues> {
  const [old, next] = [valuesOf(from?.defaults ?? {}), valuesOf(to.defaults)];
  const following = FORMAT_FIELDS.filter((field) => hasSameJson(values[field], old[field]));
  return { format: to.name, ...Object.fromEntries(following.map((field) => [field, next[field]])) };
}
