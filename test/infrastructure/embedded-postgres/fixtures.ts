import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import {
  runningEmbeddedUrl,
  startEmbeddedPostgres,
} from '../../../src/infrastructure/embedded-postgres/embedded-postgres.js';
import { queryOnce } from '../../support/postgres.js';

// Flushing a new cluster to disk is most of the time that a test would take.
export const QUICK = { settings: { fsync: 'off' } };

const cleanUps: (() => unknown)[] = [];

afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** A directory with mode 0700, which only this user can enter. */
export function privateDir() {
  const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'hooklane-')));
  cleanUps.push(() => fs.rmSync(directory, { recursive: true, force: true }));
  return directory;
}

export async function start(dataDir: string, options: Parameters<typeof startEmbeddedPostgres>[1] = QUICK) {
  const postgres = await startEmbeddedPostgres(dataDir, options);
  cleanUps.push(() => postgres.stop());
  return postgres;
}

/** Starts PostgreSQL from a process that leads a group of its own, as a command in a terminal does. */
export async function startHost(dataDir: string, ...uid: string[]) {
  const script = fileURLToPath(new URL('host.js', import.meta.url));
  const child = spawn(process.execPath, [script, dataDir, ...uid], { detached: true });
  let stderr = '';
  child.stderr.on('data', (chunk: Buffer) => (stderr += chunk.toString()));
  const exited = once(child, 'exit');
  const kill = async () => {
    child.kill('SIGKILL');
    await exited;
  };
  cleanUps.push(async () => {
    await kill();
    if (await runningEmbeddedUrl(dataDir)) await (await startEmbeddedPostgres(dataDir, QUICK)).stop();
  });
  const { value: url } = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
  if (!url) throw new Error(`The host did not start: ${stderr}`);
  return {
    url: url as string,
    stderr: () => stderr,
    kill,
    async pressCtrlC() {
      process.kill(-child.pid!, 'SIGINT');
      await exited;
      return child.exitCode;
    },
  };
}

export const serverPid = (dataDir: string) =>
  parseInt(fs.readFileSync(path.join(dataDir, 'postgres/postmaster.pid'), 'utf8'));

export const writeNote = (url: string) => queryOnce(url, "CREATE TABLE notes AS SELECT 'é😊' AS note");

export async function expectNote(url: string) {
  expect(await queryOnce(url, 'TABLE notes')).toEqual([{ note: 'é😊' }]);
}

export async function setting(url: string, name: string) {
  return (await queryOnce(url, `SHOW ${name}`))[0][name] as string;
}
