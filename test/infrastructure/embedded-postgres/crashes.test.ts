import fs from 'node:fs';
import path from 'node:path';
import { runningEmbeddedUrl } from '../../../src/infrastructure/embedded-postgres/embedded-postgres.js';
import { freePort } from '../../support/free-port.js';
import { queryOnce } from '../../support/postgres.js';
import { waitFor } from '../../support/wait.js';
import { expectNote, privateDir, QUICK, serverPid, setting, start, startHost, writeNote } from './fixtures.js';

async function hostWithNote() {
  const dataDir = privateDir();
  const host = await startHost(dataDir);
  await writeNote(host.url);
  return { dataDir, host };
}

test('refuses the directory while its owner lives, and adopts the server once the owner is killed', async () => {
  const { dataDir, host } = await hostWithNote();
  const pid = serverPid(dataDir);
  await expect(start(dataDir)).rejects.toThrow(/^Another Hooklane is running.*HOOKLANE_DATA_DIR.*$/);

  await host.kill();
  const adopted = await start(dataDir);
  expect(serverPid(dataDir)).toBe(pid);
  await expectNote(adopted.url);
  await adopted.stop();
  await expect(queryOnce(adopted.url, 'SELECT')).rejects.toThrow();
});

test('restarts an orphaned server that has other settings', async () => {
  const { dataDir, host } = await hostWithNote();
  await host.kill();
  const { url } = await start(dataDir, { settings: { fsync: 'off', max_connections: '33' } });
  expect(await setting(url, 'max_connections')).toBe('33');
  await expectNote(url);
});

test('recovers after both were killed, even if another process now has the process id', async () => {
  const { dataDir, host } = await hostWithNote();
  await host.kill();
  process.kill(serverPid(dataDir), 'SIGKILL');
  await waitFor(async () => !(await runningEmbeddedUrl(dataDir)));

  // The tests' own PostgreSQL is the worst case: the same program, run by the same user.
  const shared = process.env.TEST_POSTGRES_URL!;
  const [{ pid }] = await queryOnce(shared, "SELECT pid FROM pg_stat_activity WHERE backend_type = 'checkpointer'");
  const pidFile = path.join(dataDir, 'postgres/postmaster.pid');
  fs.writeFileSync(pidFile, fs.readFileSync(pidFile, 'utf8').replace(/^\d+/, String(pid)));

  await expectNote((await start(dataDir)).url);
});

test('starts PostgreSQL again when it alone is killed, and stops cleanly right after another kill', async () => {
  const { dataDir, host } = await hostWithNote();
  process.kill(serverPid(dataDir), 'SIGKILL');
  await waitFor(() => host.stderr().includes('was started again'));
  await expectNote(host.url);

  await host.kill();
  const adopted = await start(dataDir);
  process.kill(serverPid(dataDir), 'SIGKILL');
  await adopted.stop();
  await expectNote((await start(dataDir)).url);
});

test('keeps Ctrl-C from PostgreSQL until its owner has shut down', async () => {
  const { dataDir, host } = await hostWithNote();
  expect(await host.pressCtrlC()).toBe(0);
  expect(await runningEmbeddedUrl(dataDir)).toBeUndefined();
  expect(await queryOnce((await start(dataDir)).url, 'TABLE written_during_shutdown')).toEqual([]);
});

test('a copy of the data directory gets a server of its own', async () => {
  const [original, copy] = [privateDir(), privateDir()];
  const options = { ...QUICK, port: await freePort() };
  const first = await start(original, options);
  await writeNote(first.url);
  await first.stop();
  fs.cpSync(original, copy, { recursive: true });
  await start(original, options);
  // A copy that is taken while the server runs has this file too.
  fs.copyFileSync(path.join(original, 'postgres/postmaster.pid'), path.join(copy, 'postgres/postmaster.pid'));

  const { url } = await start(copy);
  await expectNote(url);
  await queryOnce(url, 'DROP TABLE notes');
  await expectNote(first.url);
});
