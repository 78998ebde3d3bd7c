import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { satisfiesLockfile } from '../../../scripts/install.js';
import type { Lab } from './lab.js';
import { own, PACKAGES } from './processes.js';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
const ENTRY_POINT = 'dist/src/main.js';

const git = (...args: string[]) => execFileSync('git', args, { cwd: ROOT, encoding: 'utf8', stdio: 'pipe' }).trim();

function resolveCommit(name: string) {
  try {
    return git('rev-parse', '--verify', '--end-of-options', `${name}^{commit}`);
  } catch (cause) {
    throw new Error(
      `"${name}" is neither a commit of this clone nor a built checkout. In a shallow clone, run git fetch --unshallow.`,
      { cause },
    );
  }
}

/** Builds a commit with its own scripts, in the lab's directory, and returns its entry point. */
export async function buildOtherCommit(lab: Lab, name: string) {
  const built = path.resolve(process.env.INIT_CWD ?? '', name, ENTRY_POINT);
  if (fs.existsSync(built)) return built;

  const commit = resolveCommit(name);
  const dir = fs.mkdtempSync(path.join(lab.dir, 'commit-'));
  console.error(`Building ${name}, once.`);
  git('archive', `--output=${dir}.tar`, commit);
  execFileSync('tar', ['-xf', `${dir}.tar`, '-C', dir]);
  // Without the link, its set-up installs what its lockfile says.
  if (satisfiesLockfile(PACKAGES, dir)) fs.symlinkSync(PACKAGES, path.join(dir, 'node_modules'));
  const build = own(lab.scope, spawn(process.execPath, ['scripts/set-up.js'], { cwd: dir, stdio: ['ignore', 2, 2] }));
  const [code] = await once(build, 'exit');
  if (code !== 0) throw new Error(`${name} could not be built.`);
  return path.join(dir, ENTRY_POINT);
}
