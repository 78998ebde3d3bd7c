import type { DefinedError, ErrorObject } from 'ajv';
import type { FieldError } from '../../core/problems/problem.js';

/** Ajv's errors about `value` as the API words them, with paths such as `data.items[2].sku` under `root`. */
export function fieldErrors(errors: ErrorObject[] | null | undefined, root: string, value: unknown): FieldError[] {
  const distinct = new Map<string, FieldError>();
  for (const error of errors ?? []) {
    const worded = fieldError(error as DefinedError, pathOf(error.instancePath, root, value));
    distinct.set(`${worded.path} ${worded.message}`, worded);
  }
  return [...distinct.values()];
}

const NOT_ALLOWED = 'is not allowed by the schema';

function fieldError(error: DefinedError, path: string): FieldError {
  switch (error.keyword) {
    case 'required':
      return { path: `${path}.${error.params.missingProperty}`, message: 'is required' };
    case 'additionalProperties':
      return { path: `${path}.${error.params.additionalProperty}`, message: NOT_ALLOWED };
    case 'unevaluatedProperties':
      return { path: `${path}.${error.params.unevaluatedProperty}`, message: NOT_ALLOWED };
    case 'false schema':
      return { path, message: NOT_ALLOWED };
    case 'enum':
      return { path, message: `must be ${error.params.allowedValues.map((v) => JSON.stringify(v)).join(' or ')}` };
    case 'const':
      return { path, message: `must be ${JSON.stringify(error.params.allowedValue)}` };
    default:
      return { path, message: error.message?.replace('NOT', 'not') ?? 'does not fit the schema' };
  }
}

// A JSON pointer does not say whether "2" is an index or a key, but the value does.
function pathOf(pointer: string, root: string, value: unknown): string {
  let path = root;
  let parent = value;
  for (const escaped of pointer.split('/').slice(1)) {
    const key = escaped.replaceAll('~1', '/').replaceAll('~0', '~');
    path += Array.isArray(parent) ? `[${key}]` : `.${key}`;
    parent = (parent as Record<string, unknown> | undefined)?.[key];
  }
  return path;
}
