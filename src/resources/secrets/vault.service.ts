import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { generatedEncryptionKey } from '../../infrastructure/config/data-dir.js';
import { SETTINGS, type Settings } from '../../infrastructure/config/settings.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { openWith, sealWith } from './sealing.js';

const CHECK = 'encryption-check';

/** Encrypts what is secret at rest, under the server's encryption key. */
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
    return sealWith(this.key, text, owner);
  }

  open(sealed: Buffer, owner: string): string {
    const text = this.tryKeys(sealed, owner);
    if (text === undefined) throw new Error(`No encryption key opens the secrets of ${owner}`);
    return text;
  }

  private tryKeys(sealed: Buffer, owner: string): string | undefined {
    for (const key of [this.key, ...this.settings.previousEncryptionKeys]) {
      try {
        return openWith(key, sealed, owner);
      } catch {
        // Sealed under another key.
      }
    }
    return undefined;
  }
}
