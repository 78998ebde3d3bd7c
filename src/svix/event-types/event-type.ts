import { z } from 'zod';
import { RawJson } from '../../core/json/raw-json.js';
import { validate } from '../../infrastructure/http/validation.js';
import {
  type EventTypeChange,
  eventTypeChangeSchema,
  type EventTypeView,
} from '../../resources/event-types/event-types.schemas.js';
import { eitherOf, nameSchema } from '../fields.js';

export interface EventType {
  name: string;
  description: string;
  archived: boolean;
  deprecated: boolean;
  groupName: string | null;
  featureFlag: string | null;
  featureFlags: string[] | null;
  schemas: unknown;
  createdAt: string;
  updatedAt: string;
}

/** Schemas are kept as they were written. */
export const RAW_KEYS = ['schemas'];

export const eventTypePutSchema = z.object({
  description: z.string(),
  archived: z.boolean().nullish(),
  deprecated: z.boolean().nullish(),
  groupName: z.string().nullish(),
  // The open-source server has one flag, and the cloud a list.
  featureFlag: z.string().nullish(),
  featureFlags: z.array(z.string()).nullish(),
  schemas: z.unknown().optional(),
});
export type EventTypePut = z.output<typeof eventTypePutSchema>;

export const eventTypeInSchema = eventTypePutSchema.extend({ name: nameSchema });
export type EventTypeIn = z.output<typeof eventTypeInSchema>;

export const eventTypePatchSchema = eventTypePutSchema.partial();
export type EventTypePatch = z.output<typeof eventTypePatchSchema>;

/** What a PUT makes of the fields that it leaves out. */
export const CLEARED: EventTypePatch = {
  archived: false,
  deprecated: false,
  groupName: null,
  featureFlags: null,
  schemas: new RawJson('null'),
};

export function changeOf(patch: EventTypePatch): EventTypeChange {
  const { description, archived, deprecated, groupName, featureFlag, featureFlags, schemas } = patch;
  const fields = {
    description,
    archived: archived === null ? false : archived,
    deprecated: deprecated === null ? false : deprecated,
    group: groupName === '' ? null : groupName,
    featureFlags: eitherOf(featureFlags, typeof featureFlag === 'string' ? [featureFlag] : featureFlag),
    schemas,
  };
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return validate(eventTypeChangeSchema, Object.fromEntries(given));
}

export function showEventType(entry: EventTypeView, withContent = true): EventType {
  const { type, description, archived, deprecated, group, featureFlags, createdAt, updatedAt } = entry;
  return {
    name: type,
    description,
    archived,
    deprecated,
    groupName: group,
    featureFlag: featureFlags[0] ?? null,
    featureFlags: featureFlags.length > 0 ? featureFlags : null,
    schemas: withContent ? schemasOf(entry) : null,
    createdAt,
    updatedAt,
  };
}

/** A type that was defined through Hooklane's API may have one schema, with no version. */
function schemasOf({ schemas, schema }: EventTypeView): unknown {
  return schemas ?? (schema === null ? null : { 1: schema });
}
