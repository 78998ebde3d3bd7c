import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import {
  type EmbeddedPostgres,
  startEmbeddedPostgres,
} from '../../src/infrastructure/embedded-postgres/embedded-postgres.js';
import { freePort } from '../support/free-port.js';
import { waitFor } from '../support/wait.js';

/** A PostgreSQL that may be crashed. It comes back on the same port, with the same data. */
export class Postgres {
  url = '';
  private readonly dataDir = mkdtempSync(path.join(tmpdir(), 'hooklane-faults-'));
  private server: EmbeddedPostgres | undefined;

  constructor(private readonly settings: Record<string, string> = {}) {}

  get directUrl() {
    return this.url;
  }

  get clusterDir() {
    return path.join(this.dataDir, 'postgres');
  }

  async start() {
    const port = this.url === '' ? 0 : Number(new URL(this.url).port);
    this.server = await startEmbeddedPostgres(this.dataDir, { port, settings: this.settings });
    this.url = this.server.url;
    return this;
  }

  /** Neither signal lets it write a checkpoint or flush its log. It stays down until `start`. */
  async crash(signal: 'SIGQUIT' | 'SIGKILL') {
    process.kill(parseInt(readFileSync(path.join(this.clusterDir, 'postmaster.pid'), 'utf8')), signal);
    // Ends the supervision that would start it again.
    await this.server?.stop();
  }

  async remove() {
    await this.server?.stop();
    rmSync(this.dataDir, { recursive: true, force: true });
  }
}

/** A Redis that saves nothing, so it always comes back empty. */
export class Redis {
  private port = 0;
  private process: ChildProcess | undefined;
  private exit: Promise<unknown> | undefined;

  get url() {
    return `redis://127.0.0.1:${this.port}`;
  }

  async start() {
    this.port ||= await freePort();
    const child = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${this.port}`, '--save', ''], {
      cwd: tmpdir(),
    });
    await once(child, 'spawn').catch((cause: unknown) => {
      throw new Error('Cannot run redis-server. Install it, for example with `apt-get install redis-server`.', {
        cause,
      });
    });
    this.process = child;
    this.exit = once(child, 'exit');
    let output = '';
    child.stdout.on('data', (chunk: Buffer) => (output += chunk.toString()));
    await waitFor(() => output.includes('Ready to accept connections') || child.exitCode !== null);
    if (child.exitCode !== null) throw new Error(`redis-server did not start: ${output}`);
    return this;
  }

  async command(...words: string[]) {
    return (await promisify(execFile)('redis-cli', ['-h', '127.0.0.1', '-p', `${this.port}`, ...words])).stdout;
  }

  async kill() {
    this.process?.kill('SIGKILL');
    await this.exit;
  }
}
