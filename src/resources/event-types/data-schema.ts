import { Ajv, type AnySchema, MissingRefError, type Options, type ValidateFunction } from 'ajv';
import formats from 'ajv-formats';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { messageOf } from '../../core/problems/message-of.js';
import { type FieldError, invalidField, invalidFields } from '../../core/problems/problem.js';
import { fieldErrors } from './schema-errors.js';

// The standard says to ignore unknown keywords and formats, and schemas taken from OpenAPI are full of them.
const OPTIONS: Options = { strict: false, logger: false, ownProperties: true };
// Listing every fault of a larger event could take a hundred times its size in memory, so it gets only the first.
const LARGEST_FULLY_EXPLAINED = 64 * 1024;

interface Dialect {
  create(options: Options): Ajv | Ajv2020;
  /** Kept, because compiling the meta-schema is the slow part. No user's schema is ever added to it. */
  checker?: Ajv | Ajv2020;
}

const DRAFT_2020: Dialect = { create: (options) => new Ajv2020(options) };
const DIALECTS = new Map<string, Dialect>([
  ['json-schema.org/draft/2020-12/schema', DRAFT_2020],
  ['json-schema.org/draft-07/schema', { create: (options) => new Ajv(options) }],
]);

/** The JSON Schema of an event type's `data`, compiled. */
export class DataSchema {
  private readonly dialect: Dialect;
  private readonly schema: AnySchema;
  private readonly findFirst: ValidateFunction;
  private findAll: ValidateFunction | undefined;

  /** Throws a 422 about the field `schema` if the text is not a schema that can be used. */
  constructor(readonly text: string) {
    ({ dialect: this.dialect, schema: this.schema } = read(text));
    try {
      this.findFirst = this.compile(false);
      // A schema that refers straight back to itself compiles, and then never returns.
      for (const probe of [null, {}, []]) this.findFirst(probe);
    } catch (error) {
      throw invalidField('schema', compileFault(error));
    }
  }

  /** What is wrong with a JSON text, under paths that start with `root`. */
  faults(json: string, root: string): FieldError[] {
    const value: unknown = JSON.parse(json);
    try {
      if (this.findFirst(value)) return [];
      if (json.length > LARGEST_FULLY_EXPLAINED) return fieldErrors(this.findFirst.errors, root, value);
      this.findAll ??= this.compile(true);
      this.findAll(value);
      return fieldErrors(this.findAll.errors, root, value);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return [{ path: root, message: `cannot be checked, because the schema ${ENDLESS}` }];
    }
  }

  // An Ajv of its own, so that schemas may share an $id, and none can refer to another.
  private compile(allErrors: boolean): ValidateFunction {
    const ajv = this.dialect.create({ ...OPTIONS, allErrors, validateSchema: false });
    formats.default(ajv);
    return ajv.compile(this.schema);
  }
}

function read(text: string): { dialect: Dialect; schema: AnySchema } {
  const value: unknown = JSON.parse(text);
  if (typeof value === 'boolean') return { dialect: DRAFT_2020, schema: value };
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw invalidField('schema', 'must be a JSON Schema, such as {"type": "object"}');
  }
  // Ajv's own $async would make the check return a promise, which passes for "valid".
  const { $schema, $async, ...schema } = value as Record<string, unknown>;
  const dialect = dialectOf($schema);
  const checker = (dialect.checker ??= dialect.create(OPTIONS));
  if (!checker.validateSchema(schema)) throw invalidFields(fieldErrors(checker.errors, 'schema', schema));
  return { dialect, schema };
}

function dialectOf(uri: unknown): Dialect {
  if (uri === undefined) return DRAFT_2020;
  const dialect = typeof uri === 'string' ? DIALECTS.get(uri.replace(/^https?:\/\/|#$/g, '')) : undefined;
  if (dialect) return dialect;
  throw invalidField(
    'schema.$schema',
    'must be "https://json-schema.org/draft/2020-12/schema" or "http://json-schema.org/draft-07/schema#"',
  );
}

const ENDLESS = 'has a $ref that leads back to itself without end';

function compileFault(error: unknown): string {
  if (error instanceof MissingRefError) {
    return `refers to ${JSON.stringify(error.missingRef)}, which is not in it. Nothing is fetched, so copy that into $defs`;
  }
  return error instanceof RangeError ? ENDLESS : `cannot be compiled: ${messageOf(error)}`;
}
