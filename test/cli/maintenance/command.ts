import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cleanEnv, type Env, MAIN } from '../../support/server.js';

/** The key that a test server has unless it is given another. */
export const KEY = Buffer.alloc(32, 7).toString('base64');

/** The time limit of a test that starts one process after another, each of which takes 15 s on a busy machine. */
export const MANY_PROCESSES = 300_000;

/** Starts the built command line. `ended` has what it printed. */
export function startCommand(args: string[], env: Env, main = MAIN) {
  const child = spawn(process.execPath, [main, ...args], { env: { ...cleanEnv(), ...env } });
  child.stdin.on('error', () => {}); // It may end before it has read all of its input.
  const ended = Promise.all([child.stdout.toArray(), child.stderr.toArray(), once(child, 'close')]).then(
    ([stdout, stderr]) => ({
      code: child.exitCode,
      stdout: Buffer.concat(stdout),
      stderr: Buffer.concat(stderr).toString(),
    }),
  );
  return { child, ended };
}

/** Runs a command that must succeed. */
export async function hooklane(args: string[], env: Env, main = MAIN) {
  const result = await startCommand(args, env, main).ended;
  if (result.code !== 0) throw new Error(`hooklane ${args.join(' ')} ended with ${result.code}: ${result.stderr}`);
  return result;
}

/** Runs a command that must fail with one line, and returns that line. */
export async function refusal(args: string[], env: Env) {
  const { code, stderr } = await startCommand(args, env).ended;
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(/^hooklane: .*\n$/) });
  return stderr;
}
