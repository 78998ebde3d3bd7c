// Each test runs the real scripts in a small project of its own.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { waitFor } from '../support/wait.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const manifest = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));
let project: string;

const at = (file: string) => path.join(project, file);
const read = (file: string) => fs.readFileSync(at(file), 'utf8');

function write(file: string, content: string | object) {
  fs.mkdirSync(path.dirname(at(file)), { recursive: true });
  fs.writeFileSync(at(file), typeof content === 'string' ? content : JSON.stringify(content));
}

function copy(...files: string[]) {
  for (const file of files) fs.cpSync(path.join(root, file), at(file), { recursive: true });
}

function node(...args: string[]) {
  const env = { ...process.env, NODE_ENV: 'production', npm_config_offline: 'true' };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: project, env, encoding: 'utf8' });
  return { status, output: stdout + stderr };
}

const QUIET = { status: 0, output: '' };
const setUp = () => node('scripts/set-up.js');
const linkModules = () => fs.symlinkSync(path.join(root, 'node_modules'), at('node_modules'));

beforeEach(() => {
  project = fs.mkdtempSync(path.join(os.tmpdir(), 'hooklane clone '));
  copy('scripts', '.swcrc', '.npmrc');
  write('package.json', { type: 'module', engines: manifest.engines, scripts: { start: manifest.scripts.start } });
  // What Hooklane itself builds is beside the point here.
  write('scripts/build.js', '');
});
afterEach(() => fs.rmSync(project, { recursive: true }));

test.each([
  ['18.20.8', false],
  ['20.18.3', false],
  ['20.19.0', true],
  ['21.7.3', false],
  ['22.13.1', true],
  ['24.2.0', false],
  ['25.0.0', true],
])('Node %s is supported: %s', (version, supported) => {
  linkModules();
  write('pretend.cjs', `Object.defineProperty(process.versions, 'node', { value: '${version}' });`);
  const refused = { status: 1, output: expect.stringMatching(/^hooklane: Node .* is not supported\. Install .*\n$/) };
  expect(node('--require=./pretend.cjs', 'scripts/set-up.js')).toEqual(supported ? QUIET : refused);
});

describe('installing', () => {
  function lockTool(version: string) {
    const devDependencies = { tool: 'file:tool' };
    write('tool/package.json', { name: 'tool', version });
    write('.npmrc', 'install-links=true\naudit=false\nupdate-notifier=false');
    write('package.json', { type: 'module', engines: manifest.engines, devDependencies });
    const tool = { version, resolved: 'file:tool', dev: true };
    write('package-lock.json', {
      lockfileVersion: 3,
      packages: { '': { devDependencies }, 'node_modules/tool': tool },
    });
  }

  test('happens at first, with dev dependencies in production, and again only when the lockfile changes', () => {
    lockTool('1.0.0');
    expect(setUp()).toEqual({ status: 0, output: expect.stringContaining('Installing') });
    expect(read('node_modules/tool/package.json')).toContain('1.0.0');
    lockTool('1.0.0');
    expect(setUp()).toEqual(QUIET);
    lockTool('2.0.0');
    expect(setUp().status).toBe(0);
    expect(read('node_modules/tool/package.json')).toContain('2.0.0');
  });

  test('never happens into a linked node_modules', () => {
    lockTool('1.0.0');
    write('shared/kept', '');
    fs.symlinkSync(at('shared'), at('node_modules'));
    expect(setUp()).toEqual(QUIET);
    expect(fs.readdirSync(at('node_modules'))).toEqual(['kept']);
  });

  test('ends the set-up when it fails', () => {
    expect(setUp()).toEqual({ status: 1, output: expect.stringContaining('could not be installed') });
  });
});

test('a build runs when a source changes or an output is lost or overwritten, and not otherwise', () => {
  linkModules();
  write(
    'scripts/build.js',
    `import { compile } from './compile.js';
     import { runSteps } from './steps.js';
     const action = () => (console.log('building'), compile(process.cwd(), ['src']));
     await runSteps(process.cwd(), [{ name: 'server', inputs: ['src'], outputs: ['dist/src'], action }]);`,
  );
  const BUILT = { status: 0, output: 'building\n' };
  write('src/a.ts', 'export const a: number = 1;');
  write('src/b.ts', 'export {};');
  expect(setUp()).toEqual(BUILT);
  write('src/a.ts', read('src/a.ts'));
  expect(setUp()).toEqual(QUIET);

  fs.rmSync(at('dist/src/a.js'));
  expect(setUp()).toEqual(BUILT);

  write('dist/src/a.js', 'export const a = "from another build";');
  expect(setUp()).toEqual(BUILT);

  write('src/a.ts', 'export const = ;');
  expect([setUp().status, setUp().status]).toEqual([1, 1]);

  write('src/a.ts', 'export const a: number = 2;');
  fs.rmSync(at('src/b.ts'));
  expect(setUp()).toEqual(BUILT);
  expect(fs.readdirSync(at('dist/src'))).toEqual(['a.js']);
  expect(read('dist/src/a.js')).toContain('a = 2');
});

test.each(['SIGINT', 'SIGTERM'] as const)(
  'npm start passes on flags and %s, and waits for the server',
  async (signal) => {
    linkModules();
    write(
      'dist/src/main.js',
      `process.on('${signal}', () => setTimeout(() => (console.log('stopped'), process.exit(0)), 100));
     setTimeout(() => process.exit(2), 30_000);
     console.log(process.argv.slice(2).join('|'));`,
    );
    const npm = spawn('npm', ['start', '--silent', '--', '--flag', 'two words'], { cwd: project });
    const closed = once(npm, 'close');
    let output = '';
    npm.stdout.on('data', (chunk: Buffer) => (output += chunk.toString()));
    await waitFor(() => output.includes('\n'));
    npm.kill(signal);
    expect(await closed).toEqual([0, null]);
    expect(output).toBe('serve|--local|--flag|two words\nstopped\n');
  },
);

test('generate --check fails on a page that has drifted, and generate repairs it', () => {
  linkModules();
  copy('.prettierrc.json');
  fs.symlinkSync(path.join(root, 'dist'), at('dist'));
  write('docs/reference/settings.md', '# Settings\n');
  const only = 'docs/reference/settings.md';
  const drifted = { status: 1, output: `${only} is out of date. Run: npm run generate\n` };
  expect(node('scripts/generate.js', '--check', only)).toEqual(drifted);
  expect(read(only)).toBe('# Settings\n');
  expect(node('scripts/generate.js', only).status).toBe(0);
  expect(read(only)).toMatch(/`HOOKLANE_PORT` +\| `7420`/);
  expect(node('scripts/generate.js', '--check', only)).toEqual(QUIET);
});
