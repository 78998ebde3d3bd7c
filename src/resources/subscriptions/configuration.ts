// How a request changes what a subscription is set to. A create is a change to a blank one.
import { invalidField } from '../../core/problems/problem.js';
import { splitCredentials } from '../../infrastructure/egress/endpoint-url.js';
import { maskUrl } from '../../infrastructure/egress/url-secrets.js';
import { type EndpointCredentials, HIDDEN } from './credentials.js';
import type { SubscriptionSettings } from './subscription.entity.js';
import type { SubscriptionChange } from './subscriptions.schemas.js';

export interface SubscriptionConfiguration {
  settings: SubscriptionSettings;
  credentials: EndpointCredentials;
}

// The defaults of the public contract. Those that a format supplies are absent until they are asked for.
const BLANK_SETTINGS: SubscriptionSettings = {
  url: '',
  name: null,
  description: null,
  metadata: null,
  eventTypes: null,
  labels: null,
  filter: null,
  transform: null,
  format: 'standard',
  body: 'envelope',
  method: 'POST',
  rateLimit: null,
  maxConcurrency: 32,
  ordered: false,
  notifyEmails: null,
};

export const BLANK_CONFIGURATION: SubscriptionConfiguration = {
  settings: BLANK_SETTINGS,
  credentials: { headers: {}, auth: null, authFromUrl: false, tls: null },
};

/** What null sets each field to. Undefined leaves it to the format. */
const WHEN_NULL: Record<keyof SubscriptionSettings, unknown> = {
  ...BLANK_SETTINGS,
  batch: null,
  maxPayloadBytes: null,
  transformEnabled: undefined,
  reserialize: undefined,
  retry: undefined,
  timeout: undefined,
  successCodes: undefined,
  challenge: undefined,
  breaker: undefined,
};

export function applyChange(
  { settings, credentials }: SubscriptionConfiguration,
  change: SubscriptionChange,
): SubscriptionConfiguration {
  const given = (Object.keys(WHEN_NULL) as (keyof SubscriptionSettings)[])
    .filter((field) => change[field] !== undefined)
    .map((field): [string, unknown] => [field, change[field] ?? WHEN_NULL[field]]);
  const { url, credentials: inUrl } = splitCredentials(change.url ?? settings.url);
  return {
    settings: { ...settings, ...Object.fromEntries(given), url: url === maskUrl(settings.url) ? settings.url : url },
    credentials: {
      ...changeHeaders(credentials, change.headers),
      ...changeAuth(credentials, change.auth, inUrl),
      tls: change.tls === undefined ? credentials.tls : change.tls && keepHidden('tls', change.tls, credentials.tls),
    },
  };
}

/** A value is readable only if it was given so. The placeholder keeps a header as it is, and so reveals nothing. */
function changeHeaders(
  current: EndpointCredentials,
  change: SubscriptionChange['headers'],
): Pick<EndpointCredentials, 'headers' | 'readableHeaders'> {
  const headers = new Map(change === null ? [] : Object.entries(current.headers));
  const readable = new Set(change === null ? [] : current.readableHeaders);
  for (const [spelling, given] of Object.entries(change ?? {})) {
    const name = spelling.toLowerCase();
    const header = typeof given === 'string' ? { value: given, readable: false } : given;
    if (header?.value === HIDDEN) {
      if (!headers.has(name)) throw invalidField(`headers.${spelling}`, NOTHING_HIDDEN);
      continue;
    }
    if (header) headers.set(name, header.value);
    else headers.delete(name);
    if (header?.readable) readable.add(name);
    else readable.delete(name);
  }
  return { headers: Object.fromEntries(headers), ...(readable.size > 0 && { readableHeaders: [...readable] }) };
}

function changeAuth(
  { auth, authFromUrl }: EndpointCredentials,
  change: SubscriptionChange['auth'],
  inUrl: { username: string; password: string } | undefined,
): Pick<EndpointCredentials, 'auth' | 'authFromUrl'> {
  if (inUrl) {
    // An `auth` with a placeholder in it was only sent back as it was read.
    if (change && !Object.values(change).includes(HIDDEN)) {
      throw invalidField('url', 'must not hold credentials when auth is given. Keep one of the two');
    }
    return { auth: { type: 'basic', ...inUrl }, authFromUrl: true };
  }
  if (change === undefined) return { auth, authFromUrl };
  if (change === null) return { auth: null, authFromUrl: false };
  const keepsUsername = change.type === 'basic' && change.username === HIDDEN;
  const next = keepHidden('auth', change, auth);
  if (next.type === 'oauth2') {
    const saved = auth?.type === 'oauth2' ? auth : undefined;
    next.params &&= keepHidden('auth.params', next.params, saved?.params ?? null);
  }
  return { auth: next, authFromUrl: authFromUrl && keepsUsername };
}

const NOTHING_HIDDEN = `is the placeholder "${HIDDEN}", but there is no saved value to keep. Give the value itself`;

/** Puts the saved value back wherever the change holds the placeholder. */
function keepHidden<Members extends object>(field: string, change: Members, current: object | null): Members {
  const saved = new Map<string, unknown>(Object.entries(current ?? {}));
  const members = Object.entries(change).map(([name, value]: [string, unknown]) => {
    if (value !== HIDDEN) return [name, value];
    if (!saved.has(name)) throw invalidField(`${field}.${name}`, NOTHING_HIDDEN);
    return [name, saved.get(name)];
  });
  return Object.fromEntries(members) as Members;
}
