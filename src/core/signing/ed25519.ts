import { createPrivateKey, createPublicKey, type KeyObject, randomBytes } from 'node:crypto';

// As in Standard Webhooks. Every format uses it, so a private key is never mistaken for a secret that may be shown.
export const PRIVATE_KEY_PREFIX = 'whsk_';

// Of a seed and of a public key alike (RFC 8032).
const KEY_BYTES = 32;

// What PKCS #8 puts before an Ed25519 seed (RFC 8410).
const PKCS8_HEADER = Buffer.from('302e020100300506032b657004220420', 'hex');

export function generatePrivateKey(): string {
  return PRIVATE_KEY_PREFIX + randomBytes(KEY_BYTES).toString('base64');
}

/** Takes a seed alone, or followed by its public key, which is how libsodium and Go write a private key. */
export function privateKeyFault(secret: string): string | undefined {
  const bytes = bytesOf(secret);
  const wellFormed = secret === PRIVATE_KEY_PREFIX + bytes.toString('base64');
  if (!wellFormed || (bytes.length !== KEY_BYTES && bytes.length !== 2 * KEY_BYTES)) {
    return `must be an Ed25519 private key: "${PRIVATE_KEY_PREFIX}" and then its ${KEY_BYTES}-byte seed in base64`;
  }
  if (bytes.length > KEY_BYTES && !bytes.subarray(KEY_BYTES).equals(publicKeyBytes(secret))) {
    return `must end in the public key of its seed. Give the ${KEY_BYTES}-byte seed alone`;
  }
  return undefined;
}

export function readPrivateKey(secret: string): KeyObject {
  const key = Buffer.concat([PKCS8_HEADER, bytesOf(secret).subarray(0, KEY_BYTES)]);
  return createPrivateKey({ key, format: 'der', type: 'pkcs8' });
}

export function publicKeyBytes(secret: string): Buffer {
  return createPublicKey(readPrivateKey(secret)).export({ format: 'der', type: 'spki' }).subarray(-KEY_BYTES);
}

function bytesOf(secret: string): Buffer {
  return Buffer.from(secret.slice(PRIVATE_KEY_PREFIX.length), 'base64');
}
