// The fields that several of Svix's objects share.
import { z } from 'zod';
import { eachMember, isObject, stringOf } from '../core/json/members.js';
import { RawJson } from '../core/json/raw-json.js';

/** The labels that carry a message's channels and tags, and that an endpoint's channels filter on. */
export const CHANNELS = 'channels';
export const TAGS = 'tags';

const NAME = /^[\w.-]{1,256}$/;
// As long as a label's value may be.
const CHANNEL = /^[\w.:+-]{1,255}$/;
const MOST_CHANNELS = 10;
const MOST_METADATA_BYTES = 4096;
// Svix's SDKs hold a rate in 16 bits, and a signed one in Java.
const HIGHEST_RATE = 65_535;
const HIGHEST_RATE_SHOWN = 32_767;

export function nameFault(name: string): string | undefined {
  return NAME.test(name) ? undefined : 'must be 1 to 256 letters, digits, dots, hyphens and underscores';
}

export function channelFault(name: string): string | undefined {
  return CHANNEL.test(name) ? undefined : 'must be 1 to 255 letters, digits and any of . - _ : +';
}

export function channelCountFault(count: number): string | undefined {
  return count >= 1 && count <= MOST_CHANNELS ? undefined : `must list 1 to ${MOST_CHANNELS} channels, or be null`;
}

/** A path takes an id or a uid, so a uid must not look like an id. */
export function uidFault(uid: string, idPrefixes: readonly string[]): string | undefined {
  const prefix = idPrefixes.find((start) => uid.startsWith(start));
  return prefix === undefined ? nameFault(uid) : `must not start with "${prefix}", as ids do`;
}

function checked<Schema extends z.ZodType>(
  schema: Schema,
  faultOf: (value: z.output<Schema>) => string | undefined,
): Schema {
  return schema.superRefine((value, context) => {
    const fault = faultOf(value);
    if (fault) context.addIssue(fault);
  });
}

export const nameSchema = checked(z.string(), nameFault);
export const uidSchema = (...idPrefixes: string[]): z.ZodString =>
  checked(z.string(), (uid) => uidFault(uid, idPrefixes));
export const channelsSchema = checked(z.array(checked(z.string(), channelFault)), ({ length }) =>
  channelCountFault(length),
);

/** As Hooklane takes it: JSON text. Null is none. */
export const metadataSchema = z
  .record(z.string(), z.string())
  .nullable()
  .transform((metadata) => new RawJson(JSON.stringify(metadata)))
  .refine(({ text }) => Buffer.byteLength(text) <= MOST_METADATA_BYTES, 'must be at most 4 KiB as JSON');

const rateSchema = z.int().min(1).max(HIGHEST_RATE).nullish();

/** Version 1 of the SDKs has both names, and version 2 only the second. */
export const rateFields = { rateLimit: rateSchema, throttleRate: rateSchema };

/** A field that has two names: the value under either, else null if either is null, else undefined. */
export function eitherOf<Value>(
  first: Value | null | undefined,
  second: Value | null | undefined,
): Value | null | undefined {
  return first ?? second ?? (first === undefined ? second : null);
}

export interface Rate {
  rateLimit: number | null;
  throttleRate: number | null;
}

export function showRate(perSecond: number | null): Rate {
  const rate = perSecond ? Math.min(Math.ceil(perSecond), HIGHEST_RATE_SHOWN) : null;
  return { rateLimit: rate, throttleRate: rate };
}

/** Hooklane's metadata is any JSON, and the strict SDKs take only an object of strings. The rest is shown as text. */
export function showMetadata(metadata: unknown): Record<string, string> {
  if (!(metadata instanceof RawJson) || metadata.text === 'null') return {};
  const { text } = metadata;
  const members = isObject(text) ? [...eachMember(text)] : [{ key: 'value', value: text }];
  return Object.fromEntries(members.map(({ key, value }) => [key, stringOf(value) ?? value]));
}

/** The values of one label, of an event or of a subscription's filter. */
export function valuesOfLabel(
  labels: Readonly<Record<string, string | readonly string[]>> | null,
  name: string,
): string[] | null {
  const values = labels?.[name];
  return values === undefined ? null : [values].flat();
}
