import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { messageOf } from '../../core/problems/message-of.js';
import type { OsAccount } from './os-account.js';

/** Where PostgreSQL's programs are, and whom they run as. */
export interface PostgresBinaries {
  /** Holds bin/, lib/ and share/. */
  home: string;
  account: OsAccount | undefined;
}

const WINDOWS = process.platform === 'win32';

/** Runs a program on the cluster in `directory`. Rejects with the program's own complaint. */
export async function runBinary(
  { home, account }: PostgresBinaries,
  program: 'initdb' | 'pg_ctl' | 'postgres',
  args: string[],
  directory: string,
): Promise<void> {
  // The child enters its directory while it is still root. Through this link it stays able to name that directory,
  // even below one that the account may not enter, such as /root.
  const cluster = account && process.platform === 'linux' ? '/proc/self/cwd' : directory;
  const child = spawn(path.join(home, 'bin', program), args, {
    ...account,
    cwd: directory,
    // Hooklane's keys and the user's PG* variables are none of PostgreSQL's business.
    env: { PGDATA: cluster, LC_ALL: 'C', TZ: 'UTC', ...(WINDOWS && windowsVariables()) },
    // In a process group of its own, it does not get the terminal's Ctrl-C.
    detached: true,
    windowsHide: true,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let output = '';
  try {
    const ended = once(child, WINDOWS ? 'exit' : 'close'); // On Windows the server inherits the pipe, and keeps it open.
    child.stderr.setEncoding('utf8').on('data', (text: string) => (output += text));
    await ended;
  } catch (cause) {
    throw new Error(`${program} cannot be run: ${messageOf(cause)}`, { cause });
  }
  if (child.exitCode !== 0) {
    throw new Error(errorLineIn(output) ?? `${program} ended with ${child.signalCode ?? String(child.exitCode)}`);
  }
}

function windowsVariables(): NodeJS.ProcessEnv {
  return { SystemRoot: process.env.SystemRoot, COMSPEC: process.env.COMSPEC };
}

/** The line of PostgreSQL's output that names the cause. Those after it only report consequences. */
export function errorLineIn(output: string): string | undefined {
  const cause = /could not bind.*|(?<=(?:FATAL|PANIC|error): +)\S.*/.exec(output)?.[0];
  return (cause ?? /\S.*/.exec(output)?.[0])?.trim().replace(/\.$/, '');
}
