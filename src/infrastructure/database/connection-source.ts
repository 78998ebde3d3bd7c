import pg, { type ClientConfig, type PoolConfig } from 'pg';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { seconds } from '../../core/time/duration.js';
import type { Log } from '../observability/log.js';
import { AbandonedSessions } from './abandoned-sessions.js';
import { explainFailures, type FailedAttempt, isWorthAnotherProtection } from './connect-failure.js';
import { type Backend, Connection } from './connection.js';
import { type DatabaseHost, type DatabaseUrl, describeDatabase, parseDatabaseUrl } from './database-url.js';
import { DatabaseUnavailableError, errorCode, READ_ONLY } from './errors.js';
import { type SessionProfile, UNPINNED } from './session-settings.js';
import { type Protection, protectionsFor, tlsOptions } from './ssl-modes.js';
import { Watchdog } from './watchdog.js';

// A caller is better served by a quick 503 than by a long wait for a server that is away.
const CONNECT_TIMEOUT = seconds(5);
const PROBE: SessionProfile = { statementTimeoutMs: seconds(5) };

/** One way to reach the database. */
interface Route {
  host: DatabaseHost;
  config: ClientConfig;
}

export interface SourceOptions {
  log?: Log;
  /** Whether a server that takes no writes will do, as it does for a backup. */
  onlyReads?: boolean;
}

/**
 * Makes every connection of a process to PostgreSQL, and keeps them all on one server that answers and takes writes.
 * `connect` looks for that server among the URL's hosts, and pools go the way that it last found.
 */
export class ConnectionSource {
  private readonly url: DatabaseUrl;
  private readonly abandoned = new AbandonedSessions();
  private readonly watchdog = new Watchdog({
    connect: () => this.connect(PROBE),
    giveUp: (connections, reason, probe) => this.giveUp(connections, reason, probe),
  });
  private readonly connectTimeoutMs: number;
  private route: Route | undefined;
  private searching: Promise<void> | undefined;

  constructor(
    url: string,
    private readonly options: SourceOptions = {},
  ) {
    const parsed = parseDatabaseUrl(url);
    if (!parsed) throw new StartUpError('HOOKLANE_DATABASE_URL is not a PostgreSQL URL.');
    this.url = parsed;
    const wanted = Number(parsed.parameters.connect_timeout ?? process.env.PGCONNECT_TIMEOUT);
    this.connectTimeoutMs = wanted > 0 ? seconds(wanted) : CONNECT_TIMEOUT;
  }

  /** The hosts and the database, without credentials. */
  get description(): string {
    return describeDatabase(this.url);
  }

  get waitsForStandby(): boolean {
    return this.watchdog.waitsForStandby;
  }

  /** Finds the server, or says why it cannot. It must have succeeded once before a pool is used. */
  async open(): Promise<void> {
    const connection = await this.connect(UNPINNED).catch((error: unknown) => {
      throw error instanceof DatabaseUnavailableError ? new StartUpError(error.message) : error;
    });
    await connection.end();
  }

  /** A connection of the caller's own, to the first host that will do. The caller ends it. */
  async connect(profile: SessionProfile): Promise<Connection> {
    const failures: FailedAttempt[] = [];
    const last = this.route?.host;
    for (const host of new Set(last ? [last, ...this.url.hosts] : this.url.hosts)) {
      for (const protection of protectionsFor(host, this.url.parameters)) {
        try {
          const route = { host, config: this.clientConfig(host, protection) };
          const connection = await this.create(route, profile).connect();
          this.follow(route);
          await this.abandoned.end(connection);
          return connection;
        } catch (error) {
          failures.push({ host, error });
          if (!isWorthAnotherProtection(error)) break;
        }
      }
    }
    const cause = failures.map(({ error }) => error);
    throw new DatabaseUnavailableError(explainFailures(this.url, failures), { cause });
  }

  pool(profile: SessionProfile, config: PoolConfig): pg.Pool {
    // An idle connection that is lost has been removed from the pool, which is all there is to do.
    return new pg.Pool({ ...this.poolOptions(profile), ...config }).on('error', () => undefined);
  }

