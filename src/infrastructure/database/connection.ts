import { Socket } from 'node:net';
import pg, { type ClientConfig } from 'pg';
import { seconds } from '../../core/time/duration.js';
import { DatabaseUnavailableError } from './errors.js';
import { pinSettings, type SessionProfile, UNPINNED } from './session-settings.js';

export const SCHEMA = 'hooklane';

/** The server's side of a connection. The times tell it from a later one with the same pid, or on another server. */
export interface Backend {
  pid: number;
  startedAt: string | null;
  serverStartedAt: string;
  standby: boolean;
  readOnly: boolean;
}

export interface ConnectionPlan {
  config: ClientConfig;
  profile: SessionProfile;
  /** For connecting and setting up together. */
  timeoutMs: number;
  /** Throws if the server will not do. */
  accept: (backend: Backend) => void;
}

/** SQL for whether the session cannot write, on a standby or by `default_transaction_read_only`. */
export const IS_READ_ONLY = `current_setting('transaction_read_only')::boolean`;

/** SQL for `startedAt`, in a row of `pg_stat_activity`. */
export const STARTED_AT = 'extract(epoch FROM backend_start)::text';

const IDENTIFY = `
  SELECT pg_backend_pid() AS pid, extract(epoch FROM pg_postmaster_start_time())::text AS "serverStartedAt",
         (SELECT ${STARTED_AT} FROM pg_stat_get_activity(pg_backend_pid())) AS "startedAt",
         pg_is_in_recovery() AS standby, ${IS_READ_ONLY} AS "readOnly"`;

// A silent server never answers a goodbye.
const GOODBYE_TIMEOUT = seconds(1);

const { TIMESTAMPTZ } = pg.types.builtins;
const parseLeniently = pg.types.getTypeParser(TIMESTAMPTZ) as (text: string) => unknown;

// pg reads a time that it does not understand as null, which for a key would mean that it never expires.
function parseTime(text: string): Date {
  const time = parseLeniently(text);
  if (time instanceof Date && !Number.isNaN(time.getTime())) return time;
  throw new Error(`PostgreSQL gave a time that cannot be read: ${text}`);
}

/** The login was answered and the first statement was not, as when a pooler has no session to spare. */
export class NoSessionError extends DatabaseUnavailableError {}

/** A client whose session is set up by the time that it has connected. Only `ConnectionSource` makes them. */
export class Connection extends pg.Client {
  backend: Backend | undefined;
  /** How many statements the server has finished. */
  answers = 0;
  /** pg's own: false from sending a statement until its answer is complete. */
  declare readonly readyForQuery: boolean;
  /** pg's own: the pid that the login gave, which a pooler makes up. */
  declare readonly processID: number | null;
  private answeredBytes = 0;

  constructor(readonly plan: ConnectionPlan) {
    super(plan.config);
    this.setTypeParser(TIMESTAMPTZ, parseTime);
    this.connection.on('readyForQuery', () => {
      this.answers++;
      this.answeredBytes = this.socket.bytesWritten;
    });
    // A lost connection fails the statement that uses it next, which is where it is handled. It is also an event, which
    // would end the process if it came between a pool's lending the client and its borrower's listening.
    this.on('error', () => undefined);
  }

  get socket(): Socket {
    const { stream } = this.connection;
    if (stream instanceof Socket) return stream;
    throw new Error('pg is not using a socket.');
  }

  /** The size of the statement under way. */
  get unansweredBytes(): number {
    return this.socket.bytesWritten - this.answeredBytes;
  }

  override connect(): Promise<this>;
  override connect(callback: (error: Error) => void): void;
  override connect(callback?: (error: Error) => void): Promise<this> | void {
    const ready = this.setUp();
    if (!callback) return ready;
    ready.then(() => (callback as () => void)(), callback);
  }

  override end(): Promise<void>;
  override end(callback: (error: Error) => void): void;
  override end(callback?: (error: Error) => void): Promise<void> | void {
    setTimeout(() => this.socket.destroy(), GOODBYE_TIMEOUT).unref();
    if (!callback) return super.end();
    super.end(callback);
  }

  /** Fails the statement under way and every later one. A pool then replaces the connection. */
  discard(reason: string): void {
    this.socket.destroy(new DatabaseUnavailableError(reason));
  }

  private async setUp(): Promise<this> {
    const { profile, timeoutMs, accept } = this.plan;
    const within = `within ${timeoutMs / 1000} s`;
    const timer = setTimeout(() => {
      if (this.answers === 0) this.discard(`no answer ${within}`);
      else this.socket.destroy(new NoSessionError(`logged in, but got no session ${within}`));
    }, timeoutMs);
    try {
      await super.connect();
      if (profile !== UNPINNED) await this.query(pinSettings(profile));
      const [backend] = (await this.query<Backend>(IDENTIFY)).rows as [Backend];
      accept(backend);
      this.backend = backend;
      return this;
    } catch (error) {
      void this.end();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }
}
