import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { StartUpError } from '../../core/problems/start-up-error.js';

/** Whom PostgreSQL runs as, when that is not the user who runs Hooklane. */
export interface OsAccount {
  uid: number;
  gid: number;
}

/** PostgreSQL refuses to run as root. Root runs it as the owner of its files, or else as `nobody`. */
export function accountFor(clusterDir: string): OsAccount | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const owner = fs.statSync(clusterDir, { throwIfNoEntry: false });
  return owner && owner.uid !== 0 ? { uid: owner.uid, gid: owner.gid } : nobody();
}

function nobody(): OsAccount {
  // Linux fixes these numbers, and minimal images have no `id` to ask.
  if (process.platform === 'linux') return { uid: 65_534, gid: 65_534 };
  try {
    // macOS prints -2 as an unsigned number, and spawn takes a signed one.
    const id = (flag: string): number => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' })) | 0;
    return { uid: id('-u'), gid: id('-g') };
  } catch (cause) {
    throw new StartUpError('PostgreSQL does not run as root. Start Hooklane as an ordinary user.', { cause });
  }
}

/** Gives a file, or a directory and all in it, to the account. The top comes last, so that it tells whether all is done. */
export function chownToAccount(target: string, account: OsAccount | undefined): void {
  if (!account) return;
  if (fs.lstatSync(target).isDirectory()) {
    for (const name of fs.readdirSync(target)) chownToAccount(path.join(target, name), account);
  }
  fs.lchownSync(target, account.uid, account.gid);
}

/** Replaces a file without following a link, which the account could have put there for root to write through. */
export function writeFileFor(account: OsAccount | undefined, file: string, content: string): void {
  const draft = `${file}.new`;
  fs.rmSync(draft, { force: true });
  fs.writeFileSync(draft, content, { flag: 'wx', mode: 0o600 });
  chownToAccount(draft, account);
  fs.renameSync(draft, file);
}
