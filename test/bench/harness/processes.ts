import { type ChildProcess, fork } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { transformFileSync } from '@swc/core';
import type { Scope } from './scope.js';

const PROGRAMS = fileURLToPath(new URL('../programs', import.meta.url));
export const PACKAGES = fileURLToPath(new URL('../../../node_modules', import.meta.url));
// Longer than the server's default shutdown grace.
const STOP_PATIENCE_MS = 60_000;

export const isRunning = (child: ChildProcess) => child.exitCode === null && child.signalCode === null;

/** Ends the process with the scope. */
export function own(scope: Scope, child: ChildProcess, signal: NodeJS.Signals = 'SIGKILL') {
  const closed = new Promise((resolve) => child.once('exit', resolve).once('error', resolve));
  scope.defer(async () => {
    child.kill(signal);
    const timer = setTimeout(() => child.kill('SIGKILL'), STOP_PATIENCE_MS);
    await closed;
    clearTimeout(timer);
  });
  return child;
}

/** Compiles the programs ahead, so that no compiler counts towards their memory. */
export function compilePrograms(dir: string) {
  fs.symlinkSync(PACKAGES, path.join(dir, 'node_modules'));
  fs.writeFileSync(path.join(dir, 'package.json'), '{"type":"module"}');
  for (const name of fs.readdirSync(PROGRAMS)) {
    fs.writeFileSync(path.join(dir, name.replace(/ts$/, 'js')), transformFileSync(path.join(PROGRAMS, name)).code);
  }
}

/** Starts one of `programs/`, whose functions can then be called. */
export function startProgram(scope: Scope, dir: string, name: string, settings: object = {}) {
  return callsTo(own(scope, fork(path.join(dir, `${name}.js`), [JSON.stringify(settings)], { execArgv: [] })), name);
}

/** The other end of `answerCalls`. */
export async function callsTo(child: ChildProcess, name: string) {
  const waiting = new Map<number, (answer: { result?: unknown; error?: string }) => void>();
  const ended = { error: `The ${name} ended.` };
  const answerTo = (id: number) =>
    new Promise<any>((resolve, reject) => {
      waiting.set(id, ({ result, error }) => {
        waiting.delete(id);
        if (error === undefined) resolve(result);
        else reject(new Error(error));
      });
    });
  child.on('message', (answer: any) => waiting.get(answer.id)?.(answer));
  child.on('exit', () => waiting.forEach((settle) => settle(ended)));

  let calls = 0;
  return {
    process: child,
    greeting: await answerTo(0),
    call(functionName: string, argument?: unknown) {
      const id = ++calls;
      child.send({ id, name: functionName, argument }, (error) => error && waiting.get(id)?.(ended));
      return answerTo(id);
    },
  };
}

export type Program = Awaited<ReturnType<typeof callsTo>>;
