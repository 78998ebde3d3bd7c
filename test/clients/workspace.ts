import { execFile, type ExecFileException, spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { atEnd } from '../support/use-server.js';

/** A temporary copy of one language's folder, so that what is installed or generated stays out of the repository. */
export class Workspace {
  readonly folder = fs.mkdtempSync(path.join(os.tmpdir(), 'hooklane-clients-'));

  constructor(language: 'go' | 'python') {
    fs.cpSync(fileURLToPath(new URL(language, import.meta.url)), this.folder, { recursive: true });
    atEnd(() => fs.promises.rm(this.folder, { recursive: true, force: true }));
  }

  path(...parts: string[]) {
    return path.join(this.folder, ...parts);
  }

  start(program: string, args: string[], env: Record<string, string>) {
    return spawn(program, args, { cwd: this.folder, env: { ...process.env, ...env } });
  }

  /** Returns the standard output of a program that must succeed. */
  async run(program: string, args: string[], env: Record<string, string> = {}) {
    const options = { cwd: this.folder, env: { ...process.env, ...env }, maxBuffer: 2 ** 26 };
    const { stdout } = await promisify(execFile)(program, args, options).catch((error: unknown) => {
      const { code, message, stdout } = error as ExecFileException;
      if (code === 'ENOENT') throw new Error(`These tests need ${program}, which is not on PATH.`);
      throw new Error(`${message}\n${stdout ?? ''}`);
    });
    return stdout;
  }
}
