import { hours } from '../time/duration.js';
import { generatePrivateKey, privateKeyFault, publicKeyBytes } from './ed25519.js';
import { generateHmacSecret, hmacSecretFault } from './hmac-secret.js';
import type { SigningScheme } from './scheme.js';

export interface SigningKey {
  id: string;
  /** For formats that name a key by an integer. */
  number: number;
  /** The shared secret, or the private key of an Ed25519 pair. */
  secret: string;
  /** When its overlap ends, in milliseconds since 1970. The current key has no end. */
  expiresAt: number | null;
}

// A working day in any time zone, for the subscriber to deploy the new secret.
const DEFAULT_OVERLAP = hours(24);

export function generateSecret(format: SigningScheme): string {
  return format.algorithm === 'ed25519' ? generatePrivateKey() : generateHmacSecret(format.secret);
}

/** Why a secret does not suit the format, as the rest of a sentence that starts with its path. It quotes none of it. */
export function secretFault(format: SigningScheme, secret: string): string | undefined {
  if (format.algorithm === 'ed25519') return privateKeyFault(secret);
  return format.signatures.map(({ key }) => hmacSecretFault(secret, format.secret, key)).find(Boolean);
}

/** What a subscriber verifies with, if the format signs with a key pair. */
export function publicKeyOf(format: SigningScheme, secret: string): string | undefined {
  if (format.algorithm !== 'ed25519') return undefined;
  return (format.publicKeyPrefix ?? '') + publicKeyBytes(secret).toString('base64');
}

/** With room for one signature, an overlap only postpones the new key, so there is none unless it is asked for. */
export function defaultOverlapMs(format: SigningScheme): number {
  return format.signatures.every(({ separator }) => separator !== undefined) ? DEFAULT_OVERLAP : 0;
}

export function liveKeys(keys: readonly SigningKey[], now: number): SigningKey[] {
  return keys.filter(({ expiresAt }) => expiresAt === null || expiresAt > now);
}
