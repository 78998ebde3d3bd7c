import type { NewSubscription, Subscription, SubscriptionChange } from '../../../sdk/src/index.js';
import { RawJson } from '../../core/json/raw-json.js';
import { splitCredentials } from '../../infrastructure/egress/endpoint-url.js';
import { CLEARED, readableHeaders, subscriptionFields } from '../../svix/endpoints/endpoint.js';
import { transformOf } from '../../svix/endpoints/transformation.js';
import { differences, rawOrNull } from './differences.js';
import * as findings from './findings.js';
import type { Address } from './findings.js';
import type { ImportRun } from './import-run.js';
import type { SvixEndpoint } from './read-endpoint.js';
import type { Finding, Result } from './report.js';

const FORMATS = { svix: 'svix', webhook: 'standard' };
const SVIX_FORMAT = /^(svix|standard)(-ed25519)?$/;
// A guess from the code's text, such as `webhook.url =` or `webhook.headers['a'] =`.
const SETS_REQUEST = /(?<!payload)\.(url|method|headers)(\.\w+|\[[^\]]*\])?\s*\+?=(?!=)/;

type Headers = NonNullable<NewSubscription['headers']>;

export async function createSubscription(run: ImportRun, address: Address, endpoint: SvixEndpoint): Promise<Result> {
  const { settings, key, hasKeyPair, headers, sensitive } = endpoint;
  const lacks = lacking(address, endpoint, { headers: sensitive, privateKey: hasKeyPair });
  const status = settings.disabled ? 'archived' : lacks.length > 0 ? 'paused' : 'active';
  const subscription: NewSubscription = {
    ...wantedFields(endpoint),
    url: settings.url,
    externalId: address.id,
    status,
    format: formatFor(run.flags.headerPrefix ?? 'svix', hasKeyPair),
    body: 'data',
    ...(!hasKeyPair && { secret: key }),
    headers: readableHeaders(headers) as Headers,
  };
  await run.write((options) => run.hooklane.subscriptions.create(subscription, options), address.tenant);
  return { outcome: 'created', findings: [...lacks, ...(status === 'paused' ? [findings.paused(address)] : [])] };
}

/** Never removes a header, replaces a hidden one or a key that was rotated here, or resumes what is paused. */
export async function updateSubscription(
  run: ImportRun,
  address: Address,
  endpoint: SvixEndpoint,
  current: Subscription,
): Promise<Result> {
  const { subscriptions } = run.hooklane;
  const { id, tenantId: tenant, status } = current;
  const headers = await compareHeaders(run, endpoint, current);
  const key = await compareKey(run, endpoint, current);
  const isWaiting = status === 'paused' || status === 'archived';
  const lacks = lacking(address, endpoint, { headers: headers.missing, privateKey: key === 'unknown' && isWaiting });

  const prefix = SVIX_FORMAT.test(current.format) ? run.flags.headerPrefix : undefined;
  const format = prefix ? formatFor(prefix, current.publicKey !== undefined) : current.format;
  const change: SubscriptionChange = {
    ...differences({ ...wantedFields(endpoint, current), format }, current),
    ...(Object.keys(headers.changed).length > 0 && { headers: readableHeaders(headers.changed) as Headers }),
  };
  const isDisabled = endpoint.settings.disabled ?? false;
  const toggles = isDisabled ? status !== 'archived' && status !== 'failed' : status === 'archived';
  const fields = [...Object.keys(change), ...(key === 'outdated' ? ['secret'] : []), ...(toggles ? ['disabled'] : [])];

  let isPaused = status === 'paused';
  const result = await run.reconcile(fields, async () => {
    if (Object.keys(change).length > 0) await run.write((options) => subscriptions.update(id, change, options), tenant);
    if (key === 'outdated') {
      await run.write((options) => subscriptions.rotateSecret(id, { secret: endpoint.key }, options), tenant);
    }
    if (!toggles) return;
    isPaused = !isDisabled && lacks.length > 0;
    if (isDisabled) await run.write((options) => subscriptions.archive(id, options), tenant);
    else await run.write((options) => subscriptions.unarchive(id, { backlog: 'skip' }, options), tenant);
    if (isPaused) await run.write((options) => subscriptions.pause(id, options), tenant);
  });
  const more = [
    ...lacks,
    ...(key === 'kept' ? [findings.otherSecret(address)] : []),
    ...(headers.extra.length > 0 ? [findings.extraHeaders(headers.extra)] : []),
  ];
  return {
    ...result,
    findings: [...(result.findings ?? []), ...more, ...(isPaused ? [findings.paused(address)] : [])],
  };
}

