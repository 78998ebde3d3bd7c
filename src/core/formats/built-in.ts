// The built-in formats are definitions like any that an operator saves. What one leaves out has the schema's default.
import { type Format, type FormatDefinition, formatSchema } from './format.js';
import { HOOKLANE_HEADERS, STANDARD_HEADERS, STANDARD_SIGNATURE, STANDARD_SIGNING } from './standard-webhooks.js';
import { VENDOR_FORMATS } from './vendors.js';

const GENERAL_FORMATS: Record<string, FormatDefinition> = {
  standard: {
    description: 'Standard Webhooks, signed with HMAC-SHA256.',
    ...STANDARD_SIGNING,
    headers: { ...STANDARD_HEADERS, ...HOOKLANE_HEADERS },
    defaults: { retry: { schedule: 'standard' } },
  },
  'standard-ed25519': {
    description: 'Standard Webhooks, signed with Ed25519. Subscribers hold only a public key.',
    algorithm: 'ed25519',
    publicKeyPrefix: 'whpk_',
    // The specification defines v1a, and its npm library verifies only v2a.
    signatures: [
      { ...STANDARD_SIGNATURE, key: 'text', value: 'v1a,{signature}' },
      {
        ...STANDARD_SIGNATURE,
        key: 'text',
        signed: '{subscription}.{id}.{now.seconds}.{body}',
        prehash: 'sha256',
        value: 'v2a,{signature}',
      },
    ],
    headers: { ...STANDARD_HEADERS, ...HOOKLANE_HEADERS },
    defaults: { retry: { schedule: 'standard' } },
  },
  'hmac-hex': {
    description: 'The HMAC-SHA256 of the body, in hex.',
    signatures: [{ header: 'X-Webhook-Signature' }],
    headers: { 'webhook-id': '{id}', ...HOOKLANE_HEADERS },
    defaults: { retry: { schedule: 'standard' } },
  },
};

export const BUILT_IN_FORMATS: ReadonlyMap<string, Format> = new Map(
  Object.entries({ ...GENERAL_FORMATS, ...VENDOR_FORMATS }).map(([name, format]) => [name, formatSchema.parse(format)]),
);

// Operators could define these names before they were built in, so a custom format of such a name takes its place.
const ONCE_FREE = ['resend', 'svix-ed25519'];

/** Whether the name means the built-in format, whatever custom formats there are. */
export function isReservedFormat(name: string): boolean {
  return BUILT_IN_FORMATS.has(name) && !ONCE_FREE.includes(name);
}
