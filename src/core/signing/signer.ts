import { createHash, createHmac, createSecretKey, type KeyObject, sign } from 'node:crypto';
import { readPrivateKey } from './ed25519.js';
import { readHmacKey } from './hmac-secret.js';
import type { SigningKey } from './keys.js';
import type { KeyDecoding, SigningScheme } from './scheme.js';

export const SIGNATURE_ENCODINGS = ['hex', 'base64', 'base64url'] as const;

interface SignatureRule {
  key: KeyDecoding;
  encoding: (typeof SIGNATURE_ENCODINGS)[number];
  /** Signs the raw digest of the content in place of the content. */
  prehash?: 'sha256';
}

/** The content comes in pieces so that a large body is not copied to put a timestamp before it. */
export type Signer = (key: SigningKey, content: readonly Content[]) => string;
type Content = string | Buffer;

export function createSigner(scheme: SigningScheme, rule: SignatureRule): Signer {
  const signer = scheme.algorithm === 'ed25519' ? ed25519Signer(rule) : hmacSigner(scheme, rule);
  const { prehash } = rule;
  if (!prehash) return signer;
  return (key, content) => {
    const hash = createHash(prehash);
    for (const piece of content) hash.update(piece);
    return signer(key, [hash.digest()]);
  };
}

function hmacSigner(scheme: SigningScheme, rule: SignatureRule): Signer {
  const hash = scheme.algorithm === 'hmac-sha512' ? 'sha512' : 'sha256';
  const keyObjectOf = readingOnce((secret) => createSecretKey(readHmacKey(secret, scheme.secret, rule.key)));
  return (key, content) => {
    const hmac = createHmac(hash, keyObjectOf(key));
    for (const piece of content) if (piece.length > 0) hmac.update(piece);
    return hmac.digest(rule.encoding);
  };
}

function ed25519Signer(rule: SignatureRule): Signer {
  const keyObjectOf = readingOnce(readPrivateKey);
  return (key, content) => {
    // Ed25519 reads its message twice, so it cannot take it in pieces.
    const whole = Buffer.concat(content.map((piece) => (typeof piece === 'string' ? Buffer.from(piece) : piece)));
    return sign(null, whole, keyObjectOf(key)).toString(rule.encoding);
  };
}

/** Reading a key costs more than signing with it. The result lives as long as the `SigningKey` does. */
function readingOnce(read: (secret: string) => KeyObject): (key: SigningKey) => KeyObject {
  const known = new WeakMap<SigningKey, KeyObject>();
  return (key) => {
    let keyObject = known.get(key);
    if (!keyObject) known.set(key, (keyObject = read(key.secret)));
    return keyObject;
  };
}
