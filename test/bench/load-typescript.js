// With `node --import`, lets Node run a TypeScript script and what it imports, compiled as the build compiles it.
import { existsSync } from 'node:fs';
import { register } from 'node:module';
import { fileURLToPath } from 'node:url';
import { isMainThread } from 'node:worker_threads';

if (isMainThread) register(import.meta.url);

export function resolve(specifier, context, next) {
  const source = specifier.replace(/^(\..*)\.js$/, '$1.ts');
  return next(source !== specifier && existsSync(new URL(source, context.parentURL)) ? source : specifier);
}

export async function load(url, context, next) {
  if (!url.endsWith('.ts')) return next(url);
  const { transformFile } = await import('@swc/core');
  return { format: 'module', source: (await transformFile(fileURLToPath(url))).code, shortCircuit: true };
}
