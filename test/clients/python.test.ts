import fs from 'node:fs';
import path from 'node:path';
import type { Server } from '../support/server.js';
import { startServer } from '../support/use-server.js';
import { checkGeneratedClient, saveDocument } from './generated-client.js';
import { testSvixOperations } from './svix-operations.js';
import { SvixSdk } from './svix-sdk.js';
import { Workspace } from './workspace.js';

const workspace = new Workspace('python');
const programs = workspace.path('venv', 'bin');
let server: Server;

const python = (args: string[], env?: Record<string, string>) =>
  workspace.run(path.join(programs, 'python'), args, {
    PATH: programs + path.delimiter + process.env.PATH!,
    ...env,
  });

const install = (...args: string[]) => python(['-m', 'pip', 'install', '--quiet', '--no-compile', ...args]);

beforeAll(async () => {
  [server] = await Promise.all([
    startServer(),
    workspace.run('python3', ['-m', 'venv', 'venv']).then(() => install('--requirement', 'requirements.txt')),
  ]);
});

function startSvix(version: 1 | 2, env: Record<string, string> = {}) {
  const process = workspace.start(path.join(programs, 'python'), ['svix_calls.py'], { SERVER_URL: server.url, ...env });
  return { server, sdk: new SvixSdk(process, version) };
}

describe("Svix's Python package, version 2", () => {
  testSvixOperations(() => Promise.resolve(startSvix(2)));
});

describe("Svix's Python package, version 1", () => {
  testSvixOperations(async () => {
    // It needs the same packages as version 2.
    await install('--no-deps', '--target', 'svix-1', 'svix==1.99.1');
    return startSvix(1, { PYTHONPATH: 'svix-1' });
  });
});

describe('a client made by openapi-python-client', () => {
  let operations: string[];

  beforeAll(async () => {
    operations = await saveDocument(server, workspace.path('openapi.json'));
    await python(['-m', 'openapi_python_client', 'generate', '--path', 'openapi.json', '--fail-on-warning']);
  });

  const modulesIn = (folder: string) =>
    fs
      .readdirSync(workspace.path('hooklane-client', 'hooklane_client', folder), { recursive: true, encoding: 'utf8' })
      .map((file) => path.basename(file, '.py'));

  test('has every operation, and no type that is numbered', () => {
    const modules = modulesIn('api').map((name) => name.replaceAll('_', ''));
    expect(operations.filter((id) => !modules.includes(id.toLowerCase()))).toEqual([]);
    expect(modulesIn('models').filter((name) => /type_\d/.test(name))).toEqual([]);
  });

  test('creates, renames without changing anything else, publishes and lists', async () => {
    await checkGeneratedClient(server, (env) => python(['generated.py'], { ...env, PYTHONPATH: 'hooklane-client' }));
  });
});
