import type { SwaggerDocumentOptions } from '@nestjs/swagger';
import { z } from 'zod';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** Nest's own conversion aims at OpenAPI 3.0, whose schemas are not quite JSON Schema. */
export const convertSchema: NonNullable<SwaggerDocumentOptions['standardSchemaConverter']> = (
  source,
  { schemaType },
) => {
  const { $schema, $defs, ...schema } = z.toJSONSchema(source as z.ZodType, {
    io: schemaType,
    override: ({ zodSchema, jsonSchema }) => {
      // zod drops the examples of a schema that transforms, taking them for outputs. Here they are inputs.
      const examples = z.globalRegistry.get(zodSchema)?.examples;
      if (Array.isArray(examples)) jsonSchema.examples ??= examples;
      // The format says the same as zod's pattern for it, which runs to 300 characters.
      if (jsonSchema.format === 'date-time' || jsonSchema.format === 'email') delete jsonSchema.pattern;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      // An answer may gain fields, and clients made from the document must not refuse them.
      if (schemaType === 'output' && jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
    },
  });
  return { schema, components: $defs };
};

/** Nest turns `examples` into `example`, which OpenAPI 3.1 deprecates. This turns it back, at every depth. */
export function restoreExamples(schema: unknown): void {
  if (typeof schema !== 'object' || schema === null) return;
  const node = schema as JsonSchema;
  if ('example' in node) {
    node.examples = [node.example];
    delete node.example;
  }
  const { properties = {}, items, additionalProperties, propertyNames, prefixItems, anyOf, oneOf, allOf } = node;
  [Object.values(properties), items, additionalProperties, propertyNames, prefixItems, anyOf, oneOf, allOf]
    .flat()
    .forEach(restoreExamples);
}
