import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { freePort } from '../../support/free-port.js';
import { waitFor } from '../../support/wait.js';
import type { ReferenceSettings } from '../programs/reference.js';
import type { Contender } from './contender.js';
import type { Lab } from './lab.js';
import { own, startProgram } from './processes.js';
import type { Scope } from './scope.js';

const KEY = 'a-publisher-key-for-the-references';

export async function startCeiling(lab: Lab, scope: Scope, tenants: number): Promise<Contender> {
  const settings: ReferenceSettings = { key: KEY, tenants, receiverUrl: lab.urls.healthy };
  const { process, greeting } = await startProgram(scope, lab.dir, 'ceiling', settings);
  return { url: greeting.url, key: KEY, process, pids: {} };
}

export async function startUsual(lab: Lab, scope: Scope, tenants: number): Promise<Contender> {
  const databaseUrl = lab.urlOf(await lab.createDatabase(undefined, scope));
  const redis = await startRedis(lab, scope);
  const settings: ReferenceSettings = {
    key: KEY,
    tenants,
    receiverUrl: lab.urls.healthy,
    databaseUrl,
    redisPort: redis.port,
  };
  const { process, greeting } = await startProgram(scope, lab.dir, 'usual', settings);
  return { url: greeting.url, key: KEY, process, pids: { PostgreSQL: lab.postgresPid, Redis: redis.pid } };
}

/** As BullMQ advises for production: an append-only file, which is flushed once a second. */
async function startRedis(lab: Lab, scope: Scope) {
  const port = await freePort();
  const dir = fs.mkdtempSync(path.join(lab.dir, 'redis-'));
  const options = ['--bind', '127.0.0.1', '--port', String(port), '--dir', dir, '--appendonly', 'yes', '--save', ''];
  const redis = own(scope, spawn('redis-server', options, { stdio: ['ignore', 'pipe', 'inherit'] }));
  await once(redis, 'spawn').catch((cause: unknown) => {
    throw new Error('The usual design needs redis-server. Install it, or pass --only hooklane,ceiling.', { cause });
  });
  let output = '';
  redis.stdout!.on('data', (chunk: Buffer) => (output += chunk.toString()));
  await waitFor(() => output.includes('Ready to accept connections'));
  return { port, pid: redis.pid };
}
