import fs from 'node:fs';
import path from 'node:path';
import { StartUpError } from '../../core/problems/start-up-error.js';

export const keyFileIn = (dataDir: string): string => path.join(dataDir, 'encryption-key');

/** Stored secrets need the key that they have. Where a server would generate one, a command must not. */
export function requireKeyFile(dataDir: string): void {
  if (fs.existsSync(keyFileIn(dataDir))) return;
  throw new StartUpError(
    `The encryption key is missing. Set HOOKLANE_ENCRYPTION_KEY, or put the server's key file at ${keyFileIn(dataDir)}.`,
  );
}
