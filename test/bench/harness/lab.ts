import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import pg from 'pg';
import { startEmbeddedPostgres } from '../../../src/infrastructure/embedded-postgres/embedded-postgres.js';
import { compilePrograms, type Program, startProgram } from './processes.js';
import type { Scope } from './scope.js';
import { SecureReceivers } from './secure-receivers.js';

/** What lasts for the whole benchmark: a directory, PostgreSQL, the generator and the receiver. */
export class Lab {
  private databases = 0;

  private constructor(
    readonly scope: Scope,
    readonly dir: string,
    private readonly postgresUrl: string,
    readonly postgresPid: number,
    readonly generator: Program,
    readonly receiver: Program,
    readonly secure: SecureReceivers,
    readonly profileDir: string | undefined,
  ) {}

  static async open(scope: Scope, profileDir: string | undefined) {
    const temporaryDir = () => {
      const dir = fs.mkdtempSync(path.join(tmpdir(), 'hooklane-bench-'));
      scope.defer(() => fs.rmSync(dir, { recursive: true, force: true }));
      return dir;
    };
    const [dir, dataDir] = [temporaryDir(), temporaryDir()];
    compilePrograms(dir);
    const settings = profileDir ? { shared_preload_libraries: 'pg_stat_statements' } : undefined;
    const starting = startEmbeddedPostgres(dataDir, { settings });
    scope.defer(async () => (await starting).stop());
    const { url } = await starting;
    const [generator, receiver] = await Promise.all(
      ['generator', 'receiver'].map((name) => startProgram(scope, dir, name)),
    );
    const pid = parseInt(fs.readFileSync(path.join(dataDir, 'postgres/postmaster.pid'), 'utf8'));
    const secure = await SecureReceivers.create(scope, dir, receiver);
    const lab = new Lab(scope, dir, url, pid, generator, receiver, secure, profileDir);
    if (profileDir) await lab.sql('CREATE EXTENSION pg_stat_statements');
    return lab;
  }

  get urls(): { healthy: string; hanging: string; dead: string } {
    return this.receiver.greeting;
  }

  urlOf(database: string) {
    return this.postgresUrl.replace(/\/\w+(?=\?|$)/, `/${database}`);
  }

  async sql(text: string, database?: string, values?: unknown[]): Promise<any[]> {
    const client = new pg.Client(database ? this.urlOf(database) : this.postgresUrl);
    // The query fails with the same error.
    client.on('error', () => undefined);
    await client.connect();
    return (await client.query(text, values).finally(() => client.end())).rows;
  }

  /** With a scope, the database is dropped when that closes. */
  async createDatabase(template = 'template1', scope?: Scope) {
    const name = `bench_${++this.databases}`;
    // Copying files takes a checkpoint, so every run also starts with nothing left to flush.
    await this.sql(`CREATE DATABASE ${name} TEMPLATE ${template} STRATEGY FILE_COPY`);
    scope?.defer(() => this.sql(`DROP DATABASE ${name} WITH (FORCE)`));
    return name;
  }
}
