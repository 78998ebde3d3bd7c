import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { Api, succeed, TenantApi } from './api.js';
import { waitFor } from './wait.js';

/** TEST_SERVER_MAIN names another build's, to see a test fail on it. */
export const MAIN = process.env.TEST_SERVER_MAIN ?? fileURLToPath(new URL('../../dist/src/main.js', import.meta.url));
export const ADMIN_KEY = 'an-admin-key-for-tests-only';

export type Env = Record<string, string | undefined>;

/** The environment without the settings of whoever runs the tests. */
export const cleanEnv = () =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('HOOKLANE_')));

// The first is as in `npm start`. The others spare a starting server its first garbage collections.
const NODE_OPTIONS = ['--v8-pool-size=2', '--min-semi-space-size=16', '--initial-old-space-size=200'];

let tenants = 0;

/** The built server as a real process, and its API with the admin key. */
export class Server extends Api {
  /** All that it has printed. */
  output = '';
  process!: ChildProcess;
  private readonly address: { url: string };
  private exit: Promise<unknown[]> = Promise.resolve([]);

  /** A setting given as `undefined` is unset. */
  constructor(readonly env: Env) {
    const address = { url: '' };
    super(() => address.url, ADMIN_KEY);
    this.address = address;
  }

  get running() {
    return this.process.exitCode === null && this.process.signalCode === null;
  }

  /** Starts it, or starts it again after `stop`. Its port may change, which its tenants' APIs follow. */
  async start() {
    const printed = this.output.length;
    this.process = spawn(process.execPath, [...NODE_OPTIONS, MAIN, 'serve'], {
      stdio: ['ignore', 'pipe', 'pipe'],
      env: {
        ...cleanEnv(),
        HOOKLANE_PORT: '0',
        HOOKLANE_ADMIN_KEY: ADMIN_KEY,
        HOOKLANE_ENCRYPTION_KEY: Buffer.alloc(32, 7).toString('base64'),
        HOOKLANE_ALLOW_NETWORKS: '127.0.0.0/8,::1/128',
        HOOKLANE_SHUTDOWN_GRACE: '5s',
        ...this.env,
      },
    });
    this.exit = once(this.process, 'close');
    for (const stream of [this.process.stdout!, this.process.stderr!]) {
      stream.setEncoding('utf8').on('data', (text: string) => (this.output += text));
    }
    const listening = () => /"url":"([^"]+)"[^\n]*"Listening"/.exec(this.output.slice(printed))?.[1];
    await waitFor(() => listening() ?? !this.running, 55_000);
    if (!this.running) {
      await this.exit;
      throw new Error(`The server ended with ${this.process.exitCode}: ${this.output.slice(printed)}`);
    }
    this.address.url = listening()!;
    return this;
  }

  /** Returns the exit code. */
  async stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.process.kill(signal);
    return (await this.exit)[0];
  }

  /** Creates a tenant, so that a test shares nothing with the others on this server. */
  async tenant(settings: object = {}) {
    const tenant = new TenantApi(this, `tenant-${++tenants}`);
    await succeed(tenant.put('', settings));
    return tenant;
  }

  async sql(text: string, values?: unknown[]): Promise<any[]> {
    const client = new pg.Client(this.env.HOOKLANE_DATABASE_URL);
    await client.connect();
    return (await client.query(text, values).finally(() => client.end())).rows;
  }

  /** The database's time, as this process has it. */
  async now() {
    return Date.parse((await succeed(this.get('/readyz'))).time);
  }

  /** Moves the database's clock forward, for every tenant, and waits until this process has followed it. */
  async advance(ms: number) {
    const [{ offset, target }] = await this.sql(
      `SELECT (hooklane.now() - statement_timestamp() + $1 * interval '1 ms')::text AS offset,
              hooklane.now() + $1 * interval '1 ms' AS target`,
      [ms],
    );
    await this.sql(
      `CREATE OR REPLACE FUNCTION hooklane.now() RETURNS timestamptz LANGUAGE sql STABLE
         AS $$SELECT statement_timestamp() + interval '${offset}'$$;
       NOTIFY hooklane, '[null, "clock", ""]'`,
    );
    await waitFor(async () => (await this.now()) >= target.getTime());
  }
}
