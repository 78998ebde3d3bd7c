import fs from 'node:fs';
import path from 'node:path';
import { StartUpError } from '../../../src/core/problems/start-up-error.js';
import { runBinary } from '../../../src/infrastructure/embedded-postgres/binaries.js';
import { runningEmbeddedUrl } from '../../../src/infrastructure/embedded-postgres/embedded-postgres.js';
import {
  discardCopy,
  installedPostgres,
  runnableBinaries,
} from '../../../src/infrastructure/embedded-postgres/installation.js';
import { accountFor } from '../../../src/infrastructure/embedded-postgres/os-account.js';
import { freePort } from '../../support/free-port.js';
import { queryOnce } from '../../support/postgres.js';
import { expectNote, privateDir, QUICK, setting, start, startHost, writeNote } from './fixtures.js';

const modeOf = (file: string) => fs.statSync(file).mode & 0o777;

function withWrongPassword(url: string) {
  return Object.assign(new URL(url), { password: 'wrong' }).href;
}

test('is durable and private, and keeps its data, below a directory that only its user can enter', async () => {
  const home = privateDir();
  const dataDir = path.join(home, `it's "my" $data é`);
  expect(await runningEmbeddedUrl(dataDir)).toBeUndefined();

  const first = await start(dataDir, {});
  expect(await setting(first.url, 'fsync')).toBe('on');
  expect(await setting(first.url, 'synchronous_commit')).toBe('on');
  expect(await setting(first.url, 'server_encoding')).toBe('UTF8');
  expect(await setting(first.url, 'listen_addresses')).toBe('');
  await expect(queryOnce(withWrongPassword(first.url), 'SELECT')).rejects.toThrow('password authentication failed');
  expect([home, dataDir, path.join(dataDir, 'postgres')].map(modeOf)).toEqual([0o700, 0o700, 0o700]);
  expect(await runningEmbeddedUrl(dataDir)).toBe(first.url);
  await writeNote(first.url);

  await first.stop();
  expect(await runningEmbeddedUrl(dataDir)).toBeUndefined();
  await expectNote((await start(dataDir)).url);
});

test('listens on loopback when its path is too long for a socket, or when given a port', async () => {
  const dataDir = path.join(privateDir(), 'long '.repeat(30), 'data');
  const first = await start(dataDir);
  expect(await setting(first.url, 'listen_addresses')).toBe('127.0.0.1');
  await expect(queryOnce(withWrongPassword(first.url), 'SELECT')).rejects.toThrow('password authentication failed');
  await first.stop();

  const taken = Number(new URL(process.env.TEST_POSTGRES_URL!).port);
  await expect(start(dataDir, { ...QUICK, port: taken })).rejects.toThrow(/^[^\n]*Address already in use[^\n]*$/);

  const port = await freePort();
  const second = await start(dataDir, { port, settings: { work_mem: '7MB' } });
  expect(await setting(second.url, 'port')).toBe(String(port));
  expect(await setting(second.url, 'work_mem')).toBe('7MB');
});

test('lets one of two starts at once have the directory, and redoes a half-finished initdb', async () => {
  const dataDir = privateDir();
  const draft = path.join(dataDir, 'postgres-draft-abcdef');
  fs.mkdirSync(path.join(draft, 'cluster'), { recursive: true });
  fs.writeFileSync(path.join(draft, 'cluster/PG_VERSION'), '18\n');

  const [first, second] = await Promise.allSettled([start(dataDir), start(dataDir)]);
  expect(second).toMatchObject({ reason: { message: expect.stringContaining('Another Hooklane is running') } });
  expect(first.status).toBe('fulfilled');
  await writeNote((await runningEmbeddedUrl(dataDir))!);
  expect(fs.existsSync(draft)).toBe(false);
});

test('runs for an ordinary user, and afterwards for the user who runs the tests', async () => {
  const dataDir = privateDir();
  // Root becomes `daemon`, which is not the account that root would choose for PostgreSQL.
  const asRoot = process.getuid!() === 0;
  if (asRoot) fs.chownSync(dataDir, 1, 1);
  const host = await startHost(dataDir, ...(asRoot ? ['1'] : []));
  await writeNote(host.url);
  expect(await host.pressCtrlC()).toBe(0);

  await expectNote((await start(dataDir)).url);
  expect(fs.statSync(path.join(dataDir, 'postgres')).uid).toBe(fs.statSync(dataDir).uid);
});

test.each(['a clone', 'a $clone'])('runs from "%s" in a private directory, installed without scripts', async (name) => {
  const [parent, cluster] = [privateDir(), privateDir()];
  const home = path.join(parent, name, 'native');
  fs.cpSync(installedPostgres().home, home, {
    recursive: true,
    filter: (file) => !fs.lstatSync(file).isSymbolicLink(),
  });
  const account = accountFor(cluster);
  if (account) fs.chownSync(cluster, account.uid, account.gid);

  const programs = await runnableBinaries(account, home);
  await runBinary(programs, 'initdb', ['--no-sync'], cluster).finally(() => discardCopy(programs.home));
  expect(fs.readdirSync(cluster)).toContain('PG_VERSION');
  expect(modeOf(parent)).toBe(0o700);
  expect([home, programs.home].map((directory) => fs.existsSync(directory))).toEqual([true, programs.home === home]);
});

test.each([
  ['files of something else', { 'notes.txt': 'mine' }, /has no PG_VERSION.*HOOKLANE_DATA_DIR/],
  ['another major version', { PG_VERSION: '12\n', 'hooklane-password': 'x' }, /written by PostgreSQL 12.*embeds 18/],
])('refuses a cluster with %s, and leaves it as it is', async (_, files, message) => {
  const cluster = path.join(privateDir(), 'postgres');
  fs.mkdirSync(cluster);
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(path.join(cluster, name), content);
  await expect(start(path.dirname(cluster))).rejects.toThrow(message);
  expect(fs.readdirSync(cluster).sort()).toEqual(Object.keys(files));
});

test('refuses a data directory that cannot be made', async () => {
  const file = path.join(privateDir(), 'file');
  fs.writeFileSync(file, '');
  const starting = start(path.join(file, 'data'));
  await expect(starting).rejects.toThrow(StartUpError);
  await expect(starting).rejects.toThrow(/^Cannot use the data directory .*HOOKLANE_DATA_DIR.*$/);
});