  /** For a pool that a library makes: TypeORM takes these as `extra`. Its clients are `Connection`s. */
  poolOptions(profile: SessionProfile): PoolConfig {
    // A pool calls this with `new`, which an arrow function does not allow.
    const create = (): Connection => this.pooledConnection(profile);
    function Client(): Connection {
      return create();
    }
    return { Client: Client as unknown as PoolConfig['Client'], connectionTimeoutMillis: this.connectTimeoutMs };
  }

  /** When one connection proves silent or read-only, so may the others be, and trying each would take too long. */
  discardAll(reason: string): void {
    void this.giveUp(this.watchdog.connections, reason);
  }

  /** With a `probe`, the sessions end on the server before their statements fail here. */
  private async giveUp(connections: Connection[], reason: string, probe?: Connection): Promise<void> {
    const open = connections.filter(({ backend, socket }) => backend && !socket.destroyed);
    if (open.length > 0) this.options.log?.warnThrottled('A connection to PostgreSQL', reason);
    for (const connection of open) this.abandoned.add(connection);
    if (probe) await this.abandoned.end(probe);
    for (const connection of open) connection.discard(reason);
  }

  private follow(route: Route): void {
    const former = this.route;
    this.route = route;
    if (!former || former.host === route.host) return;
    // Those that are still dialling the former host would wait out their time limit.
    for (const connection of this.watchdog.connections) {
      const { backend, host, port } = connection;
      if (!backend && host === former.config.host && port === former.config.port)
        connection.discard('another host has taken over');
    }
  }

  private pooledConnection(profile: SessionProfile): Connection {
    if (!this.route) throw new Error('The connection source has not been opened.');
    const connection = this.create(this.route, profile);
    return connection.once('end', () => {
      if (!connection.backend) this.searchAgain();
    });
  }

  /** The way that was last found has failed, and another host or another protection may work. */
  private searchAgain(): void {
    this.searching ??= this.open()
      .catch(() => undefined)
      .finally(() => (this.searching = undefined));
  }

  private create({ config }: Route, profile: SessionProfile): Connection {
    const accept = (backend: Backend): void => this.accept(backend);
    const connection = new Connection({ config, profile, timeoutMs: this.connectTimeoutMs, accept });
    this.watchdog.watch(connection);
    connection.connection.on('errorMessage', (error) => {
      // After the statement has failed with its own error.
      if (errorCode(error) === READ_ONLY) setImmediate(() => this.discardAll('the server has become read-only'));
    });
    return connection;
  }

  private accept({ readOnly, standby, serverStartedAt }: Backend): void {
    if (this.options.onlyReads) {
      const { hosts, parameters } = this.url;
      const wanted = parameters.target_session_attrs ?? 'any';
      const suits = { 'read-write': !readOnly, 'read-only': readOnly, primary: !standby, standby }[wanted] ?? true;
      if (suits || hosts.length === 1) return;
      throw new DatabaseUnavailableError(`it does not meet target_session_attrs=${wanted}`);
    }
    if (readOnly) {
      throw new DatabaseUnavailableError(
        standby ? 'it is a standby, which takes no writes' : 'it takes no writes: default_transaction_read_only is on',
      );
    }
    // A former primary may go on answering, and what it is told then is lost.
    const elsewhere = this.watchdog.connections.filter(({ backend }) => backend?.serverStartedAt !== serverStartedAt);
    void this.giveUp(elsewhere, 'another server has taken over');
  }

  private clientConfig(host: DatabaseHost, protection: Protection): ClientConfig {
    const { parameters } = this.url;
    return {
      host: host.address ?? host.host,
      port: host.port,
      user: parameters.user,
      password: parameters.password,
      database: parameters.dbname,
      options: parameters.options,
      application_name: parameters.application_name ?? 'hooklane',
      ssl: tlsOptions(protection, host, parameters),
      sslnegotiation: protection === 'none' ? 'postgres' : (parameters.sslnegotiation as 'direct' | undefined),
      enableChannelBinding: parameters.channel_binding === 'require',
      keepAlive: true,
      keepAliveInitialDelayMillis: seconds(10),
    };
  }
}
