export const ALGORITHMS = ['hmac-sha256', 'hmac-sha512', 'ed25519'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

/** Which bytes of a secret are the HMAC key: all its text, its text after the prefix, or that text decoded. */
export const KEY_DECODINGS = ['text', 'unprefixed', 'decoded'] as const;
export type KeyDecoding = (typeof KEY_DECODINGS)[number];

export const SECRET_ENCODINGS = ['hex', 'base64', 'uuid'] as const;

export interface SecretShape {
  prefix: string;
  encoding: (typeof SECRET_ENCODINGS)[number];
  /** The random bytes in a generated secret. */
  bytes: number;
  /** The shortest key that may be brought. */
  minBytes: number;
}

/** The part of a format that concerns its keys. */
export interface SigningScheme {
  algorithm: Algorithm;
  secret: SecretShape;
  publicKeyPrefix?: string;
  signatures: readonly { key: KeyDecoding; separator?: string }[];
}
