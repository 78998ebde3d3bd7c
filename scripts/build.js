// Compiles with swc, which takes about a second. Types are checked by `npm run check`.
import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { transformFile } from '@swc/core';

const root = fileURLToPath(new URL('..', import.meta.url));

async function compile(source) {
  const { code } = await transformFile(path.join(root, source), { cwd: root });
  const target = path.join(root, 'dist', source.replace(/\.ts$/, '.js'));
  await mkdir(path.dirname(target), { recursive: true });
  await writeFile(target, code, { mode: source === path.join('src', 'main.ts') ? 0o755 : 0o644 });
}

for (const folder of ['src', 'migrations', 'sdk/src']) {
  await rm(path.join(root, 'dist', folder), { recursive: true, force: true });
  const files = await readdir(path.join(root, folder), { recursive: true }).catch(() => []);
  await Promise.all(files.filter((file) => file.endsWith('.ts')).map((file) => compile(path.join(folder, file))));
}
