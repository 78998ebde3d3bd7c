import { randomBytes, randomUUID } from 'node:crypto';
import { lengthFault, textFault } from '../json/text.js';
import { PRIVATE_KEY_PREFIX } from './ed25519.js';
import type { KeyDecoding, SecretShape } from './scheme.js';

// Twice the hex of SHA-512's block, past which HMAC hashes a key down anyway.
const MAX_SECRET_LENGTH = 512;

export function generateHmacSecret({ prefix, encoding, bytes }: SecretShape): string {
  return prefix + (encoding === 'uuid' ? randomUUID() : randomBytes(bytes).toString(encoding));
}

export function readHmacKey(secret: string, shape: SecretShape, reading: KeyDecoding): Buffer {
  if (reading === 'text') return Buffer.from(secret);
  const decodes = reading === 'decoded' && shape.encoding !== 'uuid';
  return Buffer.from(withoutPrefix(secret, shape), decodes ? (shape.encoding as BufferEncoding) : 'utf8');
}

export function hmacSecretFault(secret: string, shape: SecretShape, reading: KeyDecoding): string | undefined {
  const fault = lengthFault(secret, MAX_SECRET_LENGTH) ?? textFault(secret);
  if (fault) return fault;
  if (secret.startsWith(PRIVATE_KEY_PREFIX)) {
    return `must not start with "${PRIVATE_KEY_PREFIX}", which marks an Ed25519 private key. This format needs a shared secret`;
  }

  const key = readHmacKey(secret, shape, reading);
  if (reading === 'decoded' && !isEncodingOf(key, withoutPrefix(secret, shape), shape)) {
    const encoded = shape.encoding === 'hex' ? 'pairs of hex digits' : 'base64 with its padding';
    return `must be ${shape.prefix && `"${shape.prefix}" and then `}${encoded}, because this format decodes it`;
  }
  if (key.length >= shape.minBytes) return undefined;
  return `must hold a key of at least ${shape.minBytes} bytes, and holds ${key.length}. Leave it out to have one generated`;
}

/** Receivers' libraries take a secret with or without its prefix. */
function withoutPrefix(secret: string, { prefix }: SecretShape): string {
  return secret.startsWith(prefix) ? secret.slice(prefix.length) : secret;
}

/** Node skips what it cannot decode, where a receiver's library would fail or read another key. */
function isEncodingOf(key: Buffer, text: string, { encoding }: SecretShape): boolean {
  return encoding === 'hex' ? key.toString('hex') === text.toLowerCase() : key.toString('base64') === text;
}
