// Makes a fresh clone ready to run. It loads nothing from node_modules until that is installed.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { install, needsInstall } from './install.js';
import { satisfies } from './node-version.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const { engines } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));

function fail(message) {
  console.error(`hooklane: ${message}`);
  process.exit(1);
}

if (!satisfies(process.versions.node, engines.node)) {
  fail(`Node ${process.versions.node} is not supported. Install a version that matches ${engines.node}.`);
}

if (needsInstall(root)) {
  console.error('Installing dependencies (npm ci)…');
  if (!install(root)) fail('The dependencies could not be installed. Put right what npm reports above, and try again.');
}

await import('./build.js');
