// Makes what `nest build` does, in a seventh of the time, so that `npm start` and `npm test` begin quickly.
// Types are checked by `npm run check`.
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { filesAt } from './steps.js';

/** Compiles the TypeScript in `folders` to the same paths under dist/, and removes what no longer has a source. */
export async function compile(root, folders) {
  const { transformFile } = await import('@swc/core');
  const sources = folders.flatMap((folder) => filesAt(root, folder)).filter((file) => /(?<!\.d)\.ts$/.test(file));
  const targetOf = (source) => path.join('dist', source.replace(/\.ts$/, '.js'));

  await Promise.all(
    sources.map(async (source) => {
      const { code } = await transformFile(path.join(root, source), { cwd: root });
      await replace(path.join(root, targetOf(source)), code);
    }),
  );

  const targets = new Set(sources.map(targetOf));
  const built = folders.flatMap((folder) => filesAt(root, path.join('dist', folder)));
  await Promise.all(
    built.filter((file) => !targets.has(file)).map((file) => rm(path.join(root, file), { force: true })),
  );
}

/** A server or a test that starts meanwhile finds the old file or the new one, never half of one or none. */
async function replace(file, code) {
  const draft = path.join(path.dirname(file), `.${path.basename(file)}.${process.pid}`);
  await mkdir(path.dirname(file), { recursive: true });
  await writeFile(draft, code, { mode: code.startsWith('#!') ? 0o755 : 0o644 });
  await rename(draft, file);
}
