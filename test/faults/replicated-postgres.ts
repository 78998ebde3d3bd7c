import { execFile } from 'node:child_process';
import { appendFileSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { errorCode } from '../../src/infrastructure/database/errors.js';
import { accountFor, chownToAccount } from '../../src/infrastructure/embedded-postgres/os-account.js';
import { freePort } from '../support/free-port.js';
import { queryOnce } from '../support/postgres.js';
import { Relay } from '../support/relay.js';
import { waitFor } from '../support/wait.js';

const DEBIAN_VERSIONS = '/usr/lib/postgresql';

/** One of PostgreSQL's programs: Debian's newest, or else the one on the path. The embedded server lacks most. */
export function programOf(name: string) {
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS).sort().reverse() : [];
  const folders = versions.map((version) => path.join(DEBIAN_VERSIONS, version, 'bin'));
  return path.join(folders.find((folder) => existsSync(path.join(folder, 'initdb'))) ?? '', name);
}

const urlAt = (...ports: number[]) => `postgres://hooklane@${ports.map((port) => `127.0.0.1:${port}`).join()}/postgres`;

/** One server, which is a primary or a standby. */
class Node {
  port = 0;
  private readonly home = mkdtempSync(path.join(tmpdir(), 'hooklane-faults-'));
  private readonly data = path.join(this.home, 'data');
  private readonly account = accountFor(this.data);

  constructor() {
    chownToAccount(this.home, this.account);
  }

  get url() {
    return urlAt(this.port);
  }

  async startEmpty() {
    await this.run('initdb', '--username=hooklane', '--auth=trust', '--encoding=UTF8', '--locale=C', '--no-sync');
    await this.start();
  }

  /** Returns once the primary acknowledges no commit that this server lacks. */
  async follow(primary: Node) {
    await this.crash();
    rmSync(this.data, { recursive: true, force: true });
    await this.run('pg_basebackup', '-D', this.data, '-d', primary.url, '-R', '--checkpoint=fast', '--no-sync');
    await this.start();
    await primary.commitWith('*');
    const inStep = `SELECT FROM pg_stat_replication WHERE sync_state = 'sync' AND state = 'streaming'`;
    await waitFor(async () => (await queryOnce(primary.url, inStep)).length > 0);
  }

  async promote() {
    await this.commitWith('');
    await this.run('pg_ctl', 'promote');
  }

  /** Stops at once, without a checkpoint. */
  async crash() {
    if (existsSync(path.join(this.data, 'postmaster.pid'))) await this.run('pg_ctl', 'stop', '--mode=immediate');
  }

  async remove() {
    await this.crash();
    rmSync(this.home, { recursive: true, force: true });
  }

  private async commitWith(standbyNames: string) {
    await queryOnce(this.url, `ALTER SYSTEM SET synchronous_standby_names = '${standbyNames}'`);
    await queryOnce(this.url, 'SELECT pg_reload_conf()');
  }

  private async start() {
    this.port = await freePort();
    const settings = `port = ${this.port}\nlisten_addresses = '127.0.0.1'\nunix_socket_directories = ''\nmax_connections = 200\n`;
    appendFileSync(path.join(this.data, 'postgresql.conf'), settings);
    const log = path.join(this.home, 'log');
    await this.run('pg_ctl', 'start', '--log', log).catch((cause: unknown) => {
      throw new Error(`PostgreSQL did not start: ${readFileSync(log, 'utf8').slice(-1000)}`, { cause });
    });
  }

  private async run(program: string, ...words: string[]) {
    const options = { ...this.account, cwd: this.home, env: { PATH: process.env.PATH, PGDATA: this.data } };
    await promisify(execFile)(programOf(program), words, options).catch((cause: unknown) => {
      if (errorCode(cause) !== 'ENOENT') throw cause;
      throw new Error(`Cannot run ${program}. Install it, for example with \`apt-get install postgresql\`.`, { cause });
    });
  }
}

/**
 * A primary with a synchronous streaming standby. Hooklane reaches them through relays: by one address that a failover
 * moves, or by a URL that lists both.
 */
export class ReplicatedPostgres {
  private primary = new Node();
  private standby = new Node();
  private primaryAddress = new Relay();
  private standbyAddress = new Relay();
  private hasStandby = false;
  url = '';

  constructor(private readonly reachedBy: 'one address' | 'two hosts') {}

  /** The present primary, past the relays. */
  get directUrl() {
    return this.primary.url;
  }

  /** The address by which Hooklane reaches the primary. */
  get relay() {
    return this.primaryAddress;
  }

  async start() {
    await Promise.all([this.primary.startEmpty(), this.primaryAddress.listen(), this.standbyAddress.listen()]);
    this.primaryAddress.target = this.primary.port;
    const others = this.reachedBy === 'two hosts' ? [this.standbyAddress.port] : [];
    this.url = urlAt(...others, this.primaryAddress.port);
    await this.restoreStandby();
    return this;
  }

  /** After a failover, makes the former primary the standby. */
  async restoreStandby() {
    if (this.hasStandby) return;
    await this.standby.follow(this.primary);
    this.standbyAddress.target = this.standby.port;
    this.hasStandby = true;
  }

  /** As when its machine loses power: open connections go silent, and new ones get no answer. */
  async losePrimary() {
    this.relay.silence();
    this.relay.target = undefined;
    await this.primary.crash();
  }

  /** Commits then wait, until `restoreStandby`. */
  async loseStandby() {
    await this.standby.crash();
    this.hasStandby = false;
  }

  /** New connections to the primary's address lead to the standby, as it is now. */
  pointAtStandby() {
    this.relay.target = this.standby.port;
  }

  async promoteStandby() {
    await this.standby.promote();
    if (this.reachedBy === 'one address') this.pointAtStandby();
    else [this.primaryAddress, this.standbyAddress] = [this.standbyAddress, this.primaryAddress];
    [this.primary, this.standby] = [this.standby, this.primary];
    this.hasStandby = false;
  }

  async remove() {
    await Promise.all([this.primaryAddress.close(), this.standbyAddress.close()]);
    await Promise.all([this.primary.remove(), this.standby.remove()]);
  }
}
