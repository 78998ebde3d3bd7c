import fs from 'node:fs';
import path from 'node:path';
import { generatedEncryptionKey, syncDirectory } from '../../infrastructure/config/data-dir.js';
import { readSettings, type Settings } from '../../infrastructure/config/settings.js';
import { SecretsReEncryption } from '../../resources/secrets/re-encryption.js';
import { keyFileIn, requireKeyFile } from './key-file.js';
import { withDatabase } from './with-database.js';

const NEED = { purpose: 'rotate the key of', existing: true };

export async function rotateCommand(): Promise<void> {
  const settings = readSettings(process.env, { local: false });
  await (settings.encryptionKey === undefined ? replaceGeneratedKey(settings) : resealBesideServers(settings));
}

async function resealBesideServers(settings: Settings): Promise<void> {
  const moved = await withDatabase(settings, { ...NEED, shared: true }, ({ database }) =>
    new SecretsReEncryption(settings, database).run(database),
  );
  console.error(`Secrets re-sealed: ${moved}. All are now under HOOKLANE_ENCRYPTION_KEY.`);
  console.error('The servers no longer need the previous keys. Earlier backups still do.');
}

/** A server reads the key file once, so it must be stopped. Wherever this is cut off, running it again finishes. */
function replaceGeneratedKey(settings: Settings): Promise<void> {
  const { dataDir } = settings;
  return withDatabase(settings, { ...NEED, shared: false }, async ({ database }) => {
    requireKeyFile(dataDir);
    // On disk before anything is sealed under it.
    const draftDir = path.join(dataDir, 'next-key');
    const encryptionKey = generatedEncryptionKey(draftDir);
    syncDirectory(dataDir);
    const previousEncryptionKeys = [generatedEncryptionKey(dataDir), ...settings.previousEncryptionKeys];
    const resealing = new SecretsReEncryption({ ...settings, encryptionKey, previousEncryptionKeys }, database);
    // In one commit, because a server that starts after a crash knows only one of the keys.
    const moved = await database.transaction((transaction) => resealing.run(transaction));

    const retired = `${keyFileIn(dataDir)}.until-${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}`;
    fs.linkSync(keyFileIn(dataDir), retired);
    // Root may be doing this for a server that runs as another user.
    const { uid, gid } = fs.statSync(retired);
    if (process.getuid?.() === 0) fs.lchownSync(keyFileIn(draftDir), uid, gid);
    fs.renameSync(keyFileIn(draftDir), keyFileIn(dataDir));
    fs.rmSync(draftDir, { recursive: true });
    syncDirectory(dataDir);
    console.error(`Secrets re-sealed: ${moved}. The new key is in ${keyFileIn(dataDir)}.`);
    console.error(`Earlier backups need the old one, which is now ${retired}.`);
  });
}
