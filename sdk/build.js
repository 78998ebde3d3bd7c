// Builds the package as ES modules and as CommonJS, each with declarations, using the repository's TypeScript.
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { install, needsInstall } from '../scripts/install.js';

const root = fileURLToPath(new URL('..', import.meta.url));
if (needsInstall(root) && !install(root)) process.exit(1);

const cwd = fileURLToPath(new URL('.', import.meta.url));
const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const tsc = (flags) => execFileSync(process.execPath, [compiler, ...flags.split(' ')], { cwd, stdio: 'inherit' });

rmSync(new URL('dist', import.meta.url), { recursive: true, force: true });
tsc('--outDir dist/esm');
tsc('--outDir dist/cjs --module commonjs --moduleResolution bundler --verbatimModuleSyntax false --noCheck');
writeFileSync(new URL('dist/cjs/package.json', import.meta.url), '{ "type": "commonjs" }\n');
