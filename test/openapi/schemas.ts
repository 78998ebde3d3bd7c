import formats from 'ajv-formats';
import { Ajv2020 } from 'ajv/dist/2020.js';

export const operationsOf = (document: any): any[] =>
  Object.entries<object>(document.paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, operation]) => ({ path, method: method.toUpperCase(), ...operation })),
  );

/** Every schema at or below this one, each with the path to it. */
export function schemasIn(schema: any, path: string): [string, any][] {
  if (typeof schema !== 'object') return [];
  const { properties, items, additionalProperties, anyOf, oneOf, allOf } = schema;
  const inner = Object.entries({
    ...properties,
    ...anyOf,
    ...oneOf,
    ...allOf,
    '[]': items,
    '{}': additionalProperties,
  });
  return [[path, schema], ...inner.flatMap(([name, part]) => schemasIn(part, `${path}.${name}`))];
}

/** Lists what is wrong with a value. Stricter than the document: a field that its schema lacks is a fault. */
export function checkerFor(document: any) {
  const components = structuredClone(document.components);
  for (const [, schema] of Object.values(components.schemas).flatMap((each) => schemasIn(each, ''))) {
    if (schema.properties) schema.additionalProperties ??= false;
  }
  const ajv = new Ajv2020({ strict: false, allErrors: true, inlineRefs: false, code: { optimize: false } });
  formats.default(ajv);
  ajv.addSchema({ components }, 'api');
  return (schema: object, value: unknown) => {
    const validate = ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"#/components/', '"api#/components/')));
    return validate(value)
      ? []
      : validate.errors!.map((e) => `${e.instancePath} ${e.message} ${JSON.stringify(e.params)}`);
  };
}
