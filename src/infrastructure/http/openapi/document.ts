import type { INestApplication } from '@nestjs/common';
import {
  DocumentBuilder,
  type OpenAPIObject,
  type OperationObject,
  type ParameterObject,
  type RequestBodyObject,
  type ResponseObject,
  SwaggerModule,
} from '@nestjs/swagger';
import { type Access, ROLES_WITH_ACCESS } from '../access.js';
import { problemSchema } from '../problem.filter.js';
import { convertSchema, type JsonSchema, restoreExamples } from './json-schema.js';
import { pathParametersOf } from './path-parameters.js';
import { PROBLEM_RESPONSES, problemResponsesOf } from './problems.js';

type Schemas = Record<string, JsonSchema | undefined>;

const DESCRIPTION = `Publish events, and manage the subscriptions that they are delivered to.

Times are ISO 8601, and durations are strings such as \`500ms\`, \`30s\` or \`3d\`. A list is \`{data, nextCursor, prevCursor}\`: pass
\`nextCursor\` as \`cursor\` for the next page, or \`prevCursor\` for the one before. An error is RFC 9457 \`application/problem+json\`, with a stable \`code\`.`;

const IDEMPOTENCY_KEY: ParameterObject = {
  name: 'Idempotency-Key',
  in: 'header',
  required: false,
  description: 'For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success.',
  schema: { type: 'string', maxLength: 255 },
};

/** The OpenAPI 3.1 document: what the routes declare, completed with what holds for all of them. */
export function buildDocument(app: INestApplication): OpenAPIObject {
  const base = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('Hooklane')
    .setDescription(DESCRIPTION)
    .setVersion('1')
    .setLicense('MIT', 'https://opensource.org/license/mit')
    .addSecurity('bearer', {
      type: 'http',
      scheme: 'bearer',
      description: "An API key, a portal link's token or a JWT.",
    })
    // Relative to the document, so that it holds behind a proxy that adds a path.
    .addServer('.')
    .build();
  const document = SwaggerModule.createDocument(app, base, { standardSchemaConverter: convertSchema });
  const problem = convertSchema(problemSchema, { schemaType: 'output' })?.components;
  const schemas: Schemas = { ...document.components?.schemas, ...problem };

  for (const [path, operations] of Object.entries(document.paths)) {
    for (const [method, operation] of Object.entries(operations) as [string, OperationObject][]) {
      addIdempotencyKey(operation, method);
      complete(operation, path, schemas);
    }
  }
  Object.values(schemas).forEach(restoreExamples);
  const components = { ...document.components, schemas: sorted(schemas), responses: PROBLEM_RESPONSES };
  // Sorted, so that the committed document does not change with the order of modules.
  return { ...document, paths: sorted(document.paths), components } as OpenAPIObject;
}

function addIdempotencyKey(operation: OperationObject & { 'x-idempotent'?: true }, method: string): void {
  if (operation['x-idempotent'] && method === 'post') operation.parameters?.push(IDEMPOTENCY_KEY);
  delete operation['x-idempotent'];
}

function complete(operation: OperationObject & { 'x-access'?: Access }, path: string, schemas: Schemas): void {
  const { 'x-access': access = 'public' } = operation;
  const body = operation.requestBody as RequestBodyObject | undefined;
  const inPath = pathParametersOf(path);
  const others = (operation.parameters as ParameterObject[]).filter((parameter) => parameter.in !== 'path');
  const contents = [body, ...(Object.values(operation.responses) as ResponseObject[])].flatMap((part) =>
    Object.values(part?.content ?? {}),
  );
  for (const { schema } of [...others, ...contents]) restoreExamples(schema);

  if (access !== 'public') {
    const roles = `Roles: ${ROLES_WITH_ACCESS[access].map((role) => `\`${role}\``).join(', ')}.`;
    operation.description = operation.description ? `${operation.description}\n\n${roles}` : roles;
  }
  if (body) body.required = needsBody(body, schemas);
  operation.parameters = [...inPath, ...others];
  const hasQuery = others.some((parameter) => parameter.in === 'query');
  operation.responses = {
    ...problemResponsesOf({ access, hasPathParameters: inPath.length > 0, hasQuery, hasBody: body !== undefined }),
    ...operation.responses,
  };
}

/** No body counts as `{}`. */
function needsBody(body: RequestBodyObject, schemas: Schemas): boolean {
  const given = body.content['application/json']?.schema as JsonSchema | undefined;
  const schema = schemas[given?.$ref?.split('/').at(-1) ?? ''] ?? given;
  return schema?.type !== 'object' || (schema.required?.length ?? 0) > 0;
}

function sorted<Value>(record: Record<string, Value>): Record<string, Value> {
  return Object.fromEntries(Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1)));
}
