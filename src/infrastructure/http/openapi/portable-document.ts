import type { OpenAPIObject, OperationObject, ParameterObject, ResponseObject } from '@nestjs/swagger';
import type { JsonSchema } from './json-schema.js';
import { NamedSchemas, pascalCase } from './named-schemas.js';
import { portableParameter, portableSchema } from './portable-schema.js';

type Body = Pick<ResponseObject, 'content'>;

/** The same API, written so that generators make whole and safe clients of it with their default options. */
export function portableDocument(source: OpenAPIObject): OpenAPIObject {
  const document = structuredClone(source);
  const declared = Object.entries(document.components?.schemas ?? {}) as [string, JsonSchema][];
  const schemas = new NamedSchemas(Object.fromEntries(declared.map(([name, each]) => [name, portableSchema(each)])));

  const rewrite = (body: Body | undefined, name: string): void => {
    for (const media of Object.values(body?.content ?? {}) as { schema?: JsonSchema }[]) {
      if (media.schema) media.schema = schemas.add(name, portableSchema(media.schema));
    }
  };
  for (const operation of Object.values(document.paths).flatMap((path) => Object.values(path) as OperationObject[])) {
    const name = pascalCase(operation.operationId ?? '');
    for (const parameter of operation.parameters as (Omit<ParameterObject, 'schema'> & { schema: JsonSchema })[]) {
      parameter.schema = portableParameter(parameter.schema);
    }
    rewrite(operation.requestBody as Body | undefined, `${name}Input`);
    for (const response of Object.values(operation.responses)) rewrite(response as Body, `${name}Result`);
  }
  return { ...document, components: { ...document.components, schemas: schemas.all } } as OpenAPIObject;
}
