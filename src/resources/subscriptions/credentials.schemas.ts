import { z } from 'zod';
import { headerNameFault } from '../../core/formats/template.schemas.js';
import { textSchema } from '../../core/json/text.js';
import { withPlainMembers } from './raw-members.js';

// Room for a pre-signed URL or a JWT, and half of the 8 KiB that web servers commonly allow for a line.
const MAX_VALUE_LENGTH = 4096;

// A long chain of RSA certificates takes about a third of this.
const MAX_PEM_LENGTH = 32_768;

// Token servers ask for two or three.
const MAX_PARAMETERS = 20;
const MAX_PARAMETER_NAME_LENGTH = 100;

/** Text as it is pasted: the spaces and line ends around it are dropped. */
export const pastedTextSchema = z.string().trim().pipe(textSchema(MAX_VALUE_LENGTH).min(1));

const headerValueSchema = z
  .string()
  .trim()
  .max(MAX_VALUE_LENGTH)
  .regex(/^[\t -~]*$/, 'must hold only printable ASCII, with no line break');

const headerNameSchema = z.string().superRefine((name, context) => {
  // A format may not set it, but a subscription may: some endpoints have a scheme of their own.
  const fault = name.toLowerCase() === 'authorization' ? undefined : headerNameFault(name);
  if (fault) context.addIssue(fault);
});

const headerSchema = z.union(
  [
    headerValueSchema,
    z.strictObject({
      value: headerValueSchema,
      readable: z.boolean().describe('Whether those who may manage the subscription can read the value back.'),
    }),
  ],
  { error: 'must be a string, or {"value": "…", "readable": true}' },
);

export const headersSchema = z
  .record(headerNameSchema, headerSchema.nullable())
  .superRefine((headers, context) => {
    const seen = new Set<string>();
    for (const name of Object.keys(headers)) {
      if (seen.has(name.toLowerCase())) {
        context.addIssue({ code: 'custom', path: [name], message: 'is given twice. Header names ignore case' });
      }
      seen.add(name.toLowerCase());
    }
  })
  .describe(
    'Sent with every request. A value is never shown again, unless it is given as `readable`. A change names only the headers that it sets, or removes with null.',
  );

// Each has a field of its own.
const PARAMETER_FIELDS = new Map([
  ['client_id', 'clientId'],
  ['client_secret', 'clientSecret'],
  ['scope', 'scope'],
  ['audience', 'audience'],
]);

const tokenParametersSchema = z
  .record(textSchema(MAX_PARAMETER_NAME_LENGTH).min(1), textSchema(MAX_VALUE_LENGTH))
  .refine((params) => Object.keys(params).length <= MAX_PARAMETERS, `must be at most ${MAX_PARAMETERS} parameters`)
  .superRefine((params, context) => {
    for (const [name, field] of PARAMETER_FIELDS) {
      if (name in params) context.addIssue({ code: 'custom', path: [name], message: `must be given as auth.${field}` });
    }
  });

const optionalTextSchema = z.string().trim().pipe(textSchema(MAX_VALUE_LENGTH)).optional();

export const authSchema = z
  .discriminatedUnion('type', [
    z.strictObject({
      type: z.literal('basic'),
      username: textSchema(MAX_VALUE_LENGTH).regex(/^[^:]*$/, 'must not contain a colon, which ends it in Basic auth'),
      password: textSchema(MAX_VALUE_LENGTH),
    }),
    z.strictObject({ type: z.literal('bearer'), token: headerValueSchema.min(1) }),
    z.strictObject({
      type: z.literal('oauth2'),
      tokenUrl: pastedTextSchema,
      clientId: pastedTextSchema,
      clientSecret: pastedTextSchema,
      scope: optionalTextSchema,
      audience: optionalTextSchema.describe('The API that the token is for, where the token server asks for one.'),
      params: withPlainMembers(tokenParametersSchema)
        .optional()
        .describe('Further parameters of the token request. Those named like a credential are shown as `[hidden]`.'),
    }),
  ])
  .describe('How Hooklane signs in to the endpoint. Secret members are shown as `[hidden]`.');

const pemSchema = z.string().trim().min(1).max(MAX_PEM_LENGTH).optional();

export const tlsSchema = z
  .strictObject({
    ca: pemSchema.describe('Certificates to trust in place of the public roots.'),
    cert: pemSchema.describe('A client certificate, for mutual TLS.'),
    key: pemSchema.describe("The client certificate's private key."),
  })
  .describe('In PEM. Members that are set are shown as `[hidden]`.');
