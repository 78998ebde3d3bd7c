import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { cleanEnv } from '../support/server.js';
import { atEnd } from '../support/use-server.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Returns what it prints. A failure's message holds all of its output. */
export async function run(cwd: string, command: string, ...args: string[]) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env: cleanEnv(), maxBuffer: Infinity })).stdout.trim();
  } catch (error: any) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

export function temporaryFolder() {
  const folder = mkdtempSync(path.join(tmpdir(), 'hooklane-packaging-'));
  atEnd(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

/** Returns the path of the tarball. */
export async function pack(source: string) {
  const folder = temporaryFolder();
  await run(source, 'npm', 'pack', '--pack-destination', folder);
  return path.join(folder, readdirSync(folder)[0]);
}

/** Returns the folder of a new project, outside the checkout, that depends on this package alone. */
export async function projectWith(spec: string) {
  const folder = temporaryFolder();
  await install(folder, spec);
  return folder;
}

/** Makes the folder a project, and runs `npm install` there. */
export function install(folder: string, ...args: string[]) {
  writeFileSync(path.join(folder, 'package.json'), '{"private": true, "type": "module"}');
  return run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args);
}
