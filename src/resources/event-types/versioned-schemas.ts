// A type's `schemas`: documents for subscribers, by version. Nothing is checked against them, so any draft will do.
import { eachElement, isArray, isObject, membersOf } from '../../core/json/members.js';
import type { EventType } from './event-type.entity.js';

export function areSchemasByVersion(schemas: string): boolean {
  const isSchema = (json: string): boolean => isObject(json) || json === 'true' || json === 'false';
  return membersOf(schemas)?.every(({ value }) => isSchema(value)) ?? false;
}

/** The first of the `examples` in the schema of the type's version, or else in the last schema. */
export function exampleInSchemas({ schemas, version }: Pick<EventType, 'schemas' | 'version'>): string | undefined {
  const versions = membersOf(schemas ?? '') ?? [];
  const schema = versions.find(({ key }) => key === version) ?? versions.at(-1);
  const examples = membersOf(schema?.value ?? '')?.find(({ key }) => key === 'examples')?.value ?? '';
  const [first] = isArray(examples) ? eachElement(examples) : [];
  return first;
}
