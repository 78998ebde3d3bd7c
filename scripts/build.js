// Builds what has changed. Delete dist/ to build everything.
import { fileURLToPath } from 'node:url';
import { compile } from './compile.js';
import { runSteps } from './steps.js';

const root = fileURLToPath(new URL('..', import.meta.url));

// A change to the tools may change what any step makes.
const TOOLS = ['package-lock.json', 'scripts'];
const SERVER = ['src', 'migrations', 'sdk/src'];

// An action imports its own tools, so that a run with nothing to do loads none.
const steps = [
  {
    name: 'server',
    inputs: [...SERVER, '.swcrc', ...TOOLS],
    outputs: SERVER.map((folder) => `dist/${folder}`),
    action: () => compile(root, SERVER),
  },
  {
    name: 'portal',
    inputs: ['portal', 'sdk/src', 'src/core/branding', 'src/core/origins', 'src/core/time', ...TOOLS],
    outputs: ['dist/portal'],
    action: async () => (await import('../portal/build.js')).buildPortal(),
  },
];

try {
  await runSteps(root, steps);
} catch (error) {
  console.error(`hooklane: The build failed.\n${error.message ?? error}`);
  process.exit(1);
}
