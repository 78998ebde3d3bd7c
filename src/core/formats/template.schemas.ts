import { z } from 'zod';
import { compileAround, compileHeaderText, NOT_PRINTABLE_ASCII } from './header-template.js';
import { compileEnvelope, compileTestData, compileWrapper } from './json-template.js';
import { TemplateError } from './text-template.js';

// These keep all of a format's headers well inside the 8 KiB or so that web servers allow for one.
const MAX_NAME_LENGTH = 64;
const MAX_TEXT_LENGTH = 256;

// Over ten times the largest built-in envelope, and small beside the room that a batch leaves around the largest event.
const MAX_JSON_BYTES = 4096;

// HTTP allows more punctuation, but proxies drop headers that use it.
const HEADER_NAME = /^[a-z][a-z0-9_-]*$/i;

// These frame the request, or are set from the subscription or the event.
const RESERVED_HEADER =
  /^(authorization|connection|content-(encoding|length|type)|expect|host|keep-alive|proxy-.*|te|traceparent|trailer|transfer-encoding|upgrade)$/i;

export function headerNameFault(name: string): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return `must be a header name of at most ${MAX_NAME_LENGTH} characters`;
  if (!HEADER_NAME.test(name)) return 'must be a header name: a letter, then letters, digits, "-" or "_"';
  return RESERVED_HEADER.test(name) ? `must not be ${name}, which Hooklane sets itself` : undefined;
}

const stringSchema = z.string({ error: ({ input }) => (input === undefined ? 'is required' : 'must be a string') });

const shortTextSchema = stringSchema.max(MAX_TEXT_LENGTH, {
  error: `must be at most ${MAX_TEXT_LENGTH} characters`,
  abort: true,
});

export const asciiSchema = shortTextSchema.refine((text) => !NOT_PRINTABLE_ASCII.test(text), {
  error: 'must hold only printable ASCII, with no line break',
  abort: true,
});

export const headerNameSchema = stringSchema.superRefine((name, context) => {
  const fault = headerNameFault(name);
  if (fault) context.addIssue(fault);
});

export const headerTextSchema = asciiSchema.superRefine(compiles(compileHeaderText));

export const signedSchema = shortTextSchema.superRefine(compiles((text) => compileAround(text, '{body}')));

export const signatureValueSchema = asciiSchema.superRefine(compiles((text) => compileAround(text, '{signature}')));

export const envelopeSchema = jsonTemplateSchema(compileEnvelope);

export const wrapperSchema = jsonTemplateSchema(compileWrapper);

export const testDataSchema = jsonTemplateSchema(compileTestData);

// Not z.json(), which drops a key named `__proto__` and reports a fault deep inside as a mismatch of the whole.
function jsonTemplateSchema(compile: (template: unknown) => unknown): z.ZodType {
  return z.unknown().superRefine(
    compiles((template) => {
      if (template === null || (typeof template !== 'object' && typeof template !== 'string')) {
        throw new TemplateError('must be a JSON template: an object, a list, or a placeholder in a string');
      }
      if (Buffer.byteLength(JSON.stringify(template)) > MAX_JSON_BYTES) {
        throw new TemplateError(`must be at most ${MAX_JSON_BYTES.toLocaleString('en')} bytes as JSON`);
      }
      compile(template);
    }),
  );
}

function compiles<T>(compile: (template: T) => unknown): (template: T, context: z.RefinementCtx) => void {
  return (template, context) => {
    try {
      compile(template);
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error;
      context.addIssue({ code: 'custom', path: error.path, message: error.message });
    }
  };
}
