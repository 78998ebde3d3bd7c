// An endpoint is a subscription. Its uid is the alias, and its channels are a filter on a label.
import { z } from 'zod';
import { PRIVATE_KEY_PREFIX } from '../../core/signing/ed25519.js';
import { durationMs, seconds } from '../../core/time/duration.js';
import type { SubscriptionView } from '../../resources/subscriptions/subscription-view.js';
import {
  CHANNELS,
  channelsSchema,
  eitherOf,
  metadataSchema,
  type Rate,
  rateFields,
  showMetadata,
  showRate,
  uidSchema,
  valuesOfLabel,
} from '../fields.js';

export interface Endpoint extends Rate {
  id: string;
  uid: string | null;
  url: string;
  description: string;
  disabled: boolean;
  eventTypes: string[] | null;
  filterTypes: string[] | null;
  channels: string[] | null;
  metadata: Record<string, string>;
  version: 1;
  createdAt: string;
  updatedAt: string;
}

// The base64 of 24 to 75 bytes.
const SHARED_SECRET = /^whsec_[\d+/=A-Za-z]{32,100}$/;

export const secretSchema = z
  .string()
  .refine(
    (secret) => SHARED_SECRET.test(secret) || secret.startsWith(PRIVATE_KEY_PREFIX),
    `must be "whsec_" and then 24 to 75 bytes in base64, or an Ed25519 key that starts with "${PRIVATE_KEY_PREFIX}"`,
  );

export const headerValuesSchema = z.record(z.string(), z.string());

const typesSchema = z.array(z.string()).min(1, 'must name at least one type, or be null for all').nullish();

const settingsSchema = z.object({
  url: z.string(),
  uid: uidSchema('ep_').nullish(),
  description: z.string().nullish(),
  disabled: z.boolean().nullish(),
  // Version 2 of the SDKs has the first name, and version 1 the second.
  eventTypes: typesSchema,
  filterTypes: typesSchema,
  channels: channelsSchema.nullish(),
  metadata: metadataSchema.optional(),
  ...rateFields,
});

export const endpointInSchema = settingsSchema.extend({
  secret: secretSchema.nullish(),
  headers: headerValuesSchema.nullish(),
});
export type EndpointIn = z.output<typeof endpointInSchema>;

export const endpointPatchSchema = settingsSchema.partial();
export type EndpointPatch = z.output<typeof endpointPatchSchema>;

/** What a PUT makes of the fields that it leaves out. */
export const CLEARED: EndpointPatch = {
  uid: null,
  description: null,
  disabled: false,
  eventTypes: null,
  channels: null,
  metadata: metadataSchema.parse(null),
  throttleRate: null,
};

/**
 * The subscription's fields for a request, before Hooklane has checked them. A field that is sent back as it was shown
 * is left out, since what is shown may be less exact than what is stored.
 */
export function subscriptionFields(request: EndpointPatch, current?: SubscriptionView): Record<string, unknown> {
  const { url, uid, description, channels, metadata } = request;
  const shown = current && showEndpoint(current);
  // Version 1 reads both names, so an endpoint that is sent back may have the new rate under either.
  const { throttleRate, rateLimit } = request;
  const rate =
    throttleRate === shown?.throttleRate ? eitherOf(rateLimit, throttleRate) : eitherOf(throttleRate, rateLimit);
  const keepsRate = rate === undefined || rate === shown?.throttleRate;
  const keepsMetadata = JSON.stringify(showMetadata(metadata)) === JSON.stringify(shown?.metadata ?? {});
  const fields = {
    url,
    alias: uid,
    description: description === '' ? null : description,
    eventTypes: eitherOf(request.eventTypes, request.filterTypes),
    labels: channels === undefined ? undefined : withChannels(current?.labels ?? null, channels),
    metadata: keepsMetadata ? undefined : metadata,
    rateLimit: keepsRate ? undefined : rate && { requests: rate, per: '1s' },
  };
  // On a create, a null would override the policy's default.
  const isGiven = (value: unknown): boolean => value !== undefined && (value !== null || current !== undefined);
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => isGiven(value)));
}

function withChannels(labels: SubscriptionView['labels'], channels: string[] | null): SubscriptionView['labels'] {
  const others = Object.entries(labels ?? {}).filter(([name]) => name !== CHANNELS);
  const all = channels ? [...others, [CHANNELS, channels] as const] : others;
  return all.length > 0 ? Object.fromEntries(all) : null;
}

/** Headers that are set through Svix's API can be read back, as they can there. Null removes one. */
export function readableHeaders(headers: Record<string, string | null>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, value === null ? null : { value, readable: true }]),
  );
}

/** An imported endpoint keeps the id that it had in Svix. */
export const endpointIdOf = ({ id, externalId }: Pick<SubscriptionView, 'id' | 'externalId'>): string =>
  externalId ?? id;

export function showEndpoint(subscription: SubscriptionView): Endpoint {
  const { alias, url, description, status, eventTypes, rateLimit, createdAt, updatedAt } = subscription;
  return {
    id: endpointIdOf(subscription),
    uid: alias,
    url,
    description: description ?? '',
    disabled: status === 'archived' || status === 'failed',
    eventTypes,
    filterTypes: eventTypes,
    channels: valuesOfLabel(subscription.labels, CHANNELS),
    metadata: showMetadata(subscription.metadata),
    ...showRate(rateLimit && (rateLimit.requests * seconds(1)) / durationMs(rateLimit.per)),
    // Some SDKs of version 1 refuse an endpoint without it.
    version: 1,
    createdAt,
    updatedAt,
  };
}
