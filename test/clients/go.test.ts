import fs from 'node:fs';
import path from 'node:path';
import type { Server } from '../support/server.js';
import { startServer } from '../support/use-server.js';
import { checkGeneratedClient, saveDocument } from './generated-client.js';
import { testSvixOperations } from './svix-operations.js';
import { SvixSdk } from './svix-sdk.js';
import { Workspace } from './workspace.js';

const workspace = new Workspace('go');
let server: Server;

// Most of the time goes to compiling, which is quicker with no optimisation and no debug information. With -trimpath,
// Go's cache still holds when the folder is another.
async function build(source: string) {
  const program = workspace.path('bin', path.basename(source));
  const flags = ['-trimpath', '-gcflags=all=-N -l -dwarf=false', '-ldflags=-s -w'];
  await workspace.run('go', ['build', ...flags, '-o', program, source], { CGO_ENABLED: '0' });
  return program;
}

beforeAll(async () => {
  server = await startServer();
});

describe("Svix's Go package", () => {
  testSvixOperations(async () => {
    const process = workspace.start(await build('./svix'), [], { SERVER_URL: server.url });
    return { server, sdk: new SvixSdk(process, 1) };
  });
});

describe('a client made by oapi-codegen', () => {
  let operations: string[];
  let source: string;

  beforeAll(async () => {
    operations = await saveDocument(server, workspace.path('openapi.json'));
    const generator = await build('github.com/oapi-codegen/oapi-codegen/v2/cmd/oapi-codegen');
    source = await workspace.run(generator, ['-package', 'main', '-generate', 'types,client', 'openapi.json']);
    fs.writeFileSync(workspace.path('generated', 'client.go'), source);
  });

  test('has every operation, and no type that is numbered or has no name', () => {
    const lowerCase = source.toLowerCase();
    expect(operations.filter((id) => !lowerCase.includes(`func (c *client) ${id.toLowerCase()}(`))).toEqual([]);
    const types = Array.from(source.matchAll(/^type (\w+)/gm), ([, name]) => name);
    expect(types.filter((name) => /_|(?<!Oauth)\d$/.test(name))).toEqual([]);
    expect(source.match(/^\t\w+ +\S*struct \{$/gm)).toBeNull();
  });

  test('creates, renames without changing anything else, publishes and lists', async () => {
    await checkGeneratedClient(server, async (env) => workspace.run(await build('./generated'), [], env));
  });
});
