import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { generatedEncryptionKey } from '../../infrastructure/config/data-dir.js';
import { SETTINGS, type Settings } from '../../infrastructure/config/settings.js';
import { Database } from '../../infrastructure/database/database.service.js';

// A sealed value is: this version byte, the nonce, the tag, the ciphertext.
const VERSION = 1;
const NONCE_END = 1 + 12;
const TAG_END = NONCE_END + 16;
const CHECK = 'encryption-check';

/** Encrypts what is secret at rest, with AES-256-GCM. `owner` binds a value to its row, so it opens nowhere else. */
@Injectable()
export class VaultService implements OnModuleInit {
  private readonly key: Buffer;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly database: Database,
  ) {
    this.key = settings.encryptionKey ?? generatedEncryptionKey(settings.dataDir);
  }

  async onModuleInit(): Promise<void> {
    await this.database.run('INSERT INTO hooklane.encryption_check VALUES (1, $1) ON CONFLICT DO NOTHING', [
      this.seal(CHECK, CHECK),
    ]);
    const checks = await this.database.run<{ sealed: Buffer }>('SELECT sealed FROM hooklane.encryption_check');
    if (checks.some(({ sealed }) => this.tryKeys(sealed, CHECK) === undefined)) {
      throw new StartUpError(
        "The encryption key is not the one that this database's secrets are stored under. Set HOOKLANE_ENCRYPTION_KEY to that key.",
      );
    }
  }

  seal(text: string, owner: string): Buffer {
    const nonce = randomBytes(NONCE_END - 1);
    const cipher = createCipheriv('aes-256-gcm', this.key, nonce).setAAD(Buffer.from(owner));
    const ciphertext = Buffer.concat([cipher.update(text), cipher.final()]);
    return Buffer.concat([Buffer.of(VERSION), nonce, cipher.getAuthTag(), ciphertext]);
  }

  open(sealed: Buffer, owner: string): string {
    const text = this.tryKeys(sealed, owner);
    if (text === undefined) throw new Error(`No encryption key opens the secrets of ${owner}`);
    return text;
  }

  private tryKeys(sealed: Buffer, owner: string): string | undefined {
    for (const key of [this.key, ...this.settings.previousEncryptionKeys]) {
      try {
        const decipher = createDecipheriv('aes-256-gcm', key, sealed.subarray(1, NONCE_END));
        decipher.setAAD(Buffer.from(owner)).setAuthTag(sealed.subarray(NONCE_END, TAG_END));
        return Buffer.concat([decipher.update(sealed.subarray(TAG_END)), decipher.final()]).toString();
      } catch {
        // Sealed under another key.
      }
    }
    return undefined;
  }
}
