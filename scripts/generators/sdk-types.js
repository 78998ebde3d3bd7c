import openapiTS, { astToString } from 'openapi-typescript';
import ts from 'typescript';
import { declaredDocument } from './openapi.js';
import { markRawMembers, operationsOf } from './raw-members.js';

const HEAD = `// Written by \`npm run generate\` from the OpenAPI document.
import type { RawJson } from './raw-json.js';
`;

export default async function sdkTypes() {
  // The examples would triple the file's length.
  const document = JSON.parse(declaredDocument(), (key, value) => (key === 'examples' ? undefined : value));
  for (const operation of operationsOf(document)) markRawMembers(document, operation);
  const nodes = await openapiTS(document, { defaultNonNullable: false, transform: rawType, silent: true });
  const wanted = nodes.filter((node) => ['components', 'operations'].includes(node.name?.text));
  const names = Object.keys(document.components.schemas).map(
    (name) => `export type ${name} = components['schemas']['${name}'];`,
  );
  return [HEAD, ...names, '', astToString(wanted)].join('\n');
}

function rawType(schema) {
  const { factory } = ts;
  if (!schema['x-raw']) return undefined;
  const raw = factory.createTypeReferenceNode('RawJson');
  if (schema['x-raw'] === 'raw') return raw;
  return factory.createUnionTypeNode([raw, factory.createLiteralTypeNode(factory.createNull())]);
}
