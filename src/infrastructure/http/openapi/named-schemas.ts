import { isDeepStrictEqual } from 'node:util';
import type { JsonSchema } from './json-schema.js';
import { isNull, mapInnerSchemas } from './portable-schema.js';

const REFERENCE = '#/components/schemas/';

/** A schema on the left uses the names of those on the right, for the parts that they have in common. */
const RELATIVES: Record<string, string[] | undefined> = {
  CreatedApiKey: ['ApiKey'],
  EventWithDeliveries: ['Event'],
  FormatDefinition: ['Format'],
  NewApiKey: ['ApiKey'],
  NewReplay: ['Replay'],
  NewSubscription: ['Subscription'],
  SavedSubscription: ['Subscription'],
  SettingsTest: ['Subscription', 'NewSubscription'],
  SettingsTestResult: ['Attempt'],
  SubscriptionChange: ['Subscription', 'NewSubscription'],
};

const MEMBER_NAMES: Record<string, string | undefined> = { array: 'List', string: 'Text', integer: 'Number' };

/** Where a part is: in which named schema, and under which properties, as in `Subscription` and `BatchEncoding`. */
interface Place {
  owner: string;
  path: string;
}

/**
 * Gives a name to each part of a schema that becomes a type in a generated client. Generators leave a part with no name
 * anonymous, or number it, as in `SubscriptionAuthType0Type2`.
 */
export class NamedSchemas {
  readonly all: Record<string, JsonSchema>;

  constructor(declared: Record<string, JsonSchema>) {
    this.all = { ...declared };
    const relativesFirst = Object.entries(declared).sort(
      ([a], [b]) => (RELATIVES[a]?.length ?? 0) - (RELATIVES[b]?.length ?? 0),
    );
    for (const [owner, schema] of relativesFirst) this.all[owner] = this.nameParts(schema, { owner, path: '' });
  }

  /** For the schema of a body. Returns a reference to it, if it needs a name. */
  add(owner: string, schema: JsonSchema): JsonSchema {
    return this.nameIfNeeded(schema, { owner, path: '' });
  }

  private nameIfNeeded(schema: JsonSchema, place: Place): JsonSchema {
    const { anyOf, ...rest } = schema;
    if (anyOf?.some(isNull)) {
      const others = anyOf.filter((member) => !isNull(member));
      const [only] = others;
      const value = only && others.length === 1 ? only : { anyOf: others };
      return { anyOf: [this.nameIfNeeded(value, place), { type: 'null' }], ...rest };
    }
    const isType = schema.type === 'object' || schema.enum !== undefined || (anyOf ?? schema.oneOf) !== undefined;
    return isType ? this.name(schema, place) : this.nameParts(schema, place);
  }

  private nameParts(schema: JsonSchema, { owner, path }: Place): JsonSchema {
    const isUnion = (schema.anyOf ?? schema.oneOf) !== undefined;
    const named = mapInnerSchemas(schema, (inner, key) => {
      if (!isUnion) {
        const step = key === undefined ? (schema.type === 'array' ? 'Item' : 'Value') : pascalCase(key);
        return this.nameIfNeeded(inner, { owner, path: path + step });
      }
      return inner.$ref || isNull(inner) ? inner : this.name(inner, { owner, path: path + memberName(inner) });
    });
    return { ...named, ...discriminatorOf(schema.oneOf, named.oneOf) };
  }

  /** What describes this use of the part stays beside the reference, so that other uses can share the part. */
  private name(source: JsonSchema, place: Place): JsonSchema {
    const { description, default: fallback, examples, ...part } = source;
    const isWholeBody = place.path === '';
    const schema = this.nameParts(isWholeBody ? source : part, place);
    const shared = (RELATIVES[place.owner] ?? [])
      .map((relative) => relative + place.path)
      .find((name) => isDeepStrictEqual(this.all[name], schema));
    let name = shared ?? place.owner + place.path;
    // `Attempt.error` and a declared `AttemptError`, for example, may be different things.
    while (name in this.all && !isDeepStrictEqual(this.all[name], schema)) name += 'Field';
    this.all[name] = schema;
    const notes = Object.entries({ description, default: fallback, examples }).filter(([, note]) => note !== undefined);
    return { $ref: REFERENCE + name, ...(!isWholeBody && Object.fromEntries(notes)) };
  }
}

export function pascalCase(text: string): string {
  return text.replace(/(?:^|[^a-z\d]+)(.)/gi, (_, letter: string) => letter.toUpperCase());
}

/** The property that can have one value only, and that value, as `type` is `basic` in one kind of `auth`. */
function tagOf({ properties = {} }: JsonSchema): { key: string; value: string } | undefined {
  for (const [key, { enum: values }] of Object.entries(properties as Record<string, JsonSchema>)) {
    if (values?.length === 1) return { key, value: String(values[0]) };
  }
  return undefined;
}

function memberName(member: JsonSchema): string {
  const type = String(member.type ?? 'choice');
  return pascalCase(tagOf(member)?.value ?? MEMBER_NAMES[type] ?? type);
}

function discriminatorOf(members: JsonSchema[] = [], references: JsonSchema[] = []): JsonSchema | undefined {
  const tags = members.map(tagOf);
  const propertyName = tags[0]?.key;
  if (!propertyName || tags.some((tag) => tag?.key !== propertyName)) return undefined;
  const mapping = Object.fromEntries(tags.map((tag, index) => [tag?.value ?? '', references[index]?.$ref]));
  return { discriminator: { propertyName, mapping } };
}