function formatFor(prefix: keyof typeof FORMATS, hasKeyPair: boolean): string {
  return FORMATS[prefix] + (hasKeyPair ? '-ed25519' : '');
}

function wantedFields({ settings, transformation }: SvixEndpoint, current?: Subscription): SubscriptionChange {
  const view = current && { ...current, metadata: current.metadata && new RawJson(current.metadata.text) };
  // With no rate in Svix, one that the subscription policy has set stays.
  const rate = settings.throttleRate ?? settings.rateLimit ?? undefined;
  const request = { ...CLEARED, ...settings, throttleRate: rate, rateLimit: rate };
  const { url, metadata, ...fields } = subscriptionFields(request, view);
  return {
    ...fields,
    ...(current?.url !== splitCredentials(settings.url).url && { url: settings.url }),
    ...(metadata instanceof RawJson && { metadata: rawOrNull(metadata.text) }),
    ...(transformation && { transform: transformOf(transformation), transformEnabled: transformation.enabled }),
    ...(transformation === null && current && { transform: null }),
  };
}

/** Why the subscription cannot deliver as the endpoint did. */
function lacking(
  address: Address,
  { transformation }: SvixEndpoint,
  missing: { headers: string[]; privateKey: boolean },
): Finding[] {
  return [
    ...(missing.headers.length > 0 ? [findings.missingHeaders(address, missing.headers)] : []),
    ...(missing.privateKey ? [findings.missingPrivateKey(address)] : []),
    ...(transformation?.enabled && SETS_REQUEST.test(transformation.code) ? [findings.unsupportedTransformation] : []),
  ];
}

async function compareHeaders(
  run: ImportRun,
  endpoint: SvixEndpoint,
  { id, tenantId, auth }: Subscription,
): Promise<{ changed: Record<string, string>; missing: string[]; extra: string[] }> {
  const { headers, hidden } = await run.call((options) => run.hooklane.subscriptions.getHeaders(id, options), tenantId);
  const kept = new Set([...hidden, ...(auth ? ['authorization'] : [])]);
  const changed = Object.entries(endpoint.headers).filter(
    ([name, value]) => !kept.has(name) && headers[name] !== value,
  );
  return {
    changed: Object.fromEntries(changed),
    missing: endpoint.sensitive.filter((name) => !kept.has(name) && !Object.hasOwn(headers, name)),
    extra: Object.keys(headers).filter(
      (name) => !Object.hasOwn(endpoint.headers, name) && !endpoint.sensitive.includes(name),
    ),
  };
}

/** `outdated` is the secret that was imported, since rotated in Svix. `unknown` is a key pair that is not Svix's. */
async function compareKey(
  run: ImportRun,
  { key, hasKeyPair }: SvixEndpoint,
  { id, tenantId, format }: Subscription,
): Promise<'same' | 'outdated' | 'unknown' | 'kept'> {
  const { subscriptions, audit } = run.hooklane;
  const { secret, publicKey } = await run.call((options) => subscriptions.getSecret(id, options), tenantId);
  if (key === (secret ?? publicKey)) return 'same';
  if (hasKeyPair) return publicKey === undefined ? 'kept' : 'unknown';
  if (secret === undefined || !SVIX_FORMAT.test(format)) return 'kept';
  const query = { resourceId: id, action: 'subscription.secret_rotated', limit: 1 };
  const rotations = await run.call((options) => audit.list(query, options), tenantId);
  return rotations.data.length > 0 ? 'kept' : 'outdated';
}
