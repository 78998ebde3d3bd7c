import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Redis } from 'ioredis';
import { freePort } from './free-port.js';
import { waitFor } from './wait.js';

/** A real `redis-server` on loopback. It saves no keys, so it always comes back empty. */
export class RedisServer {
  port = 0;
  /** False while it is killed or frozen. */
  answers = false;
  private readonly directory = mkdtempSync(path.join(tmpdir(), 'hooklane-redis-'));
  private process: ChildProcess | undefined;
  private exit: Promise<unknown> | undefined;

  /** `configuration` has lines of redis.conf. With a `sentinel` line, the server is a Sentinel. */
  constructor(private readonly configuration: string[] = []) {}

  get address() {
    return `127.0.0.1:${this.port}`;
  }

  get url() {
    return `redis://${this.address}`;
  }

  /** After `kill`, this starts it on the same port again. */
  async start() {
    const isSentinel = this.configuration.some((line) => line.startsWith('sentinel'));
    const file = path.join(this.directory, 'redis.conf');
    this.port ||= await freePort();
    const own = isSentinel ? [] : ['save ""', 'repl-diskless-sync-delay 0'];
    writeFileSync(file, ['bind 127.0.0.1', `port ${this.port}`, ...own, ...this.configuration].join('\n'));
    // What a replica was sent.
    rmSync(path.join(this.directory, 'dump.rdb'), { force: true });
    const child = spawn('redis-server', [file, ...(isSentinel ? ['--sentinel'] : [])], { cwd: this.directory });
    await once(child, 'spawn').catch((cause: unknown) => {
      throw new Error('Cannot run redis-server. Install it, for example with `apt-get install redis-server`.', {
        cause,
      });
    });
    this.process = child;
    this.exit = once(child, 'exit');
    let output = '';
    child.stdout.on('data', (chunk: Buffer) => (output += chunk.toString()));
    await waitFor(() => /Ready to accept connections|\+monitor/.test(output) || child.exitCode !== null);
    if (child.exitCode !== null) throw new Error(`redis-server did not start: ${output}`);
    this.answers = true;
    return this;
  }

  async command(name: string, ...words: (string | number)[]): Promise<any> {
    const password = this.configuration.find((line) => line.startsWith('requirepass '))?.split(' ')[1];
    const client = new Redis(this.url, { password, enableReadyCheck: false, retryStrategy: null });
    client.on('error', () => {});
    return client.call(name, ...words).finally(() => client.disconnect());
  }

  /** One field of INFO. */
  async info(field: string) {
    return new RegExp(`^${field}:(.*)$`, 'm').exec(await this.command('INFO', 'all'))?.[1];
  }

  async replicate(primary: RedisServer) {
    await this.command('REPLICAOF', '127.0.0.1', primary.port);
    await this.inStep();
  }

  /** Waits until this replica has its primary's keys. */
  async inStep() {
    await waitFor(async () => (await this.info('master_link_status')) === 'up');
  }

  /** Its sockets stay open, and nothing answers on them. Only `kill` ends that. */
  freeze() {
    this.answers = false;
    this.process?.kill('SIGSTOP');
  }

  async kill() {
    this.answers = false;
    this.process?.kill('SIGKILL');
    await this.exit;
  }

  async remove() {
    await this.kill();
    rmSync(this.directory, { recursive: true, force: true });
  }
}
