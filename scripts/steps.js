import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';

// What a step's tools leave among its inputs.
const NOT_SOURCE = new Set(['node_modules', 'dist']);

/** The files at or below a path, relative to `root`. Hidden files below it, such as an editor's, are left out. */
export function filesAt(root, entry) {
  const found = statSync(path.join(root, entry), { throwIfNoEntry: false });
  if (!found?.isDirectory()) return found ? [entry] : [];
  return readdirSync(path.join(root, entry))
    .filter((name) => !name.startsWith('.') && !NOT_SOURCE.has(name))
    .sort()
    .flatMap((name) => filesAt(root, path.join(entry, name)));
}

/**
 * Runs, in order, each step whose inputs changed or whose outputs are not as it left them.
 *
 * @param {string} root
 * @param {{ name: string, inputs: string[], outputs: string[], action: () => Promise<void> }[]} steps
 */
export async function runSteps(root, steps) {
  for (const { name, inputs, outputs, action } of steps) {
    const stampFile = path.join(root, 'dist', '.stamps', name);
    // Taken before the action, so that an edit made during it counts as a change.
    const digest = digestOf(root, inputs);
    // Outputs count by content too, since `nest build` writes the same files.
    const stamp = () => `${digest}\n${digestOf(root, outputs)}`;
    if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp()) continue;
    rmSync(stampFile, { force: true });
    await action();
    mkdirSync(path.dirname(stampFile), { recursive: true });
    writeFileSync(stampFile, stamp());
  }
}

/** By content, because a checkout or a copy changes the times of files that are the same. */
function digestOf(root, inputs) {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap((input) => filesAt(root, input))) {
    hash.update(`\0${file}\0`).update(readFileSync(path.join(root, file)));
  }
  return hash.digest('hex');
}
