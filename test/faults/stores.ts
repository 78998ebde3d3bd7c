import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import {
  type EmbeddedPostgres,
  startEmbeddedPostgres,
} from '../../src/infrastructure/embedded-postgres/embedded-postgres.js';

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
