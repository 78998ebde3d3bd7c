import { spawn, type StdioOptions } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Api, succeed } from '../../support/api.js';
import { ADMIN_KEY, cleanEnv } from '../../support/server.js';
import { waitFor } from '../../support/wait.js';
import type { Contender } from './contender.js';
import type { Lab } from './lab.js';
import { callsTo, isRunning, own, type Program } from './processes.js';
import type { Scope } from './scope.js';

export const ENCRYPTION_KEY = Buffer.alloc(32, 7);

export interface Hooklane extends Contender {
  admin: Api;
  databaseUrl: string;
  /** `programs/server-meter.ts`, if the server was started with it. */
  meter?: Program;
  sql(text: string, values?: unknown[]): Promise<any[]>;
}

export interface Launch {
  /** The entry point of a build: this commit's or another's. */
  main: string;
  /** A path with no ending. */
  profile?: string;
  withMeter?: boolean;
  processes?: number;
}

/** What the build's own `npm start` passes to Node. */
function nodeOptionsOf(main: string) {
  const { scripts } = JSON.parse(fs.readFileSync(path.join(main, '../../../package.json'), 'utf8'));
  return /exec node (.+) dist\//.exec(scripts.start)?.[1].split(' ') ?? [];
}

/** The built server, with default settings but for the receivers' names, addresses and authority. */
export async function startHooklane(
  lab: Lab,
  scope: Scope,
  database: string,
  { main, profile, withMeter, processes }: Launch,
): Promise<Hooklane> {
  const logFile = `${profile ?? path.join(lab.dir, 'hooklane')}.log`;
  const log = fs.openSync(logFile, 'w');
  const flags = nodeOptionsOf(main);
  if (profile) {
    flags.push(
      '--cpu-prof',
      `--cpu-prof-dir=${path.dirname(profile)}`,
      `--cpu-prof-name=${path.basename(profile)}.cpuprofile`,
    );
  }
  if (withMeter) flags.push('--import', pathToFileURL(path.join(lab.dir, 'server-meter.js')).href);
  const env = {
    ...cleanEnv(),
    HOOKLANE_PORT: '0',
    HOOKLANE_DATA_DIR: path.join(lab.dir, 'data'),
    HOOKLANE_DATABASE_URL: lab.urlOf(database),
    HOOKLANE_ADMIN_KEY: ADMIN_KEY,
    HOOKLANE_ENCRYPTION_KEY: ENCRYPTION_KEY.toString('base64'),
    HOOKLANE_ALLOW_NETWORKS: '127.0.0.0/8',
    ...lab.secure.env,
    ...(processes && { HOOKLANE_PROCESSES: String(processes) }),
  };
  const stdio: StdioOptions = withMeter ? ['ignore', log, log, 'ipc'] : ['ignore', log, log];
  // In a session of its own, as a service is. Linux shares CPU between sessions first, and each PostgreSQL process has one.
  const server = spawn(process.execPath, [...flags, main, 'serve'], { stdio, env, detached: true });
  // Only a clean exit writes a profile, and it waits for requests that hang.
  own(scope, server, profile ? 'SIGTERM' : 'SIGKILL');
  fs.closeSync(log);
  const meter = withMeter ? await callsTo(server, 'server') : undefined;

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
    databaseUrl: env.HOOKLANE_DATABASE_URL,
    meter,
    sql: (text, values) => lab.sql(text, database, values),
  };
}
