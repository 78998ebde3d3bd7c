import fs from 'node:fs';
import type { Server } from '../support/server.js';
import { startServer } from '../support/use-server.js';
import { checkGeneratedClient, saveDocument } from './generated-client.js';
import { Workspace } from './workspace.js';

const workspace = new Workspace('go');
let server: Server;

// Most of the time goes to compiling, which is quicker with no optimisation and no debug information. With -trimpath,
// Go's cache still holds when the folder is another.
const goRun = (args: string[], env?: Record<string, string>) =>
  workspace.run('go', ['run', '-trimpath', '-gcflags=all=-N -l -dwarf=false', ...args], { CGO_ENABLED: '0', ...env });

beforeAll(async () => {
  server = await startServer();
});

describe('a client made by oapi-codegen', () => {
  let operations: string[];
  let source: string;

  beforeAll(async () => {
    operations = await saveDocument(server, workspace.path('openapi.json'));
    const generator = 'github.com/oapi-codegen/oapi-codegen/v2/cmd/oapi-codegen';
    source = await goRun([generator, '-package', 'main', '-generate', 'types,client', 'openapi.json']);
    fs.writeFileSync(workspace.path('generated', 'client.go'), source);
  });

  test('has every operation, and no type that is numbered or has no name', () => {
    const lowerCase = source.toLowerCase();
    expect(operations.filter((id) => !lowerCase.includes(`func (c *client) ${id.toLowerCase()}(`))).toEqual([]);
    const types = Array.from(source.matchAll(/^type (\w+)/gm), ([, name]) => name!);
    expect(types.filter((name) => /_|(?<!Oauth)\d$/.test(name))).toEqual([]);
    expect(source.match(/^\t\w+ +\S*struct \{$/gm)).toBeNull();
  });

  test('creates, renames without changing anything else, publishes and lists', async () => {
    await checkGeneratedClient(server, (env) => goRun(['./generated'], env));
  });
});
