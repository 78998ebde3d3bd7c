import fs from 'node:fs';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { ArchiveReader } from '../../infrastructure/backup/archive.js';
import { restore } from '../../infrastructure/backup/restore.js';
import { readSettings } from '../../infrastructure/config/settings.js';
import { SecretsReEncryption } from '../../resources/secrets/re-encryption.js';
import { requireKeyFile } from './key-file.js';
import { withDatabase } from './with-database.js';

export async function restoreCommand(file: string): Promise<void> {
  const settings = readSettings(process.env, { local: false });
  const archive =
    file === '-' ? new ArchiveReader(process.stdin, 'The input') : new ArchiveReader(fs.createReadStream(file), file);
  const manifest = await archive.manifest();
  if (settings.encryptionKey === undefined) requireKeyFile(settings.dataDir);

  await withDatabase(settings, { purpose: 'restore', existing: false, shared: false }, async ({ source, database }) => {
    const { keyCheck } = manifest;
    if (keyCheck !== null && !new SecretsReEncryption(settings, database).accepts(Buffer.from(keyCheck, 'hex'))) {
      throw new StartUpError(
        "The encryption key is not the one that this backup's secrets are stored under. Set HOOKLANE_ENCRYPTION_KEY to that key.",
      );
    }
    await restore(source, manifest, archive);
  });
  console.error(`Restored the data as of ${new Date(manifest.takenAt).toISOString()}.`);
}
