import { cpSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { install, ROOT, run, temporaryFolder } from './project.js';

const nest = (versions: Record<string, string>) =>
  Object.entries(versions).map(([name, version]) => `@nestjs/${name}@${version}`);

/** The last Nest that is CommonJS. */
export const NEST_11 = nest({
  common: '11.2.14',
  core: '11.2.14',
  testing: '11.2.14',
  'platform-express': '11.2.14',
  'platform-fastify': '11.2.8',
});

export const NEST_12 = nest({
  common: '12.7.2',
  core: '12.7.0',
  testing: '12.6.3',
  'platform-express': '12.6.3',
  'platform-fastify': '12.6.3',
});

/** These are too large to be development dependencies, which `npm start` installs. */
export const LIBRARIES = [
  '@prisma/adapter-pg@7.10.1',
  '@prisma/client@7.10.1',
  '@types/express@5.0.6',
  'drizzle-orm@0.45.4',
  'knex@3.3.0',
  'prisma@7.10.1',
];

/** A project with these packages and the files in application/. It finds other packages, such as types, in the checkout. */
export async function applicationWith(...specs: string[]) {
  const parent = temporaryFolder();
  const folder = path.join(parent, 'application');
  cpSync(path.join(ROOT, 'test/packaging/application'), folder, { recursive: true });
  await install(folder, '--ignore-scripts', ...specs);
  symlinkSync(path.join(ROOT, 'node_modules'), path.join(parent, 'node_modules'));
  return folder;
}

export function generatePrismaClient(folder: string) {
  // Generating needs no engine, but Prisma downloads one unless it is given a path. Nor may it look for updates.
  const env = [`PRISMA_SCHEMA_ENGINE_BINARY=${process.execPath}`, 'CHECKPOINT_DISABLE=1'];
  return run(folder, 'env', ...env, process.execPath, 'node_modules/prisma/build/index.js', 'generate', '--no-hints');
}

/** Compiles under `strict`, with the options of a new Nest project. */
export function compile(folder: string, files: string[], options: object = {}) {
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'es2023',
    types: ['node'],
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    skipLibCheck: true,
    ...options,
  };
  writeFileSync(path.join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  return run(folder, process.execPath, path.join(ROOT, 'node_modules/typescript/bin/tsc'));
}
