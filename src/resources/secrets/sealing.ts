// AES-256-GCM. `owner` binds a value to its row, so it opens nowhere else.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';

// A sealed value is: this version byte, the nonce, the tag, the ciphertext.
const VERSION = 1;
const NONCE_END = 1 + 12;
const TAG_END = NONCE_END + 16;

export function sealWith(key: Buffer, text: string, owner: string): Buffer {
  const nonce = randomBytes(NONCE_END - 1);
  const cipher = createCipheriv('aes-256-gcm', key, nonce).setAAD(Buffer.from(owner));
  const ciphertext = Buffer.concat([cipher.update(text), cipher.final()]);
  return Buffer.concat([Buffer.of(VERSION), nonce, cipher.getAuthTag(), ciphertext]);
}

/** Throws if it was sealed under another key, or for another owner. */
export function openWith(key: Buffer, sealed: Buffer, owner: string): string {
  const decipher = createDecipheriv('aes-256-gcm', key, sealed.subarray(1, NONCE_END));
  decipher.setAAD(Buffer.from(owner)).setAuthTag(sealed.subarray(NONCE_END, TAG_END));
  return Buffer.concat([decipher.update(sealed.subarray(TAG_END)), decipher.final()]).toString();
}
