// Builds the package as ES modules and as CommonJS, each with declarations, using the repository's TypeScript.
import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { install, needsInstall } from '../scripts/install.js';

const root = fileURLToPath(new URL('..', import.meta.url));
if (needsInstall(root) && !install(root)) process.exit(1);

const cwd = fileURLToPath(new URL('.', import.meta.url));
const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');

function tsc(flags) {
  const { status } = spawnSync(process.execPath, [compiler, ...flags.split(' ')], { cwd, stdio: 'inherit' });
  if (status !== 0) process.exit(1);
}

rmSync(new URL('dist', import.meta.url), { recursive: true, force: true });
tsc('--outDir dist/esm');
tsc('--outDir dist/cjs --module commonjs --moduleResolution bundler --verbatimModuleSyntax false --noCheck');
writeFileSync(new URL('dist/cjs/package.json', import.meta.url), '{ "type": "commonjs" }\n');
