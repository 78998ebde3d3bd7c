// What an import tells a person to do. No text here quotes a secret, a header's value or a URL.
import type { Finding } from './report.js';

/** A subscription, as a command names it. */
export interface Address {
  tenant: string;
  id: string;
}

const inShell = (word: string): string => (/^[\w.:=-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

function command(action: string, { tenant, id }: Address, ...options: string[]): string {
  return ['hooklane', 'subscriptions', action, id, '--tenant', tenant, ...options].map(inShell).join(' ');
}

const RUN_AGAIN = 'run the import again';

export const failed = (problem: string): Finding => ({
  code: 'failed',
  problem,
  remedy: `Mend the cause and ${RUN_AGAIN}. Messages do not reach an endpoint that is not imported.`,
});

export const differs = (fields: string[]): Finding => ({
  code: 'differs',
  problem: `Hooklane and Svix differ in ${fields.join(', ')}.`,
  remedy: `If Svix is right, ${RUN_AGAIN} with --update.`,
});

export const missingHeaders = (address: Address, names: string[]): Finding => ({
  code: 'missing_headers',
  problem: `Svix does not give the value of ${names.join(', ')}.`,
  remedy: `Add it: ${command('update', address, ...names.flatMap((name) => ['--header', `${name}=VALUE`]))}`,
});

export const extraHeaders = (names: string[]): Finding => ({
  code: 'extra_headers',
  problem: `Only Hooklane sends ${names.join(', ')}. An import never removes a header.`,
  remedy: 'If it was removed in Svix, remove it in the portal too.',
});

export const missingPrivateKey = (address: Address): Finding => ({
  code: 'missing_private_key',
  problem: 'It signs with an Ed25519 private key, which Svix does not give, so it has a new key.',
  remedy:
    `If you have the old key: ${command('rotate', address, '--overlap', '0s', '--secret', 'KEY')}. ` +
    `Otherwise give the subscriber the new public key: ${command('secret', address)}`,
});

export const otherSecret = (address: Address): Finding => ({
  code: 'other_secret',
  problem: "Its signing key is not the one in Svix, and was rotated here or is of another kind. Hooklane's is kept.",
  remedy: `If the subscriber verifies with Svix's: ${command('rotate', address, '--secret', 'SECRET')}`,
});

export const unsupportedTransformation: Finding = {
  code: 'unsupported_transformation',
  problem: "Its transformation seems to set the request's URL, method or headers, which would fail each delivery.",
  remedy: "Make those the subscription's own settings, and take them out of the transformation.",
};

export const paused = (address: Address): Finding => ({
  code: 'paused',
  problem: 'It is paused, and keeps its messages meanwhile.',
  remedy: `When it is complete: ${command('resume', address)}`,
});

export const notInSvix: Finding = {
  code: 'not_in_svix',
  problem: 'It was imported, and Svix no longer has it.',
  remedy: `To stop its deliveries, ${RUN_AGAIN} with --update, which archives it.`,
};

export const HEADER_PREFIX_UNKNOWN: Finding = {
  code: 'header_prefix',
  problem: 'Whether Svix sends svix-* or webhook-* headers. New subscriptions were set to send svix-*.',
  remedy: `If subscribers read webhook-signature, ${RUN_AGAIN} with --header-prefix webhook --update.`,
};

export const TRANSFORMATIONS_FORBIDDEN: Finding = {
  code: 'transformations',
  problem: 'Transformations, which Svix refused to show (403). Endpoints were imported without one.',
  remedy: `If you use them, ${RUN_AGAIN} with --update and a token that may read them.`,
};

export const NEVER_GIVEN: Finding[] = [
  {
    code: 'messages',
    problem: 'Pending retries and scheduled messages. Past messages and attempts stay in Svix too.',
    remedy: 'Leave Svix running for 28 hours after its last message is due, so that it finishes its retries.',
  },
  {
    code: 'old_secrets',
    problem: 'Earlier secrets that still sign after a rotation. Only the current one is imported.',
    remedy: 'Switch when the grace period of the last rotation has ended: 24 hours by default.',
  },
  {
    code: 'oauth_and_mtls',
    problem: "An endpoint's OAuth and mutual TLS settings, or whether it has any.",
    remedy: 'Before you switch, set "auth" or "tls" on each such subscription.',
  },
];
