import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { Api, succeed } from '../../support/api.js';
import { ADMIN_KEY, cleanEnv, MAIN } from '../../support/server.js';
import { waitFor } from '../../support/wait.js';
import type { Contender } from './contender.js';
import type { Lab } from './lab.js';
import { isRunning, own } from './processes.js';
import type { Scope } from './scope.js';

export const ENCRYPTION_KEY = Buffer.alloc(32, 7);

export interface Hooklane extends Contender {
  admin: Api;
  sql(text: string): Promise<any[]>;
}

/** The built server, with default settings but for the receiver's address. A profile is named by a path with no ending. */
export async function startHooklane(lab: Lab, scope: Scope, database: string, profile?: string): Promise<Hooklane> {
  const logFile = `${profile ?? path.join(lab.dir, 'hooklane')}.log`;
  const log = fs.openSync(logFile, 'w');
  const flags = profile
    ? ['--cpu-prof', `--cpu-prof-dir=${path.dirname(profile)}`, `--cpu-prof-name=${path.basename(profile)}.cpuprofile`]
    : [];
  const env = {
    ...cleanEnv(),
    HOOKLANE_PORT: '0',
    HOOKLANE_DATA_DIR: path.join(lab.dir, 'data'),
    HOOKLANE_DATABASE_URL: lab.urlOf(database),
    HOOKLANE_ADMIN_KEY: ADMIN_KEY,
    HOOKLANE_ENCRYPTION_KEY: ENCRYPTION_KEY.toString('base64'),
    HOOKLANE_ALLOW_NETWORKS: '127.0.0.1/32',
  };
  const server = spawn(process.execPath, [...flags, MAIN, 'serve'], { stdio: ['ignore', log, log], env });
  // Only a clean exit writes a profile, and it waits for requests that hang.
  own(scope, server, profile ? 'SIGTERM' : 'SIGKILL');
  fs.closeSync(log);

  const output = () => fs.readFileSync(logFile, 'utf8');
  const listening = () => /"url":"([^"]+)"[^\n]*"Listening"/.exec(output())?.[1];
  await waitFor(() => listening() ?? !isRunning(server), 120_000);
  const url = listening();
  if (!url) throw new Error(`The server did not start: ${output()}`);
  const admin = new Api(() => url, ADMIN_KEY);
  const { key } = await succeed(admin.post('/v1/keys', { name: 'Benchmark', role: 'publisher' }));
  return {
    url,
    key,
    admin,
    process: server,
    pids: { PostgreSQL: lab.postgresPid },
    sql: (text) => lab.sql(text, database),
  };
}
