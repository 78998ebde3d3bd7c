import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { TenantApi } from '../support/api.js';
import { ADMIN_KEY, cleanEnv, type Env, MAIN } from '../support/server.js';
import { atEnd } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';

/** Where the commands run, so that none finds the data directory of whoever runs the tests. */
export const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'hooklane-cli-'));
// The embedded PostgreSQL runs as another user when the tests run as root.
fs.chmodSync(scratch, 0o755);
atEnd(() => fs.promises.rm(scratch, { recursive: true, force: true }));

let files = 0;

export function fileWith(content: string | Buffer) {
  const file = path.join(scratch, `input-${++files}`);
  fs.writeFileSync(file, content);
  return file;
}

/** The built command as a real process. */
export class Running {
  stdout = '';
  stderr = '';
  readonly process: ChildProcessWithoutNullStreams;
  private readonly closed: Promise<unknown[]>;

  constructor(args: string[], env: Env) {
    this.process = spawn(process.execPath, [MAIN, ...args], { cwd: scratch, env: { ...cleanEnv(), ...env } });
    this.process.stdout.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.process.stderr.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    // A command that fails stops reading.
    this.process.stdin.on('error', () => {});
    this.closed = once(this.process, 'close');
    atEnd(() => this.stop());
  }

  /** Waits for the pattern on either output, and returns its first group. */
  async says(pattern: RegExp) {
    const match = await waitFor(() => pattern.exec(this.stderr + this.stdout), 55_000).catch(() => {
      throw new Error(`Expected ${pattern.source} in: ${this.stderr}${this.stdout}`);
    });
    return match[1];
  }

  async ended() {
    const [code] = await this.closed;
    return { code, stdout: this.stdout, stderr: this.stderr };
  }

  stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.process.kill(signal);
    return this.ended();
  }
}

/** The command line in one environment. */
export class Cli {
  constructor(readonly env: Env = {}) {}

  static for(tenant: TenantApi, env: Env = {}) {
    const HOOKLANE_URL = new URL(tenant.url).origin;
    return new Cli({ HOOKLANE_URL, HOOKLANE_API_KEY: ADMIN_KEY, HOOKLANE_TENANT: tenant.id, ...env });
  }

  start(...args: string[]) {
    return new Running(args, this.env);
  }

  run(args: string[], input: string | Buffer = '') {
    const running = this.start(...args);
    running.process.stdin.end(input);
    return running.ended();
  }

  /** The output of a command that must succeed. */
  async text(...args: string[]) {
    const { code, stdout, stderr } = await this.run(args);
    if (code !== 0) throw new Error(`hooklane ${args.join(' ')} ended with ${String(code)}: ${stderr}`);
    return stdout;
  }

  async json(...args: string[]) {
    return JSON.parse(await this.text(...args, '--json'));
  }

  /** The message of a command that must fail, with one line on standard error and nothing else. */
  async error(...args: string[]) {
    const { code, stdout, stderr } = await this.run(args);
    expect({ code, stdout, stderr }).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^hooklane: .+\n$/),
    });
    return stderr;
  }
}
